"""One warning for each cause, however many points a sampler tries."""

import re
import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from .._warn import warn
from ..errors import GwsurWarning
from ..results import Problem

_NUMBER = re.compile(r"(?<![A-Za-z_\d])-?(\d+\.?\d*(e[-+]?\d+)?|NaN|Infinity)")
_RECORDING = threading.RLock()


class Causes:
    """Remembers what has been said. Messages that differ only in their numbers have one cause."""

    def __init__(self) -> None:
        self._said: set[tuple[str, str]] = set()

    def warn(self, code: str, message: str, rows: Iterable[int] = ()) -> None:
        cause = code, _NUMBER.sub("", message)
        if cause not in self._said:
            self._said.add(cause)
            warn(GwsurWarning(code, list(rows), message))

    def warn_of_failures(self, model: str, problems: Iterable[Problem]) -> None:
        for problem in problems:
            outcome = f"{model} has no waveform for such points, so their likelihood is zero. This is said only once."
            self.warn(problem.code, f"{problem.message} {outcome}", [problem.row])

    @contextmanager
    def once(self) -> Iterator[None]:
        """Drops the engine's warnings that have been said. Python's filters are shared by threads, hence the lock."""
        with _RECORDING, warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            yield
        for record in caught:
            if not isinstance(record.message, GwsurWarning):
                warnings.warn_explicit(record.message, record.category, record.filename, record.lineno)
            else:
                self.warn(record.message.code, record.message.message, record.message.rows)

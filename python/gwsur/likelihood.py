"""Likelihoods, whose data stays in the engine between calls."""

import uuid
import weakref
from collections import deque
from collections.abc import Mapping, Sequence
from typing import Unpack

from ._arguments import Binaries, CallOptions, options, sendable
from ._connection import LOCK, Connection
from ._link import Link
from ._reply import Reply
from .results import Evaluation, Gradient, InnerProducts, Reconstruction, SumError
from .vectorized import LogLikelihood


class Likelihood:
    """Made by `Model.likelihood`."""

    def __init__(self, link: Link, recipe: Mapping[str, object], identity: str | None = None) -> None:
        self._link = link
        self._recipe = recipe
        self._identity = identity or uuid.uuid4().hex
        self._held: tuple[Connection, str] | None = None

    def _hold(self) -> tuple[Connection, str]:
        """Sends the data, unless the present process has it."""
        connection, held = self._link.connection(), self._held
        if held is None or held[0] is not connection:
            handle = uuid.uuid4().hex
            weakref.finalize(self, connection.notify, {"release": handle})
            connection.request({**self._recipe, "call": "likelihood", "handle": handle})
            held = self._held = connection, handle
        return held

    def _call(self, call: str, binaries: Binaries, arguments: Mapping[str, object]) -> Reply:
        connection, handle = self._hold()
        request = {"call": call, "handle": handle, "binaries": sendable(binaries), "arguments": [options(arguments)]}
        return Reply(connection.request(request))

    def evaluate(self, binaries: Binaries, **arguments: Unpack[CallOptions]) -> Evaluation:
        """Each row's log-likelihood ratio, -inf for a failed row, and its optimal network SNR."""
        return self._call("evaluate", binaries, arguments).to(Evaluation)

    def gradient(
        self, binaries: Binaries, *, wrt: Sequence[str] | None = None, **arguments: Unpack[CallOptions]
    ) -> Gradient:
        """The same with exact derivatives, (row, parameter)."""
        reply = self._call("gradient", binaries, {"wrt": wrt, **arguments})
        return reply.shaped("gradient", len(reply["wrt"])).to(Gradient)

    def reconstruct(self, binaries: Binaries, *, seed: int = 0, **arguments: Unpack[CallOptions]) -> Reconstruction:
        """Draws what is integrated out from its posterior, for each row. The same seed gives the same draws."""
        return self._call("reconstruct", binaries, {"seed": seed, **arguments}).to(Reconstruction)

    def inner_products(self, binaries: Binaries, **arguments: Unpack[CallOptions]) -> InnerProducts:
        """The sum of 4 delta_f conj(d) h / psd, and <h|h>, with nothing integrated out: (row, detector)."""
        reply = self._call("innerProducts", binaries, arguments)
        detectors = len(reply["detectors"])
        return reply.shaped("overlap", detectors, pairs=True).shaped("power", detectors).to(InnerProducts)

    def error(self, binaries: Binaries, **arguments: Unpack[CallOptions]) -> SumError:
        """Each row's log-likelihood by relative binning or multibanding, less that by the full sum."""
        return self._call("error", binaries, arguments).to(SumError)

    @property
    def frequencies(self) -> int:
        """How many frequencies a row is summed over."""
        connection, handle = self._hold()
        return int(connection.request({"call": "frequencies", "handle": handle}))

    def vectorized(self, names: Sequence[str], fixed: Mapping[str, float] | None = None) -> LogLikelihood:
        """A sampler's function of the parameters in `names`, with those in `fixed` held still."""
        return LogLikelihood(self, names, fixed or {})

    def __reduce__(self) -> tuple[object, ...]:
        return _restore, (self._link, self._recipe, self._identity)


_recently_restored: deque[Likelihood] = deque(maxlen=4)


def _restore(link: Link, recipe: Mapping[str, object], identity: str) -> Likelihood:
    """A pool unpickles its function for every task. Keeping the last few saves preparing their data each time."""
    with LOCK:
        for known in _recently_restored:
            if known._identity == identity:
                return known
        _recently_restored.append(Likelihood(link, recipe, identity))
        return _recently_restored[-1]

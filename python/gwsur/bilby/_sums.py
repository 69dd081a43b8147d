"""The engine's likelihood, with what bilby expects of a point outside the model."""

import sys
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import numpy as np

from ..data import Data
from ..errors import GwsurError
from ..likelihood import Likelihood
from ..vectorized import LogLikelihood
from ._causes import Causes
from ._generator import Source
from ._reader import Rows

FAILED = -sys.float_info.max
"""What bilby gives for a waveform that failed."""


def masses(binary: dict[str, Any]) -> tuple[Any, Any]:
    """The total mass and the symmetric mass ratio."""
    ratio = binary["mass_ratio"] if "mass_ratio" in binary else binary["mass_2"] / binary["mass_1"]
    eta = ratio / (1 + ratio) ** 2
    factors = {"total_mass": 1, "chirp_mass": eta**-0.6, "mass_1": 1 + ratio, "mass_2": 1 + 1 / ratio}
    return next(binary[name] * factor for name, factor in factors.items() if name in binary), eta


class Sums:
    """`options` are those of `Model.likelihood`."""

    def __init__(self, source: Source, data: Data, causes: Causes, options: dict[str, Any]) -> None:
        self._source, self._causes, self.data, self.options = source, causes, data, options
        self._settings = source.settings
        self.likelihood: Likelihood = self._settings.model.likelihood(data, **options, **self._settings.shaping)
        self._fixed = source.fixed | self._settings.own
        self._functions: dict[tuple[str, ...], LogLikelihood] = {}

    def binaries(self, rows: Rows) -> dict[str, Any]:
        return self._fixed | rows.columns()

    def quietly(self) -> AbstractContextManager[None]:
        """A surrogate may start too late for many points, which is said only once."""
        return self._causes.once() if self._settings.is_built_in_time else nullcontext()

    def call(self, method: str, rows: Rows, **arguments: Any) -> Any:
        with self.quietly():
            result = getattr(self.likelihood, method)(self.binaries(rows), strict=self._settings.is_strict, **arguments)
        self._causes.warn_of_failures(self._settings.model.name, result.problems)
        return result

    def ratios(self, rows: Rows) -> Any:
        """A float for a point, and an array for a batch."""
        names, values, count = rows
        function = self._functions.get(names)
        if function is None:
            function = self._functions[names] = self.likelihood.vectorized(names, self._fixed)
        samples: Any = values
        if count is not None:
            samples = np.empty((count, len(names)))
            for index, column in enumerate(values):
                samples[:, index] = column
        ratios, problems, warnings = function.with_causes(samples)
        if problems:
            if self._settings.is_strict:
                raise GwsurError("failed-row", problems[0].message)
            self._causes.warn_of_failures(self._settings.model.name, problems)
        for warning in warnings:
            self._causes.warn(warning.code, warning.message, warning.rows)
        return max(ratios, FAILED) if count is None else np.maximum(ratios, FAILED)

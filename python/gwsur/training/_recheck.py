"""Tells whether stored rows are the given function's, by making some of them again.

The function's code would not tell: its rows also depend on its data, its helpers and the libraries that it calls.
"""

import math
from contextlib import closing

import numpy as np

from ..errors import GwsurError
from ._store import Row, Store
from ._workers import Binaries, Job, outcomes

_SHARE = 0.05
_MOST_SPREAD = 32
# Of each sample, and of a row's largest. They allow for another machine's rounding, and add a mismatch under 1e-8.
_RELATIVE = 1e-4
_OF_LARGEST = 1e-7


def _witnesses(stored: Binaries) -> Binaries:
    """The rows at both ends of each range, and the last ones, which are spread evenly over the ranges."""
    indices = sorted(stored)
    chosen = indices[-min(_MOST_SPREAD, math.ceil(_SHARE * len(indices))) :]
    for name in stored[indices[0]]:
        values = np.array([stored[index][name] for index in indices])
        if values.min() < values.max():
            chosen += [indices[values.argmin()], indices[values.argmax()]]
    return {index: stored[index] for index in chosen}


def _are_alike(made: Row, stored: Row) -> bool:
    floor = _OF_LARGEST * max(np.abs(values).max() for values in stored.values())
    return made.keys() == stored.keys() and all(
        np.allclose(made[name], values, rtol=_RELATIVE, atol=floor) for name, values in stored.items()
    )


def recheck(store: Store, stored: Binaries, job: Job, processes: int) -> None:
    with closing(outcomes(job, _witnesses(stored), processes)) as remade:
        for index, outcome in remade:
            if not isinstance(outcome, str) and _are_alike(outcome, store.row(index)):
                continue
            difference = f"fails with {outcome}" if isinstance(outcome, str) else "gives another waveform"
            places = " and ".join(map(str, store.places()))
            raise GwsurError(
                "output-file",
                f"The rows in {places} are another function's: for {stored[index]}, this one {difference}. "
                "Give another path, or delete them.",
            )

"""Runs a slow model over ranges of binaries."""

import os
import sys
import warnings
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import PathLike
from ..errors import GwsurError, GwsurWarning
from ._grids import USUAL_TIMES, Reals
from ._points import Ranges, binary_at, checked_limits
from ._workers import Binaries, Job, cores, outcomes

if TYPE_CHECKING:
    from ._store import Store

# If this many rows fail before any succeeds, the function is at fault.
_MOST_FIRST_FAILURES = 10
# The most that `gwsur train` reads.
_MOST_SAMPLES = 2**28


def _checked_grid(times: ArrayLike | None, frequencies: ArrayLike | None) -> tuple[str, Reals]:
    if times is not None and frequencies is not None:
        raise GwsurError("invalid-grid", "Give times or frequencies, not both.")
    name = "times" if frequencies is None else "frequencies"
    grid = np.array(next(each for each in (frequencies, times, USUAL_TIMES) if each is not None), np.float64)
    if grid.ndim != 1 or len(grid) < 2 or not (np.diff(grid) > 0).all():
        raise GwsurError("invalid-grid", f"{name} must be a list of rising numbers.")
    return name, grid


def _describe(failures: dict[int, str], wanted: Binaries) -> str:
    return f"{len(failures)} rows failed, such as {wanted[min(failures)]}, with {failures[min(failures)]}"


def _add_rows(store: "Store", wanted: Binaries, job: Job, processes: int) -> dict[int, str]:
    """Returns why each row that failed did so."""
    failures: dict[int, str] = {}
    kept = len(store.finished())
    rows = kept + len(wanted)
    with closing(outcomes(job, wanted, processes)) as made:
        for index, outcome in made:
            if isinstance(outcome, str):
                failures[index] = outcome
            else:
                store.keep(index, outcome)
                kept += 1
            if not kept and len(failures) >= min(rows, _MOST_FIRST_FAILURES):
                raise GwsurError("invalid-data", f"No row has succeeded. {_describe(failures, wanted)}")
            if sys.stderr.isatty():
                print(f"\r{kept} of {rows} rows ", end="", file=sys.stderr, flush=True)
    return failures


def sample(
    function: Callable[..., Any],
    ranges: Ranges,
    path: PathLike,
    *,
    rows: int = 1000,
    times: ArrayLike | None = None,
    frequencies: ArrayLike | None = None,
    source: str | None = None,
    citations: str = "",
    seed: int = 0,
    processes: int | None = None,
) -> Path:
    """Writes a training set to `path`, and returns that path.

    `ranges` gives q, and any of spin1z, spin2z, lambda1 and lambda2, each as (low, high) or as a fixed number. The
    function is called as `function(grid, q=..., spin1z=..., spin2z=..., ...)`, in geometric units. With `frequencies`
    it returns the face-on plus at those M f. Otherwise it returns its own times, with the peak near 0, and a mapping
    from (l, m) to r h_lm / M. Those are interpolated to `times`, which are `USUAL_TIMES` by default.

    Each row is kept as it is finished. The same call goes on after an interruption, and one with more `rows` adds to
    the set. Both first make a few stored rows again, and refuse a function that gives other waveforms. A row whose
    call fails is left out, with a warning. `source` names the model, and `citations` is BibTeX.
    """
    # These need h5py.
    from ._recheck import recheck
    from ._store import Store

    limits, (grid_name, grid) = checked_limits(ranges), _checked_grid(times, frequencies)
    if rows < 1 or (processes is not None and processes < 1):
        raise GwsurError("invalid-argument", "rows and processes must be 1 or more.")
    if rows * len(grid) > _MOST_SAMPLES:
        raise GwsurError("limit", f"{rows} rows of {len(grid)} {grid_name} are over a set's {_MOST_SAMPLES} samples.")
    source = source or str(getattr(function, "__name__", type(function).__name__))
    processes = processes or cores()
    with closing(Store(Path(os.fsdecode(path)), {"source": source, "ranges": limits, "seed": seed}, grid)) as store:
        job = Job(function, store.grid, grid_name == "times")
        stored = {index: binary_at(index, limits, seed) for index in store.finished()}
        if stored:
            recheck(store, stored, job, processes)
        wanted = {index: binary_at(index, limits, seed) for index in range(rows) if index not in stored}
        failures = _add_rows(store, wanted, job, processes)
        binaries = {index: binary for index, binary in sorted((stored | wanted).items()) if index not in failures}
        store.write(binaries, grid_name, {"source": source, "citations": citations})
    if failures:
        problem = f"{_describe(failures, wanted)}. They are left out."
        warnings.warn(GwsurWarning("failed-rows", sorted(failures), problem), stacklevel=2)
    return store.path

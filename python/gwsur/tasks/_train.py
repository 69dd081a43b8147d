"""A surrogate from a set of waveforms."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Required, TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import Binaries, PathLike, columns, real
from ..engine import Engine
from ..errors import GwsurError, GwsurWarning
from ..model import Model
from ..results import Real
from ._options import CurveOptions, DataFrame, File
from ._results import build
from ._run import Ready, run


class TrainingArrays(TypedDict, total=False):
    """A training set in memory: `modes` by (l, m) on `times`, or a `spectrum` on `frequencies`, as (row, sample)."""

    parameters: Required[Binaries | DataFrame]
    times: ArrayLike
    modes: Mapping[tuple[int, int], ArrayLike]
    frequencies: ArrayLike
    spectrum: ArrayLike
    source: str
    citations: str


class TrainOptions(CurveOptions, total=False):
    output: PathLike
    name: str
    tolerance: float
    report: PathLike
    source: str
    cite: File
    force: bool
    total_mass: ArrayLike


@dataclass(frozen=True)
class TrainProgress:
    """`total` is 0 for a step that does not count its parts."""

    step: str
    done: int
    total: int


@dataclass(eq=False)
class TrainResult:
    """`bytes` is the model's HDF5 file. Each of the `rows` that were used has its mismatch from a fit without it."""

    model: Model
    bytes: bytes = field(repr=False)
    rows: list[int] = field(repr=False)
    mismatches: Real
    warnings: list[GwsurWarning]


def _pairs(name: str, values: ArrayLike, grid: NDArray[np.float64] | None) -> NDArray[np.float64]:
    """The engine takes flat arrays, and so could not tell one that is transposed."""
    array = np.asarray(values)
    if array.dtype.kind != "c" or array.ndim != 2 or (grid is not None and array.shape[1] != grid.size):
        found = f"{array.dtype} of shape {array.shape}"
        raise GwsurError("invalid-data", f"{name} must be complex, with each row on the set's grid, not {found}.")
    return np.ascontiguousarray(array, np.complex128).view(np.float64)


def _describe_set(arrays: Mapping[str, Any]) -> dict[str, object]:
    grids = {name: real(name, arrays[name]) for name in ("times", "frequencies") if name in arrays}
    described = {**arrays, **grids}
    if "parameters" in arrays:
        described["parameters"] = columns(arrays["parameters"])
    if "spectrum" in arrays:
        described["spectrum"] = _pairs("spectrum", arrays["spectrum"], grids.get("frequencies"))
    if "modes" in arrays:
        described["modes"] = {
            mode if isinstance(mode, str) else "_".join(map(str, mode)): _pairs(f"Mode {mode}", h, grids.get("times"))
            for mode, h in arrays["modes"].items()
        }
    return described


def train(
    engine: Engine,
    *,
    set: File | TrainingArrays,
    on_progress: Callable[[TrainProgress], object] | None = None,
    **options: Unpack[TrainOptions],
) -> TrainResult:
    """Fits a surrogate to a training set, such as `gwsur.training.sample` writes."""
    given = Ready(_describe_set(set)) if isinstance(set, Mapping) else set
    reply = run(engine, "train", {"set": given, **options}, on_progress, TrainProgress)
    content = reply["bytes"].tobytes()
    # Made from its bytes, the model outlives this process of the engine, and can be pickled.
    model = Model(engine._link, reply["model"], content)
    return build(TrainResult, {**reply, "model": model, "bytes": content}, "training")

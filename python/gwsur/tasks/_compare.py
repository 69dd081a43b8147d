"""A model against a simulation, or against another model."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Required, Unpack, overload

from numpy.typing import ArrayLike

from .._arguments import PathLike
from ..engine import Engine
from ..errors import GwsurWarning
from ..model import Model
from ..simulation import Simulation
from ._options import CurveOptions, File, ReadingOptions, SimulationFileOptions, Table
from ._results import build
from ._run import run


class CommonCompareOptions(CurveOptions, total=False):
    model: Required[str | Model]
    model_file: File
    modes: Sequence[tuple[int, int]]
    range: tuple[float, float]
    report: PathLike
    force: bool


class CompareSimulationOptions(CommonCompareOptions, SimulationFileOptions, total=False):
    simulation: Required[PathLike | Simulation]
    total_mass: ArrayLike
    inclination: ArrayLike


class CompareTableOptions(CommonCompareOptions, ReadingOptions, total=False):
    binaries: Required[Table]
    against: Required[str | Model]
    against_file: File
    f_ref: float


@dataclass(frozen=True)
class ModeMismatch:
    """A mode with its negative m, and its share of the power."""

    mode: tuple[int, int]
    mismatch: float
    share: float


@dataclass(frozen=True)
class NoiseMismatch:
    """At the worst azimuth, from `starts_at` Hz. It is NaN if no signal is in the band."""

    total_mass: float
    inclination: float
    mismatch: float
    starts_at: float


@dataclass(eq=False)
class SimulationComparison:
    """`mismatch` is over the modes, in white noise, at the best shift and rotation. Times are in M."""

    simulation: str
    model: str
    binary: dict[str, float]
    mismatch: float
    range: tuple[float, float]
    time_shift: float
    rotation: float
    by_mode: list[ModeMismatch]
    in_noise: list[NoiseMismatch]
    notes: list[str]
    warnings: list[GwsurWarning]


@dataclass(frozen=True)
class ComparedRow:
    """`mismatch` is in white noise over `range`, in M. A failed row has a `problem`, and NaN for its measures."""

    row: int
    mismatch: float
    in_noise: float
    range: tuple[float, float]
    starts_at: float
    problem: str


@dataclass(eq=False)
class TableComparison:
    """`median` and `worst` are of the rows' mismatches. If every row failed, they are NaN and None."""

    model: str
    against: str
    median: float
    worst: float | None
    rows: list[ComparedRow]
    warnings: list[GwsurWarning]


@dataclass(frozen=True)
class CompareProgress:
    """It counts a table's rows, or a simulation's mismatches in noise."""

    done: int
    total: int


@overload
def compare(
    engine: Engine,
    *,
    on_progress: Callable[[CompareProgress], object] | None = None,
    **options: Unpack[CompareSimulationOptions],
) -> SimulationComparison: ...
@overload
def compare(
    engine: Engine,
    *,
    on_progress: Callable[[CompareProgress], object] | None = None,
    **options: Unpack[CompareTableOptions],
) -> TableComparison: ...
def compare(
    engine: Engine, *, on_progress: Callable[[CompareProgress], object] | None = None, **options: Any
) -> SimulationComparison | TableComparison:
    """The mismatches of `model` with a `simulation`, or with the model `against` at each of the `binaries`."""
    reply = run(engine, "compare", options, on_progress, CompareProgress)
    if "simulation" in reply:
        return build(SimulationComparison, reply, "comparison")
    # `from` is a keyword.
    rows = [{**row, "range": (row["from"], row["to"])} for row in reply["rows"]]
    return build(TableComparison, {**reply, "rows": rows}, "comparison")

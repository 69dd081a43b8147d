"""A bank's loudest templates in recorded strain."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Unpack

from ..engine import Engine
from ..errors import GwsurWarning
from ._options import DetectorOptions, GivenStrain, ModelOptions, ReadingOptions, Table
from ._results import RowCount, build, warn_of_counts
from ._run import run


class SearchOptions(ModelOptions, DetectorOptions, ReadingOptions, total=False):
    f_low: float
    f_max: float
    f_ref: float
    time: tuple[float, float]
    top: int


@dataclass(frozen=True)
class SearchProgress:
    """It counts templates times segments."""

    done: int
    total: int


@dataclass(frozen=True)
class Peak:
    detector: str
    snr: float
    time: float


@dataclass(frozen=True)
class Trigger:
    """One of the bank's rows, with the peaks that make up its network SNR."""

    row: int
    parameters: dict[str, float]
    network_snr: float
    peaks: list[Peak]


@dataclass(frozen=True)
class LeftOut:
    """Rows that need segments of `seconds`, and the GPS times that only other rows could search."""

    seconds: float
    rows: list[int]
    wholly: bool
    spans: dict[str, list[tuple[float, float]]]


@dataclass(eq=False)
class SearchResult:
    """`triggers` has the loudest first. `failures` are the rows that the model could not make, by cause."""

    triggers: list[Trigger]
    model: str
    f_low: float
    f_max: float
    rows: int
    searched: dict[str, list[tuple[float, float]]]
    left_out: list[LeftOut]
    failures: dict[str, RowCount]
    warnings: list[GwsurWarning]
    data_warnings: list[GwsurWarning]
    input_warnings: list[GwsurWarning]


def search(
    engine: Engine,
    *,
    bank: Table,
    strain: GivenStrain,
    on_progress: Callable[[SearchProgress], object] | None = None,
    **options: Unpack[SearchOptions],
) -> SearchResult:
    """Filters `strain` with each template of `bank`, and lists the `top` loudest."""
    reply = run(engine, "search", {"bank": bank, "strain": strain, **options}, on_progress, SearchProgress)
    result = build(SearchResult, reply)
    warn_of_counts(result.failures, "that failed")
    return result

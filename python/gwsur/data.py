"""Detectors' strain and noise, and their data in the frequency domain."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from numpy.typing import ArrayLike

from ._arguments import interleaved, real
from .errors import GwsurWarning


@dataclass(frozen=True, eq=False)
class Strain:
    """One detector's samples from the GPS time `start_time`, with NaN in gaps. `flags` are GWOSC's."""

    name: str
    start_time: float
    delta_t: float
    strain: ArrayLike
    flags: Sequence[Mapping[str, object]] = ()


class NoiseCurve(NamedTuple):
    """A one-sided PSD in 1/Hz, at rising frequencies."""

    frequencies: ArrayLike
    psd: ArrayLike


@dataclass(frozen=True, eq=False)
class Geometry:
    """Earth-fixed vectors: the vertex in metres, and the arms' directions."""

    vertex: ArrayLike
    x_arm: ArrayLike
    y_arm: ArrayLike


@dataclass(frozen=True, eq=False)
class Detector:
    """Complex `strain` and one-sided `psd`, from bin 0. Only a detector that the engine lacks needs `geometry`."""

    name: str
    strain: ArrayLike
    psd: ArrayLike
    geometry: Geometry | None = None


@dataclass(frozen=True, eq=False)
class Data:
    """One segment, which starts at the GPS time `start_time`. Inner products run from `f_low` to `f_max`."""

    start_time: float
    delta_f: float
    f_low: float
    f_max: float
    detectors: Sequence[Detector]
    warnings: Sequence[GwsurWarning] = ()


def _describe_geometry(geometry: Geometry) -> dict[str, object]:
    vectors = {"vertex": geometry.vertex, "xArm": geometry.x_arm, "yArm": geometry.y_arm}
    return {name: real(name, vector).tolist() for name, vector in vectors.items()}


def _describe_detector(detector: Detector) -> dict[str, object]:
    described: dict[str, object] = {
        "name": detector.name,
        "strain": interleaved(f"The strain of {detector.name}", detector.strain).copy(),
        "psd": real(f"The PSD of {detector.name}", detector.psd).copy(),
    }
    if detector.geometry:
        described["geometry"] = _describe_geometry(detector.geometry)
    return described


def _describe(data: Data) -> dict[str, object]:
    """A copy in the engine's form, which later changes to the caller's arrays cannot reach."""
    return {
        "startTime": data.start_time,
        "deltaF": data.delta_f,
        "fLow": data.f_low,
        "fMax": data.f_max,
        "detectors": [_describe_detector(detector) for detector in data.detectors],
    }

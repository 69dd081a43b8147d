"""The engine's calls that read, condition and simulate data."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arguments import PathLike, SpectrumShaping, absolute, options, real
from ._link import Link
from ._warn import warn
from .data import Data, Detector, Geometry, NoiseCurve, Strain, _describe_geometry
from .errors import GwsurError, GwsurWarning
from .model import Waveforms


def _given(**arguments: object) -> dict[str, object]:
    return options({name: value for name, value in arguments.items() if value is not None})


def _describe_curve(curve: NoiseCurve) -> dict[str, object]:
    frequencies, psd = curve
    return {"frequencies": real("A curve's frequencies", frequencies), "psd": real("A curve's PSD", psd)}


def _describe_curves(psds: Mapping[str, NoiseCurve] | None) -> dict[str, object]:
    return {name: _describe_curve(curve) for name, curve in (psds or {}).items()}


def _describe_strain(series: Strain) -> dict[str, object]:
    return _given(
        name=series.name,
        start_time=series.start_time,
        delta_t=series.delta_t,
        strain=real(f"The strain of {series.name}", series.strain),
        flags=list(series.flags),
    )


def _grid(frequencies: ArrayLike) -> dict[str, object]:
    return {"frequencies": real("frequencies", frequencies)}


def _raise_warnings(reply: Mapping[str, Any]) -> list[GwsurWarning]:
    found = [GwsurWarning(item["code"], item.get("rows", []), item["message"]) for item in reply.get("warnings", [])]
    for warning in found:
        warn(warning)
    return found


def _data_of(reply: Mapping[str, Any], geometries: Mapping[str, Geometry]) -> Data:
    detectors = [
        Detector(each["name"], each["strain"].view(np.complex128), each["psd"], geometries.get(each["name"]))
        for each in reply["detectors"]
    ]
    return Data(reply["startTime"], reply["deltaF"], reply["fLow"], reply["fMax"], detectors, _raise_warnings(reply))


class DataCalls:
    """Part of `Engine`. docs/data.md describes the calls under their names in TypeScript."""

    _link: Link

    def _call(self, call: str, *arguments: object) -> Any:
        return self._link.request({"call": call, "arguments": arguments})

    def read_strain(
        self,
        files: PathLike | Sequence[PathLike],
        *,
        detector: str | None = None,
        channel: str | None = None,
        start: float | None = None,
        end: float | None = None,
    ) -> Strain:
        """One detector's strain from one file or several, between the GPS times `start` and `end`."""
        paths = files if isinstance(files, Sequence) and not isinstance(files, str) else [files]
        chosen = _given(detector=detector, channel=channel, **{"from": start, "to": end})
        found = self._call("readStrain", [absolute(path) for path in paths], chosen)
        return Strain(found["name"], found["startTime"], found["deltaT"], found["strain"], found.get("flags", ()))

    def read_psd(
        self, file: PathLike, *, kind: Literal["psd", "asd"], detector: str | None = None, column: str | None = None
    ) -> NoiseCurve:
        """A noise curve from a file, as a PSD. `kind` says what the file holds."""
        found = self._call("readPsd", absolute(file), _given(kind=kind, detector=detector, column=column))
        _raise_warnings(found)
        return NoiseCurve(found["frequencies"], found["psd"])

    def design_psd(self, detector: str, frequencies: ArrayLike) -> NDArray[np.float64]:
        """A detector's design curve at rising frequencies, by its name, such as "V1", "ET" or "CE"."""
        return np.asarray(self._call("designPsd", detector, _grid(frequencies)))

    def interpolate_psd(self, curve: NoiseCurve, frequencies: ArrayLike) -> NDArray[np.float64]:
        """A curve at rising frequencies. It is infinite where it holds no information."""
        return np.asarray(self._call("interpolatePsd", _describe_curve(curve), _grid(frequencies)))

    def data_from_strain(
        self,
        series: Sequence[Strain],
        *,
        start_time: float,
        duration: float,
        f_low: float,
        f_max: float,
        psds: Mapping[str, NoiseCurve] | None = None,
        alpha: float | None = None,
        off_source: float | None = None,
        average: Literal["mean", "median"] | None = None,
    ) -> Data:
        """Whitens each series, cuts the segment, and tests it. A PSD that is not given is estimated around it."""
        layout = _given(start_time=start_time, duration=duration, f_low=f_low, f_max=f_max, psds=_describe_curves(psds))
        method = _given(alpha=alpha, off_source=off_source, average=average)
        return _data_of(self._call("dataFromStrain", [_describe_strain(each) for each in series], layout | method), {})

    def simulate_data(
        self,
        detectors: Sequence[str | tuple[str, Geometry]],
        *,
        start_time: float,
        duration: float,
        f_low: float,
        f_max: float,
        noise: int | Literal["zero"],
        psds: Mapping[str, NoiseCurve] | None = None,
        injection: tuple[Waveforms, Mapping[str, float]] | None = None,
        **shaping: Unpack[SpectrumShaping],
    ) -> Data:
        """Gaussian noise from the seed `noise`, and the signal of `injection`, which is a model and one binary."""
        geometries = dict(each for each in detectors if not isinstance(each, str))
        sites = [
            each if isinstance(each, str) else {"name": each[0], "geometry": _describe_geometry(each[1])}
            for each in detectors
        ]
        layout = _given(start_time=start_time, duration=duration, f_low=f_low, f_max=f_max, psds=_describe_curves(psds))
        layout |= {"detectors": sites, "noise": noise}
        request: dict[str, object] = {"call": "simulateData", "arguments": [layout]}
        if injection:
            model, binary = injection
            request["model"] = model._source
            layout["injection"] = {"binary": {name: float(value) for name, value in binary.items()}, **options(shaping)}
        elif shaping:
            raise GwsurError("invalid-argument", f"{', '.join(shaping)} shapes an injection, and there is none.")
        return _data_of(self._link.request(request), geometries)

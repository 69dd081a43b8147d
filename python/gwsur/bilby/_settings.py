"""A generator's `waveform_arguments`, and the model that they name."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from .._arguments import absolute, options
from .._link import Link, shared_link
from ..errors import GwsurError
from ..model import Model

_LAL_DEFAULTS = {"pn_spin_order": -1, "pn_tidal_order": -1, "pn_phase_order": -1, "pn_amplitude_order": 0}
_DEFAULTS: dict[str, Any] = {
    "waveform_approximant": "IMRPhenomD",
    "reference_frequency": 50.0,
    "minimum_frequency": 20.0,
    "maximum_frequency": None,
    "mode_array": None,
    "catch_waveform_errors": True,
    "start_frequency": None,
    "taper": None,
    "sample_rate": None,
    "model_file": None,
    "engine": {},
    # bilby's own multiband and relative-binning classes add these.
    "frequencies": None,
    "frequency_bin_edges": None,
    "fiducial": 0,
    **_LAL_DEFAULTS,
}
_SPINS = {f"spin{body}{axis}" for body in "12" for axis in "xyz"}


@cache
def _loaded(link: Link, name: str, file: str | None) -> Model:
    """A model keeps its `info`, which would otherwise cost a request for each waveform."""
    return Model(link, name, file)


def own_names(model: Model) -> dict[str, str]:
    """The model's own parameters, under each of their names and aliases."""
    own = {name: declared for name, declared in model.info["parameters"].items() if name not in _SPINS}
    return {alias: name for name, declared in own.items() for alias in (name, *declared.get("aliases", ()))}


class Settings:
    """`own` holds those of the model's own parameters that the arguments fix."""

    def __init__(self, given: Mapping[str, Any]) -> None:
        self.arguments = arguments = {**_DEFAULTS, **given}
        engine = dict(arguments["engine"])
        link = shared_link(absolute(engine.pop("dist", None)), options(engine))
        self.model = _loaded(link, arguments["waveform_approximant"], absolute(arguments["model_file"]))
        self.own: dict[str, float] = {}
        for name, value in given.items():
            if name in _LAL_DEFAULTS and value != _LAL_DEFAULTS[name]:
                raise GwsurError("unsupported", f"{name} must be {_LAL_DEFAULTS[name]}, not {value}.")
            if name not in _DEFAULTS:
                own = own_names(self.model)
                if name not in own:
                    known = ", ".join([*_DEFAULTS, *own])
                    raise GwsurError("unknown-name", f'Unknown waveform argument "{name}". Known: {known}.')
                self.own[own[name]] = value
        self.is_built_in_time: bool = self.model.info["domain"] == "time"
        self.is_strict = not arguments["catch_waveform_errors"]
        self.shaping: dict[str, Any] = {name: arguments[name] for name in ("taper", "sample_rate")}
        modes = arguments["mode_array"]
        self.shaping["modes"] = None if modes is None else [[_whole(index) for index in mode] for mode in modes]

    def frequencies(self, lowest: float) -> dict[str, float]:
        """The reference and the start of a signal whose band begins at `lowest`, as in src/engine/band.ts."""
        reference = lowest if self.model.info["span"]["defaultReference"] == "fLow" else 0
        start = 0 if self.is_built_in_time else lowest
        chosen = self.arguments["start_frequency"]
        return {
            "reference_frequency": self.arguments["reference_frequency"] or reference,
            "minimum_frequency": start if chosen is None else chosen,
        }


def _whole(index: Any) -> Any:
    """Configuration files give a mode's indices as text."""
    return int(index) if isinstance(index, str) or float(index).is_integer() else index


def no_tides(model: Model) -> GwsurError:
    return GwsurError("unsupported", f"{model.name} has no tides. Set waveform_approximant to a model that has.")

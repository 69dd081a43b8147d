"""Source models for bilby's `WaveformGenerator`."""

from collections import defaultdict
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import GwsurError
from ..results import FrequencyDomain
from ._causes import Causes
from ._settings import Settings, no_tides

Spectra = dict[str, NDArray[np.complex128]]

_SOURCE_NAMES = (
    *("mass_1", "mass_2", "luminosity_distance"),
    *("a_1", "tilt_1", "phi_12", "a_2", "tilt_2", "phi_jl", "theta_jn", "phase"),
)
_causes_by_model: defaultdict[str, Causes] = defaultdict(Causes)


def _computed(settings: Settings, binary: dict[str, Any], **grid: Any) -> FrequencyDomain | None:
    model = settings.model
    result = model.frequency_domain(binary, **grid, **settings.shaping, strict=settings.is_strict)
    _causes_by_model[model.name].warn_of_failures(model.name, result.problems)
    return None if result.problems else result


def spectra_in_band(
    settings: Settings, binary: dict[str, Any], frequency_array: NDArray[np.float64], lowest: float, highest: float
) -> Spectra | None:
    bins, delta_f, last = len(frequency_array), frequency_array[1], frequency_array[-1]
    if frequency_array[0] != 0 or abs(last - (bins - 1) * delta_f) > 1e-3 * delta_f:
        raise GwsurError("invalid-grid", "frequency_array must be evenly spaced from 0.")
    # A model that is built in frequency ends at f_max as LAL's does. For one that is built in time, f_max sets the
    # sample rate, which must stay the data's.
    f_max = last if settings.is_built_in_time else highest
    result = _computed(settings, binary, delta_f=last / (bins - 1), f_max=f_max, band_start=max(lowest, delta_f))
    if result is None:
        return None
    shared = min(bins, len(result.frequencies))
    spectra = np.zeros((2, bins), np.complex128)
    spectra[:, :shared] = result.plus[0, :shared], result.cross[0, :shared]
    spectra[:, (frequency_array < lowest) | (frequency_array > highest)] = 0
    return {"plus": spectra[0], "cross": spectra[1]}


def _spectra_at(settings: Settings, binary: dict[str, Any], frequencies: NDArray[np.float64]) -> Spectra | None:
    """As in LAL's frequency sequences, the band is that of the frequencies themselves."""
    if settings.is_built_in_time:
        raise GwsurError(
            "unsupported",
            f"Relative binning and multibanding need a model that is built in frequency, and {settings.model.name} "
            "is built in time. Use gwsur.bilby.GravitationalWaveTransient.",
        )
    rising, places = np.unique(frequencies, return_inverse=True)
    result = _computed(settings, binary | settings.frequencies(rising[0]), frequencies=rising)
    if result is None:
        return None
    plus, cross = (part[0, places].astype(np.complex128) for part in (result.plus, result.cross))
    return {"plus": plus, "cross": cross}


def _spectra(
    frequency_array: NDArray[np.float64], values: tuple[float, ...], tides: dict[str, float], kwargs: dict[str, Any]
) -> Spectra | None:
    settings = Settings(kwargs)
    arguments = settings.arguments
    if not tides.keys() <= settings.model.info["parameters"].keys():
        if any(tides.values()):
            raise no_tides(settings.model)
        tides = {}
    binary = {**dict(zip(_SOURCE_NAMES, values, strict=True)), **tides, **settings.own}
    for sequence in ("frequencies", "frequency_bin_edges"):
        if arguments[sequence] is not None and not arguments["fiducial"]:
            return _spectra_at(settings, binary, arguments[sequence])
    lowest, highest = arguments["minimum_frequency"], arguments["maximum_frequency"] or frequency_array[-1]
    return spectra_in_band(settings, binary | settings.frequencies(lowest), frequency_array, lowest, highest)


def binary_black_hole(
    frequency_array: NDArray[np.float64],
    mass_1: float,
    mass_2: float,
    luminosity_distance: float,
    a_1: float,
    tilt_1: float,
    phi_12: float,
    a_2: float,
    tilt_2: float,
    phi_jl: float,
    theta_jn: float,
    phase: float,
    **kwargs: Any,
) -> Spectra | None:
    """A `frequency_domain_source_model` in place of `lal_binary_black_hole`. None means outside the model."""
    values = (mass_1, mass_2, luminosity_distance, a_1, tilt_1, phi_12, a_2, tilt_2, phi_jl, theta_jn, phase)
    return _spectra(frequency_array, values, {}, kwargs)


def binary_neutron_star(
    frequency_array: NDArray[np.float64],
    mass_1: float,
    mass_2: float,
    luminosity_distance: float,
    a_1: float,
    tilt_1: float,
    phi_12: float,
    a_2: float,
    tilt_2: float,
    phi_jl: float,
    theta_jn: float,
    phase: float,
    lambda_1: float,
    lambda_2: float,
    **kwargs: Any,
) -> Spectra | None:
    """A `frequency_domain_source_model` in place of `lal_binary_neutron_star`. None means outside the model."""
    values = (mass_1, mass_2, luminosity_distance, a_1, tilt_1, phi_12, a_2, tilt_2, phi_jl, theta_jn, phase)
    return _spectra(frequency_array, values, {"lambda1": lambda_1, "lambda2": lambda_2}, kwargs)

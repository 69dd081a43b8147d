"""LALSimulation's approximants as functions for `sample`."""

import warnings
from collections.abc import Callable
from importlib import import_module
from typing import Any

import numpy as np

from ..errors import GwsurError
from ._grids import Complexes, Reals, interpolated, starting_omega

Modes = dict[tuple[int, int], Complexes]

_MEGAPARSECS = 100
_HIGHEST_DEGREE = 8
# In M. LAL's models refuse a step that does not resolve the ringdown of their highest mode.
_STEP = 0.25
# As M f.
_ABOVE_RINGDOWN = 0.2
_ABOVE_STARS_MERGER = 0.1
_MOST_PEAK_TIME = 20
_HARMONIC_22_FACE_ON = np.sqrt(5 / (4 * np.pi))


class _Approximant:
    """It holds nothing of LAL's, so that it can be sent to other processes."""

    def __init__(self, name: str, total_mass: float | None) -> None:
        self.__name__, self._total_mass = name, total_mass
        try:
            import_module("lalsimulation").SimInspiralGetApproximantFromString(name)
        except RuntimeError as error:
            raise GwsurError("unknown-name", f"LALSimulation has no approximant {name!r}.") from error

    def _prepare(self, q: float, spin1z: float, spin2z: float, tides: dict[str, float]) -> "_Call":
        return _Call(self.__name__, self._total_mass or (2.8 if tides else 60.0), q, spin1z, spin2z, tides)


class _Call:
    """One binary in LAL's units."""

    def __init__(self, name: str, mass: float, q: float, spin1z: float, spin2z: float, tides: dict[str, float]) -> None:
        lal, self.sim = import_module("lal"), import_module("lalsimulation")
        self.vector, self.extra = lal.CreateREAL8Vector, lal.CreateDict()
        self.approximant = self.sim.SimInspiralGetApproximantFromString(name)
        self.bodies = (mass * lal.MSUN_SI * q / (1 + q), mass * lal.MSUN_SI / (1 + q), 0, 0, spin1z, 0, 0, spin2z)
        self.seconds: float = mass * lal.MTSUN_SI
        self.distance: float = _MEGAPARSECS * 1e6 * lal.PC_SI
        self.scale: float = self.distance / (mass * lal.MRSUN_SI)
        for body in "12":
            insert = getattr(self.sim, f"SimInspiralWaveformParamsInsertTidalLambda{body}")
            insert(self.extra, tides.get(f"lambda{body}", 0.0))

    def face_on(self, generate: Callable[..., Any], *grid: float) -> Any:
        return generate(*self.bodies, self.distance, 0, 0, 0, 0, 0, *grid, self.extra, self.approximant)

    def on_times(self, series: Any) -> Reals:
        times: Reals = (float(series.epoch) + series.deltaT * np.arange(series.data.length)) / self.seconds
        return times


class _Modes(_Approximant):
    def __call__(self, times: Reals, q: float, spin1z: float, spin2z: float, **tides: float) -> tuple[Reals, Modes]:
        call = self._prepare(q, spin1z, spin2z, tides)
        step, low = _STEP * call.seconds, starting_omega(times, q, spin1z) / (np.pi * call.seconds)
        try:
            own, modes = self._all_modes(call, step, low)
        except RuntimeError:
            plus, cross = call.face_on(call.sim.SimInspiralTD, step, low, low)
            warnings.warn(f"LAL gives no modes of {self.__name__}, so (2, 2) is its face-on strain.", stacklevel=1)
            own = call.on_times(plus)
            modes = {(2, 2): call.scale * (plus.data.data - 1j * cross.data.data) / _HARMONIC_22_FACE_ON}
        peak = own[np.argmax(np.abs(modes[2, 2]))]
        return own - (peak if abs(peak) > _MOST_PEAK_TIME else 0), modes

    @staticmethod
    def _all_modes(call: _Call, step: float, low: float) -> tuple[Reals, Modes]:
        first = each = call.sim.SimInspiralChooseTDModes(
            0, step, *call.bodies, low, low, call.distance, call.extra, _HIGHEST_DEGREE, call.approximant
        )
        modes: Modes = {}
        while each is not None:
            if each.mode is not None and each.mode.data.data.any():
                modes[each.l, each.m] = call.scale * each.mode.data.data
            each = each.next
        return call.on_times(call.sim.SphHarmTimeSeriesGetMode(first, 2, 2)), modes


class _Spectrum(_Approximant):
    def __call__(self, frequencies: Reals, q: float, spin1z: float, spin2z: float, **tides: float) -> Complexes:
        call = self._prepare(q, spin1z, spin2z, tides)
        hertz = call.vector(len(frequencies))
        hertz.data = frequencies / call.seconds
        try:
            plus, _ = call.sim.SimInspiralChooseFDWaveformSequence(
                0, *call.bodies, hertz.data[0], call.distance, 0, call.extra, call.approximant, hertz
            )
            spectrum: Complexes = plus.data.data
        except RuntimeError:
            top = max(1.1 * frequencies[-1], 0 if tides else _ABOVE_RINGDOWN)
            if tides.get("lambda1") and tides.get("lambda2"):
                top = min(top, _ABOVE_STARS_MERGER)
            spectrum = self._from_even_bins(call, frequencies, q, top)
        return spectrum * (call.scale / call.seconds)

    @staticmethod
    def _from_even_bins(call: _Call, frequencies: Reals, q: float, least_top: float) -> Complexes:
        """For an approximant that takes no list of frequencies. The bins are close enough to unwrap its phase."""
        low = 0.9 * frequencies[0]
        duration = 5 * (1 + q) ** 2 / (256 * q) * (np.pi * low) ** (-8 / 3) + 2000
        spacing = 2.0 ** -np.ceil(np.log2(4 * duration * call.seconds))
        top = 2.0 ** np.ceil(np.log2(least_top / call.seconds))
        plus, _ = call.face_on(call.sim.SimInspiralFD, spacing, low / call.seconds, top, low / call.seconds)
        bins = plus.deltaF * call.seconds * np.arange(plus.data.length)
        polar = np.array([np.abs(plus.data.data), np.unwrap(np.angle(plus.data.data))], np.complex128)
        amplitude, phase = interpolated(bins, polar, frequencies).real
        spectrum: Complexes = np.where(frequencies <= bins[-1], np.maximum(amplitude, 0), 0) * np.exp(1j * phase)
        return spectrum


def lal_modes(approximant: str, *, total_mass: float | None = None) -> Callable[..., tuple[Reals, Modes]]:
    """An approximant's modes in time. LAL wants a `total_mass`: 2.8 solar masses with tides, and else 60."""
    return _Modes(approximant, total_mass)


def lal_spectrum(approximant: str, *, total_mass: float | None = None) -> Callable[..., Complexes]:
    """An approximant's face-on plus, for `sample(..., frequencies=...)`. `total_mass` is as for `lal_modes`."""
    return _Spectrum(approximant, total_mass)

"""The grids of a training set, and how a source's own samples are moved onto them."""

import re
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]

USUAL_TIMES: Reals = np.r_[np.arange(-5000.0, -1000, 8), np.arange(-1000, -200, 4), np.arange(-200, 100)]
"""In M. They reach down to 20 Hz from about 80 solar masses."""
INSPIRAL_FREQUENCIES: Reals = np.geomspace(2.2e-4, 3.2e-2, 3000)
USUAL_FREQUENCIES: Reals = np.r_[INSPIRAL_FREQUENCIES, np.geomspace(3.2e-2, 0.35, 1441)[1:]]
"""As M f. They reach from 16 Hz at 2.8 solar masses to beyond any black hole's ringdown."""

_NEIGHBOURS = 6
# Under this share of its peak a signal has ended, and zeros may follow it.
_FADED = 2e-3


def starting_omega(times: Reals, q: float, spin1z: float = 0.0) -> float:
    """An orbital frequency, in 1/M, from which a binary lasts longer than `times`. Above q = 8 it needs `spin1z`."""

    def newtonian(duration: float) -> float:
        return float((5 * (1 + q) ** 2 / (256 * q * duration)) ** 0.375)

    length = -float(times[0])
    # Very unequal masses start near their last stable orbit, and plunge sooner than a Newtonian binary. Adding the
    # two radii in quadrature allows for that, by a time-domain model's durations up to q = 100.
    last_stable = 5.8 - 2.9 * spin1z
    radius = float(np.hypot(newtonian(length) ** (-2 / 3), last_stable))
    return min(newtonian(2 * length + 1000), float(radius**-1.5))


def interpolated(x: Reals, values: Complexes, points: Reals) -> Complexes:
    """By the polynomial through the nearest samples, along the last axis."""
    first = np.clip(np.searchsorted(x, points) - _NEIGHBOURS // 2, 0, len(x) - _NEIGHBOURS)
    nodes = [x[first + k] for k in range(_NEIGHBOURS)]
    result = np.zeros((*values.shape[:-1], len(points)), np.complex128)
    for k, node in enumerate(nodes):
        weights = np.prod([(points - other) / (node - other) for j, other in enumerate(nodes) if j != k], axis=0)
        result += weights * values[..., first + k]
    return result


def _mode_of(key: object) -> tuple[int, int]:
    """Takes (2, 2), "2,2" and "2_2" alike."""
    numbers = re.findall(r"-?\d+", ",".join(map(str, key)) if isinstance(key, tuple) else str(key))
    if len(numbers) != 2:
        raise ValueError(f"{key!r} does not name a mode (l, m)")
    return int(numbers[0]), int(numbers[1])


def modes_on(times: Reals, own_times: ArrayLike, given: Mapping[object, ArrayLike]) -> dict[str, Complexes]:
    """The modes of m >= 0 by their datasets' names. They are interpolated in a frame that turns with the orbit."""
    own = np.asarray(own_times, np.float64)
    modes = {_mode_of(key): np.asarray(mode, np.complex128) for key, mode in given.items()}
    modes = {(ell, m): mode for (ell, m), mode in modes.items() if m >= 0}
    if (2, 2) not in modes or any(mode.shape != own.shape for mode in modes.values()):
        raise ValueError("the modes must include (2, 2), and each be as long as the times")
    names, values = [f"modes/{ell}_{m}" for ell, m in modes], np.array(list(modes.values()))
    if np.array_equal(own, times):
        return dict(zip(names, values, strict=True))
    amplitude = np.abs(modes[2, 2])
    if own[0] > times[0] or (own[-1] < times[-1] and amplitude[-1] > _FADED * amplitude.max()):
        raise ValueError(f"the modes span t = {own[0]:g} to {own[-1]:g} M, short of {times[0]:g} to {times[-1]:g}")
    phase = np.unwrap(np.angle(modes[2, 2]))
    inside = times[times <= own[-1]]
    orders = np.array([[m / 2] for _, m in modes])
    slow = interpolated(own, values * np.exp(-1j * orders * phase), inside)
    moved = slow * np.exp(1j * orders * interpolated(own, phase.astype(np.complex128), inside).real)
    return dict(zip(names, np.pad(moved, ((0, 0), (0, len(times) - len(inside)))), strict=True))

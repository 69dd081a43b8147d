"""Python's arguments, as the engine takes them."""

import os
import re
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, TypeAlias, TypedDict

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import GwsurError

Binaries: TypeAlias = Mapping[str, ArrayLike] | NDArray[np.void]
"""Columns by name, each a number or one value a row; or a structured array."""

PathLike: TypeAlias = str | os.PathLike[str]


class CallOptions(TypedDict, total=False):
    strict: bool


class Shaping(TypedDict, total=False):
    taper: float
    modes: Sequence[tuple[int, int]]


class SpectrumShaping(Shaping, total=False):
    sample_rate: float
    end_at_isco: bool


class FrequencyGrid(CallOptions, total=False):
    """`delta_f` and `f_max`, or `frequencies`."""

    delta_f: float
    f_max: float
    frequencies: ArrayLike


class TimeGrid(CallOptions, total=False):
    """The grid is `start`, `delta_t` and `length`; or `times`; or `delta_t` alone."""

    start: float
    delta_t: float
    length: int
    times: ArrayLike


class TimeArguments(TimeGrid, Shaping, total=False):
    pass


class FrequencyArguments(FrequencyGrid, SpectrumShaping, total=False):
    band_start: float


class EitherArguments(TimeArguments, FrequencyArguments, total=False):
    pass


_GRID_KEYS = ("start", "deltaT", "length", "times", "deltaF", "fMax", "frequencies")


@cache
def camel_case(name: str) -> str:
    return re.sub("_([a-z])", lambda found: found[1].upper(), name)


def absolute(path: PathLike | None) -> str | None:
    return None if path is None else os.path.abspath(path)


def real(name: str, values: object, max_dimensions: int = 1) -> NDArray[np.float64]:
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise GwsurError("invalid-argument", f"{name} is not an array of numbers: {error}") from error
    if array.dtype.kind not in "fiu":
        raise GwsurError("invalid-argument", f"{name} must hold real numbers, not {array.dtype}.")
    if array.ndim > max_dimensions:
        raise GwsurError("invalid-argument", f"{name} has too many dimensions: its shape is {array.shape}.")
    return array.astype(np.float64, copy=False)


def interleaved(name: str, values: ArrayLike) -> NDArray[np.float64]:
    array = np.asarray(values)
    if array.dtype.kind != "c" or array.ndim != 1:
        found = f"{array.dtype} of shape {array.shape}"
        raise GwsurError("invalid-data", f"{name} must be a complex array with one value a bin, not {found}.")
    return np.ascontiguousarray(array, np.complex128).view(np.float64)


def column_names(table: Any) -> Sequence[str] | None:
    """The names in a mapping, a data frame or a structured array."""
    return list(table.keys()) if hasattr(table, "keys") else getattr(getattr(table, "dtype", None), "names", None)


def columns(binaries: Any, names: Sequence[str] | None = None) -> dict[str, NDArray[np.float64]]:
    present = column_names(binaries)
    if present is None:
        kind = type(binaries).__name__
        raise GwsurError("invalid-argument", f"Binaries must be a dict or a structured array, not this {kind}.")
    if missing := [name for name in names or () if name not in present]:
        raise GwsurError("invalid-argument", f"The samples lack {', '.join(missing)}.")
    return {name: real(name, binaries[name]) for name in names or present}


def sendable(binaries: Any) -> Mapping[str, object]:
    """`columns`, but a plain number need not become an array only to be sent as a number."""
    if type(binaries) is not dict:
        return columns(binaries)
    return {name: value if type(value) is float else real(name, value) for name, value in binaries.items()}


def options(arguments: Mapping[str, object]) -> dict[str, object]:
    named = {camel_case(name): value for name, value in arguments.items()}
    if isinstance(modes := named.get("modes"), np.ndarray):
        named["modes"] = modes.tolist()
    return named


def grid_and_options(arguments: Mapping[str, object]) -> list[object]:
    rest = options(arguments)
    return [{key: real(key, rest.pop(key)) for key in _GRID_KEYS if rest.get(key) is not None}, rest]

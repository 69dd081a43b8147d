"""The options that several tasks share."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple, Protocol, TypeAlias, TypedDict

from numpy.typing import ArrayLike

from .._arguments import Binaries, PathLike
from ..data import NoiseCurve, Strain
from ..model import Model

File: TypeAlias = PathLike | bytes
"""A path, or a file's content."""


class DataFrame(Protocol):
    def keys(self) -> Any: ...
    def __getitem__(self, name: str, /) -> Any: ...


Table: TypeAlias = File | Binaries | DataFrame | Sequence[Mapping[str, float | str]]
"""A file of parameters, its columns, or its rows."""

StrainSource: TypeAlias = File | Strain
GivenStrain: TypeAlias = Mapping[str, StrainSource | Sequence[StrainSource]] | Sequence[StrainSource]
"""By detector, with a list where one has several. In a plain list, each source says which detector it is from."""


class AsdTable(TypedDict):
    frequencies: ArrayLike
    asd: ArrayLike


class Cosmology(NamedTuple):
    """A flat universe. The Hubble constant is in km/s/Mpc."""

    hubble_constant: float
    omega_matter: float


class ModelOptions(TypedDict, total=False):
    model: str | Model
    model_file: File


class ReadingOptions(TypedDict, total=False):
    """What a table leaves open."""

    table: str
    column: Mapping[str, str]
    ignore_column: Sequence[str]
    header: Sequence[str]
    decimal_mark: Literal["point", "comma"]
    lenient: bool
    cosmology: Cosmology


class BinaryOptions(TypedDict, total=False):
    """One binary's parameters. Any other that a model declares is taken too."""

    mass1: float
    mass2: float
    spin1x: float
    spin1y: float
    spin1z: float
    spin2x: float
    spin2y: float
    spin2z: float
    lambda1: float
    lambda2: float
    distance: float
    inclination: float
    phi_ref: float
    f_low: float
    f_ref: float


class SimulationFileOptions(TypedDict, total=False):
    """Those of `Engine.load_simulation`."""

    binary: Mapping[str, float]
    radius: float | Literal["extrapolate"]
    cutoff: float
    junk: float


class CurveOptions(TypedDict, total=False):
    """The one noise curve of a task that has no detectors."""

    psd: File | NoiseCurve
    asd: File | AsdTable
    psd_column: str | int
    f_low: float


class DetectorOptions(TypedDict, total=False):
    """Each is by detector."""

    channel: Mapping[str, str]
    psd: Mapping[str, File | NoiseCurve]
    asd: Mapping[str, File | AsdTable]
    psd_column: Mapping[str, str | int]

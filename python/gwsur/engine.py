"""The engine: one Node process."""

from collections.abc import Mapping
from typing import Any, Literal, Self

from ._arguments import PathLike, absolute, options
from ._data_calls import DataCalls
from ._link import Link
from .model import Model
from .simulation import Simulation


class Engine(DataCalls):
    """Starts the engine, which runs until `close`, until nothing refers to it, or until Python ends.

    `settings` are those of docs/configuration.md in snake case, such as `backend`, `precision`, `threads` and
    `require_hardware`. `dist` is the `dist` folder of a built clone, in place of the engine that the package
    carries.
    """

    def __init__(self, *, dist: PathLike | None = None, **settings: object) -> None:
        self._link = Link(absolute(dist), options(settings))
        self._link.connection()

    @property
    def info(self) -> dict[str, Any]:
        """The backend in use, its precision, its threads or adapter, and the reason for the choice."""
        return dict(self._link.request({"call": "info"}))

    def load(self, name: str, *, file: PathLike | None = None) -> Model:
        """A model by name. `file` is its HDF5 file, in place of the store's."""
        model = Model(self._link, name, absolute(file))
        _ = model.info  # Asking loads the model, so that a bad name or file fails here.
        return model

    def load_simulation(
        self,
        path: PathLike,
        *,
        binary: Mapping[str, float] | None = None,
        radius: float | Literal["extrapolate"] | None = None,
        cutoff: float | None = None,
        junk: float | None = None,
    ) -> Simulation:
        """A numerical-relativity waveform from a file or a folder. docs/simulations.md describes the options."""
        given = {"binary": binary and dict(binary), "radius": radius, "cutoff": cutoff, "junk": junk}
        chosen = {name: value for name, value in given.items() if value is not None}
        return Simulation(self._link, absolute(path), chosen)

    def close(self) -> None:
        self._link.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

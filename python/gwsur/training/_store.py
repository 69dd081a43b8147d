"""A set's file, and the folder beside it that keeps each finished row until the file is whole."""

import hashlib
import json
import os
from collections.abc import Mapping
from pathlib import Path

import h5py  # type: ignore[import-untyped]
import numpy as np

from ..errors import GwsurError
from ._grids import INSPIRAL_FREQUENCIES, USUAL_FREQUENCIES, Complexes, Reals

Row = dict[str, Complexes]

FORMAT_VERSION = 1


def _digest(grid: Reals) -> str:
    return hashlib.sha256(grid.tobytes()).hexdigest()


class Store:
    """`request` and `grid` are all that decides a row, but for the function. A path has one open store at most."""

    def __init__(self, path: Path, request: Mapping[str, object], grid: Reals) -> None:
        self.path = path
        self.folder = path.with_name(f"{path.name}.rows")
        self.grid = grid
        self._asked = {"version": FORMAT_VERSION, **request}
        self._record = self.folder / "request.json"
        self._in_file: dict[int, int] = {}
        self._lock = self._take_lock()
        try:
            if path.exists():
                self._read_index()
            if self._rows_in_folder() and self._record.exists():
                self._check(self._record.read_text(), self.folder)
            else:
                self._record.with_suffix(".partial").write_text(self._request())
                self._record.with_suffix(".partial").replace(self._record)
        except BaseException:
            self.close()
            raise

    def _take_lock(self) -> h5py.File:
        """HDF5 locks a file while it is open for writing, on every system, and a process that dies lets go of it."""
        try:
            self.folder.mkdir(exist_ok=True)
            return h5py.File(self.folder / "lock.partial", "w")
        except BlockingIOError as error:
            raise GwsurError("output-file", f"Another process is sampling into {self.path}.") from error
        except OSError as error:
            raise GwsurError("output-file", f"Cannot write {self.path}: {error}.") from error

    def _request(self) -> str:
        return json.dumps({**self._asked, "grid": _digest(self.grid)})

    def _check(self, stored: str, where: Path) -> None:
        try:
            theirs = json.loads(stored)
            # A set that was begun on the usual frequencies while they ended sooner goes on with those.
            if np.array_equal(self.grid, USUAL_FREQUENCIES) and theirs.get("grid") == _digest(INSPIRAL_FREQUENCIES):
                self.grid = INSPIRAL_FREQUENCIES
            differing = [name for name, value in json.loads(self._request()).items() if theirs.get(name) != value]
        except (ValueError, AttributeError):
            differing = ["origin"]
        if differing:
            problem = f"{where} exists, with another {' and '.join(differing)}"
            raise GwsurError("output-file", f"{problem}. Give another path, or delete it.")

    def _read_index(self) -> None:
        if not h5py.is_hdf5(self.path):
            self._check("", self.path)
        with h5py.File(self.path) as file:
            self._check(file.attrs.get("request", ""), self.path)
            self._in_file = {int(index): place for place, index in enumerate(file["index"])}

    def _rows_in_folder(self) -> list[Path]:
        return list(self.folder.glob("[0-9]*.npz"))

    def places(self) -> list[Path]:
        """Those of the file and the folder that hold rows."""
        return [place for place, rows in [(self.path, self._in_file), (self.folder, self._rows_in_folder())] if rows]

    def _row_path(self, index: int) -> Path:
        return self.folder / f"{index}.npz"

    def finished(self) -> set[int]:
        return {*self._in_file, *(int(path.stem) for path in self._rows_in_folder())}

    def keep(self, index: int, row: Row) -> None:
        partial = self.folder / f"{index}.partial"
        with partial.open("wb") as file:
            np.savez(file, names=list(row), values=list(row.values()))
            file.flush()
            os.fsync(file.fileno())
        partial.replace(self._row_path(index))

    def _row(self, index: int, earlier: h5py.File | None) -> Row:
        if earlier and index in self._in_file:
            names = [f"modes/{name}" for name in earlier["modes"]] if "modes" in earlier else ["spectrum"]
            return {name: earlier[name][self._in_file[index]] for name in names}
        with np.load(self._row_path(index)) as kept:
            return dict(zip(map(str, kept["names"]), kept["values"], strict=True))

    def row(self, index: int) -> Row:
        if index not in self._in_file:
            return self._row(index, None)
        with h5py.File(self.path) as earlier:
            return self._row(index, earlier)

    def write(self, binaries: Mapping[int, Mapping[str, float]], grid_name: str, texts: Mapping[str, str]) -> None:
        """Moves the folder's rows into the set."""
        partial, earlier = self.folder / "set.partial", h5py.File(self.path) if self._in_file else None
        try:
            with h5py.File(partial, "w") as file:
                file.attrs.update({"request": self._request(), **texts})
                file["index"], file[grid_name] = list(binaries), self.grid
                first = next(iter(binaries))
                for name in binaries[first]:
                    file[f"parameters/{name}"] = [binary[name] for binary in binaries.values()]
                shape = (len(binaries), len(self.grid))
                datasets = {name: file.create_dataset(name, shape, complex) for name in self._row(first, earlier)}
                for place, index in enumerate(binaries):
                    row = self._row(index, earlier)
                    if row.keys() != datasets.keys():
                        problem = f"Rows {first} and {index} have different modes: {sorted(datasets)}, {sorted(row)}."
                        raise GwsurError("invalid-data", problem)
                    for name, values in row.items():
                        datasets[name][place] = values
        finally:
            if earlier:
                earlier.close()
        with partial.open("r+b") as written:
            os.fsync(written.fileno())
        partial.replace(self.path)
        for path in self._rows_in_folder():
            path.unlink()

    def close(self) -> None:
        """Removes the folder unless it holds rows, but for anything else that was put there."""
        self._lock.close()
        if self._rows_in_folder():
            return
        for path in [*self.folder.glob("*.partial"), self._record]:
            path.unlink(missing_ok=True)
        if not any(self.folder.iterdir()):
            self.folder.rmdir()

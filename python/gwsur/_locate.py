"""Finds the command that starts the engine."""

import os
import shutil
from pathlib import Path

from .errors import GwsurError

_PACKAGE = Path(__file__).resolve().parent
_ENTRY = Path("cli", "main.js")


def _run_with_node(entry: Path) -> list[str]:
    node = shutil.which("node")
    if node is None:
        raise GwsurError("engine-not-found", "The engine needs Node 20 or later, but there is no `node` on PATH.")
    return [node, str(entry)]


def find_command(dist: str | None) -> list[str]:
    if dist is not None:
        if not (dist / _ENTRY).is_file():
            raise GwsurError("engine-not-found", f"There is no {dist / _ENTRY}. Run `npm ci` in the clone to build it.")
        return _run_with_node(dist / _ENTRY)
    # setup.py writes the record. Without one, the package is running from the clone.
    record = _PACKAGE / "dist-path.txt"
    entry = (Path(os.fsdecode(record.read_bytes())) if record.is_file() else _PACKAGE.parents[1] / "dist") / _ENTRY
    if entry.is_file():
        return _run_with_node(entry)
    if installed := shutil.which("gwsur"):
        return [installed]
    raise GwsurError(
        "engine-not-found",
        f"There is no {entry}, and no `gwsur` on PATH. Run `npm ci` in the clone, or pass Engine(dist=...).",
    )

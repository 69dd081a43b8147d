"""Messages on a pipe. src/cli/serve/frames.ts describes the format."""

import json
import math
import os
import struct
from collections.abc import Mapping
from io import FileIO
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import GwsurError

_SIZE = struct.Struct("<I")
_MAX_HEADER_BYTES = 2**28


def encode(message: Mapping[str, object]) -> bytes:
    arrays: list[NDArray[np.float64]] = []

    def plain(value: object) -> object:
        if isinstance(value, np.ndarray) and value.ndim > 0:
            arrays.append(np.ascontiguousarray(value, np.float64))
            return {"$array": len(arrays) - 1}
        if isinstance(value, np.ndarray | np.generic):
            value = value.item()
        if isinstance(value, float) and not math.isfinite(value):
            return {"$number": json.dumps(value)}
        if isinstance(value, str | int | float | None):
            return value
        if isinstance(value, Mapping):
            return {key: plain(item) for key, item in value.items() if item is not None}
        if isinstance(value, list | tuple):
            return [plain(item) for item in value]
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        raise GwsurError("invalid-argument", f"The engine cannot take {value!r}.")

    body = plain(message)
    header = json.dumps({"arrays": [("float64", array.size) for array in arrays], "body": body}).encode()
    return b"".join([_SIZE.pack(len(header)), header, *(array.data for array in arrays)])


def write(pipe: FileIO, frame: bytes) -> None:
    rest = memoryview(frame)
    while rest:
        rest = rest[pipe.write(rest) :]


def _read_array(pipe: FileIO, dtype: str, length: int) -> NDArray[Any]:
    array = np.empty(length, dtype)
    rest = array.view(np.uint8).data
    while rest:
        count = pipe.readinto(rest)
        if not count:
            raise EOFError
        rest = rest[count:]
    return array


def read(pipe: FileIO) -> Any:
    (size,) = _SIZE.unpack(_read_array(pipe, "uint8", _SIZE.size).data)
    if size > _MAX_HEADER_BYTES:
        raise ValueError("its output is not a frame")
    header = json.loads(_read_array(pipe, "uint8", size).tobytes())
    arrays = [_read_array(pipe, dtype, length) for dtype, length in header["arrays"]]

    def restore(value: Any) -> Any:
        if isinstance(value, list):
            return [restore(item) for item in value]
        if not isinstance(value, dict):
            return value
        if "$array" in value:
            return arrays[value["$array"]]
        if "$number" in value:
            return float(value["$number"])
        return {key: restore(item) for key, item in value.items()}

    return restore(header["body"])

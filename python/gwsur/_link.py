"""An engine's settings, and the process that serves them now."""

import json
import os
import weakref
from collections.abc import Mapping
from functools import cache
from typing import Any

from ._connection import LOCK, Connection
from ._locate import find_command
from .errors import GwsurError


class Link:
    """Starts a process when it has none: at first, after a fork, and after the last one died."""

    def __init__(self, dist: str | None, settings: Mapping[str, object]) -> None:
        self._dist = dist
        self._settings = settings
        self._connection: Connection | None = None
        self._closed = False

    def connection(self) -> Connection:
        with LOCK:
            if self._closed:
                raise GwsurError("closed", "The engine is closed.")
            if self._connection is None or self._connection.failure:
                connection = Connection(find_command(self._dist))
                close = weakref.finalize(self, connection.close)
                try:
                    connection.request({"call": "open", "options": self._settings})
                except BaseException:
                    close()
                    raise
                self._connection = connection
            return self._connection

    def request(self, message: Mapping[str, object]) -> Any:
        return self.connection().request(message)

    def close(self) -> None:
        with LOCK:
            self._closed = True
        if self._connection:
            self._connection.close()

    def __reduce__(self) -> tuple[object, ...]:
        return shared_link, (self._dist, self._settings)


class _SharedLink(Link):
    def close(self) -> None:
        """Others hold this link too, so its process lasts as long as Python's."""


@cache
def _shared(dist: str | None, settings: str) -> Link:
    return _SharedLink(dist, json.loads(settings))


def shared_link(dist: str | None, settings: Mapping[str, object]) -> Link:
    """One link for equal settings: a pool unpickles its function for every task, and must not start Node each time."""
    with LOCK:
        return _shared(dist, json.dumps(settings, sort_keys=True, default=os.fspath))

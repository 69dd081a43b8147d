"""What the package raises."""


class GwsurError(Exception):
    """A call that is wrong as a whole. `code` is stable, and is the engine's own where the engine refused."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return self.message

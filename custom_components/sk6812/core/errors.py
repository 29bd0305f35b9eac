"""The errors that the driver raises. Each message names a cause and a cure."""


class Sk6812Error(Exception):
    """Something that a person can put right; the message says how."""


class ConfigError(Sk6812Error, ValueError):
    """A setting or a command holds a value that cannot be used."""

    def __init__(self, message: str, key: str | None = None) -> None:
        super().__init__(message)
        self.key = key
        """The setting at fault, where there is just one."""


class OutputError(Sk6812Error):
    """An output cannot be opened or has failed."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code
        """The kind of fault, as a stable word that a host can translate."""


class UnreachableError(Sk6812Error):
    """A strip on another machine does not answer."""

"""What a stream can be blamed for. A wrong argument is a ValueError or a TypeError, and a failing file an OSError."""


class Error(RuntimeError):
    """A stream cannot be decoded. The message names the cause."""

    __module__ = "sone"


class InvalidDataError(Error):
    """The stream is damaged, cut short, or not audio."""

    __module__ = "sone"


class UnsupportedError(Error):
    """The stream is valid, but uses something that sone lacks or passes one of its limits."""

    __module__ = "sone"


class DamageWarning(UserWarning):
    """Part of a stream was concealed, skipped or missing. With ``strict=True`` that is an `InvalidDataError`."""

    __module__ = "sone"

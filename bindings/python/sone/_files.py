"""Paths and binary file objects, as the decoder's input and the encoder's output."""
import contextlib
import io
import os
import shutil
import sys
import uuid
from collections.abc import Iterator
from typing import Any, BinaryIO, Protocol, TypeAlias, TypeGuard

Path: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes]


class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


class Writable(Protocol):
    def write(self, data: bytes, /) -> object: ...


def is_path(file: object) -> TypeGuard[Path]:
    return isinstance(file, (str, bytes, os.PathLike))


def name_of(file: object) -> str:
    """Empty if the file has no name."""
    name = file if is_path(file) else getattr(file, "name", None)
    return os.fsdecode(name) if is_path(name) else ""


def can_seek(file: object) -> bool:
    seekable = getattr(file, "seekable", None)
    return bool(seekable()) if seekable else hasattr(file, "seek") and hasattr(file, "tell")


def open_input(file: Path | Readable) -> contextlib.AbstractContextManager[Any]:
    """A file object is left open."""
    if isinstance(file, bytes) and b"\0" in file:
        raise TypeError("bytes are taken for a path; for a stream in memory use sone.decode() or io.BytesIO")
    return open(file, "rb") if is_path(file) else _borrow(file, "read")


def open_output(file: Path | Writable) -> contextlib.AbstractContextManager[Any]:
    """A file object is left open. A path gets its file when the context ends, unless by an exception."""
    if not is_path(file):
        return _borrow(file, "write")
    path = os.fsdecode(file)
    is_pipe_or_device = os.path.exists(path) and not os.path.isfile(path)
    if is_pipe_or_device or path.startswith(("/dev/stdout", "/dev/fd/", "/proc/")):
        return open(path, "wb")
    return _replacing(os.path.realpath(path))


class Source:
    """A file object for the decoder, whose stream begins where the file stands."""

    def __init__(self, file: Any) -> None:
        self._file = file
        self.size: int | None = None
        if can_seek(file):
            self._start = file.tell()
            file.seek(0, os.SEEK_END)
            self.size = max(0, file.tell() - self._start)
            self.seek(0)

    def read(self, size: int) -> bytes:
        # From a pipe or a socket, read() would wait for all that is asked for.
        is_buffered_stream = self.size is None and isinstance(self._file, io.BufferedReader)
        data = self._file.read1(size) if is_buffered_stream else self._file.read(size)
        if not isinstance(data, (bytes, bytearray, memoryview)):
            raise TypeError(f"the file must be binary and blocking, but its read() gave {type(data).__name__}")
        return bytes(data)

    def seek(self, offset: int) -> None:
        self._file.seek(self._start + offset)


class Sink:
    """A file object for the encoder, whose stream begins where the file stands."""

    def __init__(self, file: Any) -> None:
        self._file = file
        self.can_overwrite = can_seek(file) and not _only_appends(file)
        self._start = file.tell() if self.can_overwrite else 0

    def write(self, data: bytes) -> None:
        while data:
            written = self._file.write(data)
            if not isinstance(self._file, io.RawIOBase):  # only those may take a part
                return
            if not written:
                raise BlockingIOError("the file must be blocking, but its write() took nothing")
            data = data[written:]

    def overwrite(self, offset: int, data: bytes) -> None:
        end = self._file.tell()
        self._file.seek(self._start + offset)
        self.write(data)
        self._file.seek(end)


def _only_appends(file: Any) -> bool:
    """Such a file can seek, but writes at its end all the same. After a shell's >>, only the system knows that."""
    if sys.platform != "win32" and isinstance(file, (io.FileIO, io.BufferedWriter)):
        import fcntl
        with contextlib.suppress(io.UnsupportedOperation):
            return bool(fcntl.fcntl(file.fileno(), fcntl.F_GETFL) & os.O_APPEND)
    return "a" in str(getattr(file, "mode", ""))


def _borrow(file: object, method: str) -> contextlib.AbstractContextManager[Any]:
    if isinstance(file, io.TextIOBase) or not hasattr(file, method):
        raise TypeError(f"file must be a path or a binary file object with {method}(), not {type(file).__name__}")
    return contextlib.nullcontext(file)


@contextlib.contextmanager
def _replacing(path: str) -> Iterator[BinaryIO]:
    """Writes a file that takes the place of `path` once it is whole."""
    folder = os.path.dirname(path)
    temporary = os.path.join(folder, f".sone-{uuid.uuid4().hex}.part")
    if os.path.exists(path):
        open(path, "ab").close()  # renaming would pass over the file's own protection
    try:
        nameless = _open_nameless(folder)
        with nameless or _create(temporary, reported_as=path) as file:
            yield file
            file.flush()
            if nameless:
                _give_name(nameless, temporary)
        with contextlib.suppress(OSError):  # there may be no old file, or no modes on this file system
            shutil.copymode(path, temporary)
        os.replace(temporary, path)
    except BaseException:
        with contextlib.suppress(OSError):
            os.unlink(temporary)
        raise


def _create(path: str, reported_as: str) -> BinaryIO:
    try:
        return open(path, "xb")
    except OSError as error:
        raise OSError(error.errno, error.strerror, reported_as) from None


def _open_nameless(folder: str) -> BinaryIO | None:
    """A file that vanishes even if the process is killed. Only Linux has them, and not on every file system."""
    if hasattr(os, "O_TMPFILE") and os.path.isdir("/proc/self/fd"):
        with contextlib.suppress(OSError):
            return open(os.open(folder, os.O_TMPFILE | os.O_WRONLY, 0o666), "wb")
    return None


def _give_name(file: BinaryIO, path: str) -> None:
    # Python follows the link only if it is given a folder's descriptor, which an absolute path then makes it ignore.
    os.link(f"/proc/self/fd/{file.fileno()}", path, src_dir_fd=file.fileno(), follow_symlinks=True)

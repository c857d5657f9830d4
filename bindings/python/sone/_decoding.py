"""Streams to arrays: from a file or from memory, whole or block by block."""
import contextlib
import dataclasses
import io
import sys
import threading
import warnings
from collections.abc import Iterator
from typing import Self, TypeAlias, Unpack

import numpy as np
from numpy.typing import DTypeLike

from . import _arrays, _files, _native, _options
from ._arrays import Audio
from ._errors import DamageWarning, Error, UnsupportedError
from ._options import DecoderOptions

File: TypeAlias = _files.Path | _files.Readable
Bytes: TypeAlias = bytes | bytearray | memoryview

#: More frames than any stream has, and few enough that sums of them fit in 64 bits.
_ALL = 1 << 60


@dataclasses.dataclass(frozen=True)
class Info:
    """What a stream holds."""

    samplerate: int
    channels: int  #: At the start: a broadcast may gain more.
    frames: int  #: As many as `read` returns.
    codec: str  #: Such as "aac", "he-aac" or "mp3".
    container: str  #: "mp4", "adts", "adif", "latm", or "mpa" for MPEG audio.
    bitrate: int | None  #: The average in bit/s, if the stream tells it.
    channel_mask: int  #: The speakers, as in WAVE_FORMAT_EXTENSIBLE; 0 if they are not known.

    @property
    def duration(self) -> float:
        """In seconds."""
        return self.frames / self.samplerate


def read(file: File, frames: int = -1, start: int = 0, stop: int | None = None, dtype: DTypeLike = "float64",
         always_2d: bool = False, fill_value: float | None = None,
         **options: Unpack[DecoderOptions]) -> tuple[Audio, int]:
    """Decode a file of MPEG audio or AAC, whose format is told by its content.

    Args:
        file: A path, or a binary file object. One that cannot seek works too, except with a negative start or stop.
        frames: How many to read; all that there are, if it is negative.
        start, stop: Frames, as in a slice: negative ones count from the end. What precedes the start is not decoded.
        dtype: float64, float32, int32 or int16. The decoder works in float32. Floats keep any peaks above full scale,
            and integers are clipped.
        always_2d: Return mono as (frames, 1) and not as (frames,).
        fill_value: Pad the audio with this if the file has fewer than `frames`.
        **options: Those of `DecoderOptions`, such as ``downmix="mono"``.

    Returns:
        The audio as frames by channels, and its sample rate in Hz.

    Raises:
        InvalidDataError, UnsupportedError: Nothing can be decoded. Lesser damage gives a `DamageWarning`.
        OSError: The file cannot be read.
    """
    frames = _frame_number("frames", frames)
    if frames >= 0 and stop is not None:
        raise TypeError("give either frames or stop, not both")
    start, stop = _frame_number("start", start), _ALL if stop is None else _frame_number("stop", stop)
    with Reader(file, **options) as reader:
        if start < 0 or stop < 0:
            start, stop, _ = slice(start, stop).indices(reader.frames)
        reader.seek(start)
        audio = reader.read(frames if frames >= 0 else max(0, stop - start), dtype, always_2d)
    if fill_value is not None and len(audio) < frames:
        padding = np.full((frames - len(audio), *audio.shape[1:]), fill_value, audio.dtype)
        audio = np.concatenate([audio, padding])
    return audio, reader.samplerate


def decode(data: Bytes, dtype: DTypeLike = "float64", always_2d: bool = False,
           **options: Unpack[DecoderOptions]) -> tuple[Audio, int]:
    """Like `read`, for a whole stream in memory."""
    return read(io.BytesIO(_as_bytes(data)), dtype=dtype, always_2d=always_2d, **options)


def info(file: File, **options: Unpack[DecoderOptions]) -> Info:
    """Describe a file. It is decoded only if it does not state its length truly, or cannot seek."""
    with Reader(file, **options) as reader:
        return reader._describe()


class Reader:
    """Reads a file block by block, and seeks in it. The arguments are those of `read`.

    Use it in a ``with`` statement, or call `close`.
    """

    def __init__(self, file: File, **options: Unpack[DecoderOptions]) -> None:
        config = _options.decoder_config(options)
        self._lock = threading.RLock()
        self._position = 0
        self._frames: int | None = None
        self._has_warned = False
        with contextlib.ExitStack() as resources:
            source = _files.Source(resources.enter_context(_files.open_input(file)))
            self._name = _files.name_of(file)
            with _naming_errors(self._name):
                reader = _native.FileReader(source.read, source.seek, source.size, config)
            self._resources = resources.pop_all()
        self._reader: _native.FileReader | None = reader
        self._can_seek = source.size is not None
        self._info = reader.info()
        self._format = self._info.format

    @property
    def samplerate(self) -> int:
        """In Hz."""
        return self._info.format.samplerate

    @property
    def channels(self) -> int:
        """The most that the stream has had so far. Parts with fewer are widened to this."""
        return self._format.channels

    @property
    def frames(self) -> int:
        """The exact length, which is found on first use. The file must be able to seek."""
        with self._using() as reader:
            if self._frames is None:
                if not self._can_seek:
                    raise io.UnsupportedOperation("the file cannot seek, so its length cannot be told ahead")
                try:
                    self._frames = _find_length(reader)
                finally:
                    reader.seek(self._position)
            return self._frames

    def tell(self) -> int:
        """The number of the next frame."""
        return self._position

    def seek(self, frame: int) -> None:
        """Go to exactly this frame, counted from the start. A file that cannot seek can only go forward."""
        frame = _options.whole_number("frame", frame, 0, _ALL)
        with self._using() as reader:
            if self._can_seek:
                reader.seek(frame)
            elif frame < self._position:
                raise io.UnsupportedOperation("the file cannot seek backwards")
            while not self._can_seek and self._position < frame:
                if len(self.read(min(frame - self._position, _arrays.STEP_FRAMES), "float32")) == 0:
                    break
            self._position = frame

    def read(self, frames: int = -1, dtype: DTypeLike = "float64", always_2d: bool = False) -> Audio:
        """Return the next frames: fewer only at the end, and all that are left if `frames` is negative."""
        sample_type = _arrays.output_dtype(dtype)
        frames = _frame_number("frames", frames)
        with self._using() as reader:
            stop = self._position + frames if frames >= 0 else _ALL
            runs = []
            while self._position < stop and (format := reader.peek()):
                self._admit(format)
                stated_left = (self._info.stated_frames or 0) - self._position
                expected = stated_left if stated_left > 0 else _ALL
                runs.append(_arrays.read_run(reader, format, sample_type, stop - self._position, expected))
                self._position += len(runs[-1].audio)
            audio = _arrays.join_runs(runs, self._format, sample_type)
            self._has_warned = self._has_warned or _warn_of_damage(reader.damage(), self._name)
        return _arrays.shaped(audio, always_2d)

    def blocks(self, frames: int, dtype: DTypeLike = "float64", always_2d: bool = False) -> Iterator[Audio]:
        """Yield the rest of the audio in blocks of so many frames. The last may be shorter."""
        frames = _options.whole_number("frames", frames, 1, _ALL)
        while len(block := self.read(frames, dtype, always_2d)) > 0:
            yield block

    def close(self) -> None:
        """Free the decoder. A file object is left open."""
        with self._lock:
            self._reader = None
            self._resources.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @contextlib.contextmanager
    def _using(self) -> Iterator[_native.FileReader]:
        with self._lock, _naming_errors(self._name):
            if self._reader is None:
                raise ValueError("the reader is closed")
            yield self._reader

    def _admit(self, format: _native.Format) -> None:
        if format.samplerate != self.samplerate:
            raise UnsupportedError(f"the sample rate changes from {self.samplerate} to {format.samplerate} Hz by frame "
                                   f"{self._position}; sone.Decoder gives each part with its own")
        if format.channels > self._format.channels:
            self._format = format

    def _describe(self) -> Info:
        with self._using() as reader:
            frames = _find_length(reader) if self._can_seek else _count_rest(reader)
            _warn_of_damage(reader.damage(), self._name)
        return Info(self.samplerate, self.channels, frames, self._info.codec, self._info.container,
                    self._info.bitrate_bps or None, self._format.channel_mask)


class Decoder:
    """Decodes bytes that arrive in pieces of any size, as from a socket. The arguments are those of `read`.

    Its methods return a list of (audio, samplerate), with one entry for each stretch of one format. So the list is
    empty while more bytes are needed, and longer than one only where a stream changes its rate or channels.
    """

    def __init__(self, dtype: DTypeLike = "float64", always_2d: bool = False,
                 **options: Unpack[DecoderOptions]) -> None:
        self._dtype = _arrays.output_dtype(dtype)
        self._always_2d = always_2d
        self._lock = threading.Lock()
        self._has_warned = False
        self._reader = _native.StreamReader(_options.decoder_config(options))

    def decode(self, data: Bytes) -> list[tuple[Audio, int]]:
        """Take the next bytes, and return the audio that they complete."""
        with self._lock:
            self._reader.write(_as_bytes(data))
            return self._take_audio()

    def flush(self) -> list[tuple[Audio, int]]:
        """End the stream, and return the rest of its audio."""
        with self._lock:
            self._reader.flush()
            return self._take_audio()

    def _take_audio(self) -> list[tuple[Audio, int]]:
        parts = []
        while format := self._reader.peek():
            run = _arrays.read_run(self._reader, format, self._dtype, _ALL, expected=_arrays.BLOCK_FRAMES)
            parts.append((_arrays.shaped(run.audio, self._always_2d), run.format.samplerate))
        self._has_warned = self._has_warned or _warn_of_damage(self._reader.damage(), "")
        return parts


def _frame_number(name: str, value: int) -> int:
    return max(-_ALL, min(_options.whole_number(name, value, -sys.maxsize, sys.maxsize), _ALL))


def _as_bytes(data: Bytes) -> bytes:
    if isinstance(data, bytes):
        return data
    view = memoryview(data)
    if view.itemsize != 1:
        raise TypeError(f"data must be the bytes of a stream, but its items have {view.itemsize} bytes each")
    return view.tobytes()


def _count_rest(reader: _native.BlockReader) -> int:
    return sum(iter(reader.skip_block, 0))


def _find_length(reader: _native.FileReader) -> int:
    """A stated length is only a hint, since files get joined and cut. So this counts on from there, if it can."""
    for start in (max(0, (reader.info().stated_frames or 0) - 1), 0):
        reader.seek(start)
        if rest := _count_rest(reader):
            return start + rest
    return 0


@contextlib.contextmanager
def _naming_errors(name: str) -> Iterator[None]:
    try:
        yield
    except Error as error:
        if name and not str(error).startswith(repr(name)):
            error.args = (f"{name!r}: {error}",)
        raise


def _warn_of_damage(damage: _native.Damage, name: str) -> bool:
    """Whether there was any."""
    if not damage.first_cause:
        return False
    effects = {f"{damage.concealed_frames} of the codec's frames concealed": damage.concealed_frames,
               f"{damage.skipped_bytes} bytes skipped": damage.skipped_bytes,
               "cut short": damage.truncated}
    message = "; ".join([damage.first_cause.decode(errors="replace"), *filter(effects.get, effects)])
    warnings.warn(f"{name!r}: {message}" if name else message, DamageWarning, stacklevel=_depth_of_caller())
    return True


def _depth_of_caller() -> int:
    """The stack level, for a warning from this function's caller, of the first code outside the package."""
    depth, frame = 1, sys._getframe(1)
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        depth, frame = depth + 1, frame.f_back
    return depth

"""Arrays to streams: in a file or in memory, whole or block by block."""
import contextlib
import io
import threading
import warnings
from types import TracebackType
from typing import Self, Unpack

from numpy.typing import ArrayLike

from . import _arrays, _files, _native, _options
from ._options import EncoderOptions


def write(file: _files.Path | _files.Writable, data: ArrayLike, samplerate: int,
          **options: Unpack[EncoderOptions]) -> None:
    """Encode audio to a file.

    Args:
        file: A path, whose extension chooses the codec and container, or a binary file object. A path's file appears
            whole or not at all, and replaces any that is there.
        data: Of the shape (frames,) or (frames, channels), in float64, float32, int32 or int16.
        samplerate: In Hz. It must be one that the codec has: nothing is resampled.
        **options: Those of `EncoderOptions`, such as ``bitrate=128_000``.

    Raises:
        TypeError, ValueError: The shape, the dtype or a setting is wrong, or a sample is NaN or infinite.
        OSError: The file cannot be written.
    """
    audio = _arrays.as_frames(data)
    with Writer(file, samplerate, audio.shape[1], **options) as writer:
        writer.write(audio)


def encode(data: ArrayLike, samplerate: int, **options: Unpack[EncoderOptions]) -> bytes:
    """Return the bytes that `write` would put in a file. Without options they are M4A."""
    file = io.BytesIO()
    write(file, data, samplerate, **options)
    return file.getvalue()


class Writer:
    """Writes a file block by block, with the bytes that `write` gives for all of the audio.

    Use it in a ``with`` statement, or call `close`. After an exception a path is left as it was.
    """

    def __init__(self, file: _files.Path | _files.Writable, samplerate: int, channels: int,
                 **options: Unpack[EncoderOptions]) -> None:
        name = _files.name_of(file)
        names_format = _files.is_path(file) or _options.is_encoded_name(name)
        config = _options.encoder_config(samplerate, channels, options, file_name=name if names_format else "")
        self._channels = channels
        self._lock = threading.Lock()
        with contextlib.ExitStack() as output:
            self._sink = _files.Sink(output.enter_context(_files.open_output(file)))
            self._encoder: _native.Encoder | None = _native.Encoder(config, self._sink.can_overwrite)
            self._output = output.pop_all()

    def write(self, data: ArrayLike) -> None:
        """Encode any number of frames. If that fails for another reason than the shape or dtype, the writer closes."""
        audio = _frames_of(data, self._channels)
        with self._lock:
            if self._encoder is None:
                raise ValueError("the writer is closed")
            try:
                for at in range(0, len(audio), _arrays.STEP_FRAMES):
                    self._encoder.write(_arrays.to_pcm(audio[at:at + _arrays.STEP_FRAMES]))
                    self._sink.write(self._encoder.take_bytes())
            except BaseException as error:
                self._abandon(error)
                raise

    def close(self) -> None:
        """Encode what remains, and complete the file. A file object is left open."""
        with self._lock:
            encoder, self._encoder = self._encoder, None
            if encoder is None:
                return
            with self._output:
                encoder.finish()
                self._sink.write(encoder.take_bytes())
                for offset, patch in encoder.patches():
                    self._sink.overwrite(offset, patch)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, error: BaseException | None,
                 traceback: TracebackType | None) -> None:
        if error is None:
            self.close()
        else:
            self._abandon(error)

    def __del__(self) -> None:
        if getattr(self, "_encoder", None) is not None:
            warnings.warn("a sone.Writer was never closed, so its file was not completed", RuntimeWarning)

    def _abandon(self, error: BaseException) -> None:
        self._encoder = None
        self._output.__exit__(type(error), error, error.__traceback__)


class Encoder:
    """Turns blocks of audio into the bytes of a stream that is valid as it goes, as for a socket.

    AAC is in ADTS unless the options say otherwise. Bytes come some seconds behind the audio, unless ``live=True``.
    """

    def __init__(self, samplerate: int, channels: int, **options: Unpack[EncoderOptions]) -> None:
        config = _options.encoder_config(samplerate, channels, options, aac_container="adts")
        self._channels = channels
        self._lock = threading.Lock()
        self._encoder = _native.Encoder(config, can_overwrite=False)

    @property
    def delay(self) -> int:
        """How many decoded frames precede the first that went in, where the container cannot say so."""
        return self._encoder.delay

    def encode(self, data: ArrayLike) -> bytes:
        """Take any number of frames, and return the bytes that are ready. After an error, none were taken."""
        pcm = _arrays.to_pcm(_frames_of(data, self._channels))
        with self._lock:
            self._encoder.write(pcm)
            return self._encoder.take_bytes()

    def flush(self) -> bytes:
        """End the stream, and return the rest of it."""
        with self._lock:
            self._encoder.finish()
            return self._encoder.take_bytes()


def _frames_of(data: ArrayLike, channels: int) -> _arrays.Audio:
    audio = _arrays.as_frames(data)
    if audio.shape[1] != channels:
        raise ValueError(f"the stream has {channels} channels, but data has {audio.shape[1]}")
    return audio

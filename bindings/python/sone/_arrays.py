"""Between the caller's arrays and the library's PCM."""
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _native
from ._errors import UnsupportedError

Audio = NDArray[Any]

_DTYPES = ("float64", "float32", "int32", "int16")
#: A call into the library handles this many frames at most, so that Ctrl-C is heard between calls.
STEP_FRAMES = 1 << 18
#: Room for a few of a codec's frames, which is all that a piece of a live stream tends to give.
BLOCK_FRAMES = 1 << 14
#: An array starts with room for this many values at most, and grows from there. Room that is never written costs no
#: memory, but a length that a damaged header states must not be able to exhaust the address space.
_MAX_FIRST_VALUES = 1 << 26


class Run(NamedTuple):
    """Decoded audio of one format, as frames by channels."""

    audio: Audio
    format: _native.Format


def output_dtype(dtype: DTypeLike) -> np.dtype[Any]:
    result = np.dtype(dtype)
    if result not in _DTYPES:
        raise ValueError(f"dtype must be one of {', '.join(_DTYPES)}, not {result}")
    return result


def as_frames(data: ArrayLike, name: str = "data") -> Audio:
    """A view of `data` as frames by channels. Anything that might mean something else is refused."""
    audio = np.asarray(data)
    if audio.dtype.name not in _DTYPES:
        raise TypeError(f"the dtype of {name} must be one of {', '.join(_DTYPES)}, not {audio.dtype}")
    if audio.ndim == 1:
        return audio[:, np.newaxis]
    if audio.ndim != 2 or not 1 <= audio.shape[1] <= _native.MAX_CHANNELS:
        is_planar = audio.ndim == 2 and 1 <= len(audio) <= _native.MAX_CHANNELS < audio.shape[1]
        raise ValueError(f"the shape of {name} must be (frames,) or (frames, channels), with 1 to "
                         f"{_native.MAX_CHANNELS} channels, not {audio.shape}"
                         + (f"; if it is (channels, frames), pass {name}.T" if is_planar else ""))
    return audio


def to_pcm(audio: Audio) -> NDArray[np.float32]:
    """Contiguous float32 with full scale at 1. It is `audio` itself if that already is."""
    if audio.dtype.kind == "i":
        scale = np.float32(-1 / np.iinfo(audio.dtype.name).min)
        return np.multiply(audio, scale, dtype=np.float32, order="C")
    with np.errstate(over="ignore"):  # the library refuses the infinities that this makes
        return np.require(audio, np.float32, ["C_CONTIGUOUS", "ALIGNED"])


def read_run(reader: _native.BlockReader, format: _native.Format, dtype: np.dtype[Any], most: int,
             expected: int) -> Run:
    """Decodes up to `most` frames while they have `format`. There is room for `expected` before the array grows."""
    # One frame more than expected lets the end show without growing.
    audio = np.empty((min(most, expected + 1, _MAX_FIRST_VALUES // format.channels), format.channels), dtype)
    filled = 0
    while filled < most:
        if filled == len(audio):
            audio.resize((min(most, filled + max(filled // 4, BLOCK_FRAMES)), format.channels), refcheck=False)
        room = min(STEP_FRAMES, len(audio) - filled)
        frames = reader.read_into(audio[filled:filled + room], format)
        filled += frames
        if frames < room:
            break
    audio.resize((filled, format.channels), refcheck=False)
    return Run(audio, format)


def shaped(audio: Audio, always_2d: bool) -> Audio:
    return audio[:, 0] if audio.shape[1] == 1 and not always_2d else audio


def join_runs(runs: list[Run], format: _native.Format, dtype: np.dtype[Any]) -> Audio:
    """One array in `format`, which has at least the channels of each run. Speakers that a run lacks are silent."""
    if len(runs) == 1 and runs[0].format.channels == format.channels:
        return runs[0].audio
    audio = np.zeros((sum(len(run.audio) for run in runs), format.channels), dtype)
    at = 0
    for run in runs:
        audio[at:at + len(run.audio), _columns(run.format, format)] = run.audio
        at += len(run.audio)
    return audio


def _columns(narrow: _native.Format, wide: _native.Format) -> list[int]:
    """Where the channels of one format go in another. Mono goes to both sides of stereo."""
    if narrow.channels == wide.channels or wide.channels == 2:
        return list(range(wide.channels))
    speakers = [bit for bit in range(32) if wide.channel_mask >> bit & 1]
    columns = [column for column, bit in enumerate(speakers) if narrow.channel_mask >> bit & 1]
    if len(columns) != narrow.channels:
        raise UnsupportedError(f"the stream has {narrow.channels} channels in one part and {wide.channels} in another, "
                               "for different speakers; give downmix, or use sone.Decoder")
    return columns

"""The quality meter."""
import dataclasses

from numpy.typing import ArrayLike

from . import _arrays, _native, _options

#: Beyond these, resampling for PEAQ would take much memory or time.
_SAMPLERATES = (100, 6_144_000)


@dataclasses.dataclass(frozen=True)
class Comparison:
    """How much a test signal differs from its reference."""

    #: The grade of PEAQ (ITU-R BS.1387): about 0 if no difference is audible, about -4 if it is very annoying.
    odg: float | None
    nmr_db: float | None  #: The mean ratio of noise to masked threshold. None if the reference is silent.
    snr_db: float | None  #: At most 200, which identical signals get. None if the reference is silent.
    delay: int  #: By how many frames the test is late.
    compared_frames: int  #: Where the two overlap.
    why_no_grade: str  #: Empty unless `odg` is None.
    channel_odgs: tuple[float | None, ...]  #: With more than two channels, `odg` is the mean of these.
    #: How far the level difference and the coherence of two channels have moved: 0 if not at all. None if not stereo.
    image_error: float | None


def compare(reference: ArrayLike, test: ArrayLike, samplerate: int, *, channel_mask: int | None = None) -> Comparison:
    """Find the delay between two signals, up to 65536 frames either way, and grade the stretch that both have.

    Args:
        reference, test: Arrays as for `write`. They need the same channels, but may differ in length and dtype.
        samplerate: Of both, in Hz. They are resampled to 48 kHz for the grade.
        channel_mask: The speakers, which tell the LFE channel. That one gets no grade.
    """
    reference, test = _arrays.as_frames(reference, "reference"), _arrays.as_frames(test, "test")
    channels = reference.shape[1]
    if test.shape[1] != channels:
        raise ValueError(f"the channels differ: {channels} in reference, {test.shape[1]} in test")
    format = _options.pcm_format(_options.whole_number("samplerate", samplerate, *_SAMPLERATES), channels, channel_mask)
    result = _native.compare(_arrays.to_pcm(reference), _arrays.to_pcm(test), format)
    return Comparison(result.scores.odg, result.scores.nmr_db, result.snr_db, result.delay, result.compared_frames,
                      result.scores.why_no_grade, tuple(channel.odg for channel in result.channels),
                      result.image_error)

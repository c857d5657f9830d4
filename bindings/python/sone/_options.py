"""Keyword arguments, checked and turned into the library's configurations."""
import numbers
import operator
import os
from collections.abc import Mapping
from enum import Enum
from typing import Literal, SupportsIndex, TypedDict, TypeVar

from . import _native

_INT_MAX = 2**31 - 1
_MPEG_AUDIO = ("mp1", "mp2", "mp3")
_LOW_DELAY = ("aac-ld", "aac-eld")
_CONTAINER_BY_EXTENSION = {
    "m4a": "mp4", "m4b": "mp4", "mp4": "mp4", "aac": "adts", "adts": "adts", "adif": "adif", "latm": "latm",
    "loas": "latm", "mp3": "mpa", "mp2": "mpa", "mp1": "mpa",
}

_Choice = TypeVar("_Choice", bound=Enum)


class EncoderOptions(TypedDict, total=False):
    """The keyword arguments of everything that encodes. None asks for the default.

    codec: By the file's extension, and otherwise "aac", which is AAC-LC.
    container: By the file's extension, and otherwise by the codec.
    bitrate: A constant bitrate for all channels together, in bit/s. A number below 1000 is in kbit/s.
    average: Hold only the average to the bitrate.
    quality: In place of a bitrate: 0 to 10, and higher is better. The default is 5.
    effort: Trades speed for quality. The default is "normal".
    bandwidth: The highest frequency to code, in Hz.
    channel_mask: The speakers, as in WAVE_FORMAT_EXTENSIBLE. The default is the usual layout for so many channels.
    live: Give out each frame within tens of milliseconds, instead of looking seconds ahead.
    reservoir: A cap on the bit reservoir, in bits.
    frame_length: 960 in "aac" and "he-aac", or 480 in "aac-ld" and "aac-eld". The default is 1024 or 512.
    eld_sbr: SBR in "aac-eld", over a core at half the rate or at the same.
    threads: 0 for one per core. The default is 1, and the bytes do not depend on it.
    """

    codec: Literal["aac", "he-aac", "he-aac-v2", "aac-ld", "aac-eld", "aac-main", "aac-ssr", "mp3", "mp2", "mp1"] | None
    container: Literal["mp4", "adts", "adif", "latm", "mpa"] | None
    bitrate: float | None
    average: bool
    quality: float | None
    effort: Literal["fast", "normal", "best"] | None
    bandwidth: int | None
    channel_mask: int | None
    live: bool
    reservoir: int | None
    frame_length: int | None
    eld_sbr: Literal["dual", "single"] | None
    threads: int | None


class DecoderOptions(TypedDict, total=False):
    """The keyword arguments of everything that decodes.

    downmix: Mix to one or two channels, without clipping.
    strict: Raise `InvalidDataError` at damage, instead of concealing it with a `DamageWarning`.
    ignore_crc: Decode frames whose CRC is wrong.
    gapless: False keeps the encoder's delay and padding.
    threads: 0 for one per core. The default is 1, and the samples do not depend on it.
    """

    downmix: Literal["mono", "stereo"] | None
    strict: bool
    ignore_crc: bool
    gapless: bool
    threads: int | None


def whole_number(name: str, value: SupportsIndex, least: int = 0, most: int = _INT_MAX) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r}") from None
    if not least <= number <= most:
        raise ValueError(f"{name} must be from {least} to {most}, not {number}")
    return number


def pcm_format(samplerate: int, channels: int, channel_mask: int | None) -> _native.Format:
    return _native.Format(whole_number("samplerate", samplerate, 1),
                          whole_number("channels", channels, 1, _native.MAX_CHANNELS),
                          whole_number("channel_mask", channel_mask or 0, 0, 2**32 - 1))


def encoder_config(samplerate: int, channels: int, options: EncoderOptions, *, file_name: str = "",
                   aac_container: str = "mp4") -> _native.EncoderConfig:
    """`aac_container` is for AAC when neither the options nor the file's name give one."""
    _refuse_unknown(options, EncoderOptions.__annotations__)
    config = _native.EncoderConfig()
    config.format = pcm_format(samplerate, channels, options.get("channel_mask"))
    codec, container = _codec_and_container(options, file_name, aac_container)
    config.codec = _choice("codec", codec, _native.Codec)
    config.container = _choice("container", container, _native.Container)
    config.effort = _choice("effort", options.get("effort") or "normal", _native.Effort)
    config.bandwidth_hz = whole_number("bandwidth", options.get("bandwidth") or 0)
    config.live = bool(options.get("live"))
    config.threads = _threads(options)
    config.set_frame_length(whole_number("frame_length", options.get("frame_length") or 0))
    if (reservoir := options.get("reservoir")) is not None:
        config.set_reservoir(whole_number("reservoir", reservoir))
    if (eld_sbr := options.get("eld_sbr")) is not None:
        config.set_eld_sbr(_choice("eld_sbr", eld_sbr, _native.EldSbr))
    _set_rate(config, options)
    return config


def decoder_config(options: DecoderOptions) -> _native.DecoderConfig:
    _refuse_unknown(options, DecoderOptions.__annotations__)
    config = _native.DecoderConfig()
    if (downmix := options.get("downmix")) is not None:
        config.downmix = _choice("downmix", downmix, _native.Downmix)
    config.strict = bool(options.get("strict"))
    config.ignore_crc = bool(options.get("ignore_crc"))
    config.gapless = bool(options.get("gapless", True))
    config.threads = _threads(options)
    return config


def is_encoded_name(file_name: str) -> bool:
    return _extension(file_name) in _CONTAINER_BY_EXTENSION


def _extension(file_name: str) -> str:
    return os.path.splitext(file_name)[1][1:].lower()


def _codec_and_container(options: EncoderOptions, file_name: str, aac_container: str) -> tuple[str, str]:
    codec: str | None = options.get("codec")
    extension = _extension(file_name)
    container = options.get("container") or _CONTAINER_BY_EXTENSION.get(extension)
    if container is None:
        if file_name and (extension or codec is None):
            known = ", ".join("." + each for each in _CONTAINER_BY_EXTENSION)
            raise ValueError(f"cannot tell what to write to {file_name!r}: end it in one of {known}, or give container")
        container = "mpa" if codec in _MPEG_AUDIO else aac_container
        if container == "adts" and (codec in _LOW_DELAY or options.get("frame_length") == 960):
            container = "latm"  # ADTS cannot carry these
    if codec is None and container == "mpa":
        codec = extension if extension in _MPEG_AUDIO else "mp3"
    return codec or "aac", container


def _set_rate(config: _native.EncoderConfig, options: EncoderOptions) -> None:
    bitrate, quality = options.get("bitrate"), options.get("quality")
    if bitrate is not None and quality is not None:
        raise ValueError("give either bitrate or quality, not both")
    if bitrate is not None:
        bitrate = _number("bitrate", bitrate, _INT_MAX)
        # No stream is as slow as 1000 bit/s, so the two units that people use cannot be confused.
        config.bitrate_bps = round(1000 * bitrate if bitrate < 1000 else bitrate)
        config.rate_mode = _native.RateMode.average if options.get("average") else _native.RateMode.constant
    elif options.get("average"):
        raise ValueError("average needs a bitrate")
    elif quality is not None:
        config.quality = _number("quality", quality, 10)


def _threads(options: EncoderOptions | DecoderOptions) -> int:
    threads = options.get("threads")
    return 1 if threads is None else whole_number("threads", threads)


def _number(name: str, value: object, most: int) -> float:
    if not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {value!r}")
    if not 0 <= float(value) <= most:
        raise ValueError(f"{name} must be from 0 to {most}, not {value}")
    return float(value)


def _choice(name: str, value: str, choices: type[_Choice]) -> _Choice:
    if value not in choices.__members__:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices.__members__))}, not {value!r}")
    return choices[value]


def _refuse_unknown(options: Mapping[str, object], known: Mapping[str, object]) -> None:
    for name in options:
        if name not in known:
            raise TypeError(f"unexpected keyword argument {name!r}; the options are {', '.join(known)}")

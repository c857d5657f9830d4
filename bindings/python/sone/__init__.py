"""Read and write M4A, AAC, HE-AAC and MP3 as NumPy arrays.

    audio, samplerate = sone.read("song.m4a")
    sone.write("song.mp3", audio, samplerate, bitrate=192_000)

As in soundfile, audio is an array of frames by channels, a frame being one sample of each channel, and mono may have
one dimension. Floats have full scale at 1, and integers at their type's limits. Channels are in WAV order.
"""
from . import _native
from ._compare import Comparison, compare
from ._decoding import Decoder, Info, Reader, decode, info, read
from ._encoding import Encoder, Writer, encode, write
from ._errors import DamageWarning, Error, InvalidDataError, UnsupportedError
from ._options import DecoderOptions, EncoderOptions

__version__: str = _native.VERSION

__all__ = [
    "read", "write", "info", "encode", "decode", "compare",
    "Reader", "Writer", "Encoder", "Decoder",
    "Info", "Comparison", "EncoderOptions", "DecoderOptions",
    "Error", "InvalidDataError", "UnsupportedError", "DamageWarning",
]

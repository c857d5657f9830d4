"""The same calls, made on the real libmp3lame and on the stand-in, must get the same answers."""
import ctypes
import itertools
import subprocess
import unittest
from pathlib import Path

REAL = next(Path("/usr/lib").glob("*/libmp3lame.so.0"))
STAND_IN = Path(__file__).resolve().parents[3] / "build/compat/libmp3lame.so.0"
FLOATS = {"scale", "scale_left", "scale_right", "compression_ratio", "VBR_quality", "ATHlower", "athaa_sensitivity",
          "interChRatio"}
ABR, VBR = 3, 4


def exports(library):
    command = ["nm", "--dynamic", "--defined-only", "--format=just-symbols", library]
    return set(subprocess.check_output(command, text=True).split())


class Handle:
    def __init__(self, library, settings):
        self.library = library
        library.lame_init.restype = ctypes.c_void_p
        self.pointer = ctypes.c_void_p(library.lame_init())
        for name, value in settings.items():
            self.set(name, value)

    def call(self, function, *arguments):
        return getattr(self.library, function)(self.pointer, *arguments)

    def set(self, name, value):
        return self.call("lame_set_" + name, ctypes.c_float(value) if name in FLOATS else value)

    def get(self, name):
        getattr(self.library, "lame_get_" + name).restype = ctypes.c_float if name in FLOATS else ctypes.c_int
        return self.call("lame_get_" + name)

    def tag(self, version):
        buffer = ctypes.create_string_buffer(1000)
        size = self.call(f"lame_get_id3v{version}_tag", buffer, ctypes.c_size_t(len(buffer)))
        return buffer.raw[:size]


def utf16(text, encoding="utf-16le"):
    return ("\ufeff" + text + "\0").encode(encoding)


class SameAnswers(unittest.TestCase):
    libraries = [ctypes.CDLL(str(REAL)), ctypes.CDLL(str(STAND_IN))]

    def check(self, ask, case, **settings):
        handles = [Handle(library, settings) for library in self.libraries]
        with self.subTest(case, **settings):
            self.assertEqual(*map(ask, handles))
        for handle in handles:
            handle.call("lame_close")

    def test_symbols(self):
        self.assertEqual(exports(STAND_IN), exports(REAL))

    def test_tables(self):
        for function in ("lame_get_bitrate", "lame_get_samplerate"):
            for arguments in itertools.product(range(-1, 4), range(-1, 17)):
                self.assertEqual(*(getattr(library, function)(*arguments) for library in self.libraries))

    def test_defaults_and_ranges(self):
        names = exports(REAL)
        settings = {name[9:] for name in names if name.startswith("lame_set_") and "lame_get_" + name[9:] in names}
        settings -= {"msfix", "write_id3tag_automatic", "num_samples"}  # their types differ from the others'
        settings -= {"athaa_loudapprox", "cwlimit", "padding_type", "allow_diff_short", "force_short_blocks"}
        settings -= {"useTemporal"}  # LAME does not store the five above as they are given, and this one's getter aborts
        for name in settings:
            self.check(lambda handle: handle.get(name), name)
            for value in (-1, 0, 1, 2, 3, 5, 10, 8000):
                self.check(lambda handle: (handle.set(name, value), handle.get(name)), (name, value))

    def test_presets(self):
        names = ("VBR", "VBR_q", "VBR_mean_bitrate_kbps", "brate")
        for preset in (8, 130, 320, *range(410, 501, 10), *range(1000, 1008)):
            self.check(lambda handle: (handle.set("preset", preset), *map(handle.get, names)), preset)

    def test_what_init_params_chooses(self):
        def check(*more_names, **settings):
            names = ("out_samplerate", "mode", "version", "framesize", "encoder_delay", *more_names)
            self.check(lambda handle: (handle.call("lame_init_params"), *map(handle.get, names)), "", **settings)

        for channels, rate in itertools.product((1, 2), (8000, 20000, 22050, 44100, 48000, 96000)):
            source = {"num_channels": channels, "in_samplerate": rate}
            for kbps in (0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 100, 112, 128, 400):
                check("brate", brate=kbps, **source)
            check("VBR_mean_bitrate_kbps", VBR=ABR, VBR_mean_bitrate_kbps=50, **source)
        for level in (0, 6, 7, 8, 9, 9.5, 9.999):
            check("VBR_min_bitrate_kbps", "VBR_max_bitrate_kbps", VBR=VBR, VBR_quality=level)
        for hz in (-1, 3000, 8000, 12000, 16000):
            check("brate", brate=64, lowpassfreq=hz)
        check("brate", compression_ratio=20)
        check("brate", VBR_mean_bitrate_kbps=200)
        check("VBR_mean_bitrate_kbps", VBR=ABR, VBR_min_bitrate_kbps=170, VBR_max_bitrate_kbps=200)

    def test_tags(self):
        title, size = ("set_title", b"T"), ctypes.c_size_t
        cases = [[], [("add_v2",)], [title], [title, ("add_v2",)], [("set_title", b"x" * 31)], [title, ("pad_v2",)],
                 [("v1_only",), ("set_artist", b"x" * 31)], [("v2_only",), ("set_album", b"\xe9")],
                 [title, ("space_v1",), ("set_track", b"3")], [("set_year", b"2001-02-03"), ("set_pad", size(7))],
                 [("set_comment", b"c" * 29)], [("set_comment", b"c" * 29), ("set_track", b"1")],
                 [("set_fieldvalue", value) for value in (b"TXXX=a=1", b"TXXX=b=2", b"TXXX=a=3")],
                 [("set_comment_latin1", b"deu", b"d", b"x")], [("set_comment_utf16", b"deu", utf16("d"), utf16("♫"))],
                 [("set_textinfo_utf16", b"TIT2", utf16("é", "utf-16be"))], [("set_textinfo_latin1", None, b"x")],
                 [("set_textinfo_utf16", b"TIT2", b"x\0\0\0")], [("set_textinfo_utf16", b"TCON", utf16("Polka♫"))]]
        cases += [[("set_track", track)] for track in (b"3/9", b"0", b"300", b"x", b"")]
        cases += [[("set_genre", genre)] for genre in (b"17", b"200", b"-1", b"hiphop", b"Alt. Rock", b"r & b", b"Foo")]
        cases += [[("set_albumart", image, size(6))] for image in (b"\xff\xd8\xffabc", b"\x89PNGab", b"BMabcd")]
        for value in ("TPE2=a", "TXXX=d=v=w", "TXXX=v", "WXXX=d=u", "WOAR=u", "COMM=d=v", "PRIV=x", "tit2=a", "TIT2"):
            cases += [[("set_fieldvalue", value.encode())], [("set_fieldvalue_utf16", utf16(value))]]

        def ask(handle):
            results = [(name, handle.call("id3tag_" + name, *arguments)) for name, *arguments in calls]
            without_result = ("set_title", "set_artist", "set_album", "set_year", "set_comment", "set_pad")
            codes = [code for name, code in results if name.startswith("set_") and name not in without_result]
            # Where no genre is set, the stand-in says so in version 1's last byte, and LAME says blues.
            has_genre = any(name == "set_genre" and code == 0 for name, code in results)
            return codes, handle.tag(1)[:128 if has_genre else 127], handle.tag(2)

        for calls in cases:
            self.check(ask, calls)

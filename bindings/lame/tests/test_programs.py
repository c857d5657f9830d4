"""Unmodified programs, each run on the real libmp3lame and then on the stand-in."""
import json
import os
import shlex
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
BUILD = ROOT / "build"
GSTREAMER = "gst-launch-1.0 -q filesrc location=in.wav ! wavparse ! lamemp3enc {} ! filesink location=out.mp3"
# Below this the grade no longer orders encodings of the tune: LAME's own is worse at 64 kbit/s than at 32.
LOWEST_TELLING_ODG = -3


def run(command, on_sone=False):
    words = [BUILD / "sone-run"] * on_sone + shlex.split(command)
    done = subprocess.run(words, capture_output=True, text=True, errors="replace", stdin=subprocess.DEVNULL)
    assert done.returncode == 0, f"{command}: {done.stderr}"
    return done


def sone(command):
    return json.loads(run(f"{shlex.quote(str(BUILD / 'sone'))} {command} --json").stdout)


def decode(source, target):
    """FFmpeg must have no complaint."""
    complaint = run(f"ffmpeg -y -v error -err_detect crccheck+bitstream+buffer -i {source} {target}").stderr
    assert not complaint, complaint


def setUpModule():
    folder = tempfile.TemporaryDirectory()
    unittest.addModuleCleanup(folder.cleanup)
    unittest.addModuleCleanup(os.chdir, os.getcwd())
    os.chdir(folder.name)
    subprocess.run([sys.executable, ROOT / "tools/demo_tune.py", "tune.wav"], check=True)
    run("sox tune.wav in.wav trim 0 3.3")  # it ends in the middle of a note, so that a lost end shows


class Encoding(unittest.TestCase):
    def measure(self, command, on_sone):
        Path("out.mp3").unlink(missing_ok=True)
        run(command, on_sone)
        decode("out.mp3", "out.wav")
        return Path("out.mp3").read_bytes(), sone("compare in.wav out.wav")

    def swap(self, command, sizes=(0.98, 1.02), odg_tolerance=0.2):
        with self.subTest(command):
            their_bytes, theirs = self.measure(command, on_sone=False)
            our_bytes, ours = self.measure(command, on_sone=True)
            self.assertNotEqual(our_bytes, their_bytes, "the stand-in was not used")
            self.assertEqual(our_bytes[-128:][:3] == b"TAG", their_bytes[-128:][:3] == b"TAG")
            self.assertTrue(sizes[0] < len(our_bytes) / len(their_bytes) < sizes[1], (len(our_bytes), len(their_bytes)))
            # At the lowest bitrates LAME leaves out the tag frame that states the delay.
            self.assertIn(ours["delay_samples"], (theirs["delay_samples"], 0))
            self.assertGreaterEqual(ours["compared_samples"], theirs["compared_samples"])
            if theirs["length_difference"] == 0:
                self.assertEqual(ours["length_difference"], 0)
            if theirs["odg"] > LOWEST_TELLING_ODG:
                self.assertGreater(ours["odg"], theirs["odg"] - odg_tolerance)
            else:
                self.assertLess(ours["nmr_db"], theirs["nmr_db"])

    def swap_variable(self, command):
        """The levels match LAME's bitrates on recorded music. On this plain tune sone takes fewer bits."""
        self.swap(command, sizes=(0.65, 1.15), odg_tolerance=0.4)

    def test_ffmpeg(self):
        command = "ffmpeg -v error -i in.wav -c:a libmp3lame {} out.mp3"
        for flags in ("-b:a 128k", "-b:a 128k -reservoir 0", "-b:a 64k -ar 22050", "-b:a 320k -sample_fmt s32p"):
            self.swap(command.format(flags))
        self.swap_variable(command.format("-q:a 2 -sample_fmt fltp"))

    def test_lame(self):
        for flags in ("-b 128", "-b 96 --resample 32", "-b 48", "-b 320 -p -m s", "--preset cbr 192 --tt Title"):
            self.swap(f"lame --quiet {flags} in.wav out.mp3")
        for flags in ("-V 0", "-V 5", "-V 9", "--abr 160", "--preset standard"):
            self.swap_variable(f"lame --quiet {flags} in.wav out.mp3")

    def test_sox(self):
        self.swap("sox in.wav -C 320 out.mp3")
        self.swap_variable("sox in.wav -C -4.2 out.mp3")

    def test_libsndfile(self):
        self.swap_variable("sndfile-convert in.wav out.mp3")

    def test_gstreamer(self):
        self.swap(GSTREAMER.format("target=bitrate cbr=true bitrate=320"))
        self.swap_variable(GSTREAMER.format("quality=2"))


class TheProgramLame(unittest.TestCase):
    def test_its_report_names_sone_and_has_the_counts(self):
        report = run("lame -V 2 --verbose --clipdetect --scale 3 in.wav out.mp3", on_sone=True).stderr
        for part in ("sone", "128/128", "ReplayGain: -", "clipping occurs", "long switch short"):
            self.assertIn(part, report)

    def test_decoding_gives_what_the_real_library_gives(self):
        run("ffmpeg -y -v error -i in.wav -b:a 192k in.mp2")
        for number, flags in enumerate(("-V 2 --tt Title", "-t -m m -b 32", "--freeformat -b 400")):
            run(f"lame --quiet {flags} in.wav {number}.mp3")
        for stream in ("in.mp2", "0.mp3", "1.mp3", "2.mp3"):
            with self.subTest(stream):
                run(f"lame --quiet --decode {stream} theirs.wav")
                run(f"lame --quiet --decode {stream} ours.wav", on_sone=True)
                comparison = sone("compare theirs.wav ours.wav")
                self.assertEqual((comparison["delay_samples"], comparison["length_difference"]), (0, 0))
                self.assertGreater(comparison["snr_db"], 70)

    def test_the_real_library_decodes_free_format(self):
        snr_db = []
        for on_sone in (False, True):
            run("lame --quiet --freeformat -b 400 in.wav out.mp3", on_sone)
            run("lame --quiet --decode out.mp3 out.wav")
            snr_db.append(sone("compare in.wav out.wav")["snr_db"])
        self.assertGreater(snr_db[1], snr_db[0] - 1)

    def test_gapless_tracks_join(self):
        run("sox in.wav a.wav trim 0 1.7")
        run("sox in.wav b.wav trim 1.7")
        run("lame --quiet -b 192 --nogap a.wav b.wav", on_sone=True)
        Path("joined.mp3").write_bytes(Path("a.mp3").read_bytes() + Path("b.mp3").read_bytes())
        for stream in ("a.mp3", "b.mp3", "joined.mp3"):
            decode(stream, "out.wav")
        self.assertGreater(sone("compare in.wav out.wav")["odg"], -0.5)

    def test_tags_read_as_the_real_ones_do(self):
        run("ffmpeg -y -v error -f lavfi -i color=size=8x8 -frames:v 1 cover.png")
        flags = "--tt 'Grüße ♫' --ta A --tl B --ty 1999 --tn 3/9 --tg 'alt. rock' --tc C --tv TXXX=d=v --ti cover.png"
        read = []
        for on_sone in (False, True):
            run(f"env LC_ALL=C.UTF-8 lame --quiet {flags} in.wav out.mp3", on_sone)
            probe = json.loads(run("ffprobe -v error -of json -show_format -show_streams out.mp3").stdout)
            tags = probe["format"]["tags"]
            self.assertEqual("sone" in tags.pop("encoder"), on_sone)
            read.append((tags, [stream["codec_name"] for stream in probe["streams"]]))
        self.assertEqual(({"comment": "C"} | read[0][0], read[0][1]), read[1])  # FFmpeg cannot read LAME's comment
        self.assertEqual(read[1][0]["title"], "Grüße ♫")

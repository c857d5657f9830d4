import csv
import io
import pickle
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile
from helpers import RATE, Pipe, decode_with_ffmpeg

import sone


@pytest.fixture(scope="module", params=["a.m4a", "a.mp3", "a.aac"])
def path(request, tmp_path_factory, music):
    path = tmp_path_factory.mktemp("read") / request.param
    sone.write(path, music, RATE, bitrate=192_000)
    return path


def test_the_samples_are_ffmpegs(path):
    audio, samplerate = sone.read(path)
    assert (audio.dtype, audio.flags.c_contiguous, audio.flags.writeable, samplerate) == ("float64", True, True, RATE)
    # Substituted noise differs between decoders.
    np.testing.assert_allclose(audio, decode_with_ffmpeg(path, 2)[:len(audio)], atol=0.01)


@pytest.mark.parametrize("arguments", [
    {"start": 30001, "stop": 40000}, {"start": -500}, {"stop": -500}, {"start": -10**9, "stop": 10**9},
    {"start": 50, "stop": 20}, {"start": 10**9}, {"start": 7, "frames": 100}, {"start": -50, "frames": 100},
    {"frames": 0}, {"start": -50, "frames": 100, "fill_value": 0.5, "dtype": "float32"},
])
def test_ranges_mean_what_they_do_in_soundfile(tmp_path, path, arguments):
    soundfile.write(tmp_path / "whole.wav", *sone.read(path), "FLOAT")
    expected = soundfile.read(tmp_path / "whole.wav", **arguments)[0]
    np.testing.assert_array_equal(sone.read(path, **arguments)[0], expected, strict=True)


def test_integers_are_rounded_and_clipped(music):
    stream = sone.encode(3 * music, RATE)
    floats = sone.decode(stream)[0]
    assert floats.max() > 1 and floats.min() < -1
    for dtype, scale in [("int16", 2**15), ("int32", 2**31)]:
        expected = np.clip(np.round(floats * scale), -scale, scale - 1).astype(dtype)
        np.testing.assert_array_equal(sone.decode(stream, dtype)[0], expected, strict=True)


def test_mono_has_one_dimension_unless_two_are_asked_for(music):
    stream = sone.encode(music, RATE)
    assert sone.decode(stream, downmix="mono")[0].shape == (len(music),)
    assert sone.decode(bytearray(stream), always_2d=True, downmix="mono")[0].shape == (len(music), 1)


def test_file_objects_are_read_from_where_they_stand(path):
    whole = sone.read(path)[0]
    file = io.BytesIO(b"before" + path.read_bytes())
    file.seek(6)
    np.testing.assert_array_equal(sone.read(file, start=-900)[0], whole[-900:])
    assert not file.closed
    np.testing.assert_array_equal(sone.read(Pipe(path.read_bytes()), start=900)[0], whole[900:])
    assert sone.info(Pipe(path.read_bytes())).frames == len(whole)
    with pytest.raises(io.UnsupportedOperation, match="cannot seek"):
        sone.read(Pipe(path.read_bytes()), start=-1)


def test_a_reader_seeks_and_gives_blocks(path):
    whole = sone.read(path)[0]
    with sone.Reader(path) as reader:
        first = reader.read(1000)
        assert (reader.frames, reader.tell()) == (len(whole), 1000)
        blocks = list(reader.blocks(7000))
        reader.seek(5)
        np.testing.assert_array_equal(reader.read(10), whole[5:15])
    assert {len(block) for block in blocks[:-1]} == {7000}
    np.testing.assert_array_equal(np.concatenate([first, *blocks]), whole)
    with pytest.raises(ValueError, match="closed"):
        reader.read()


@pytest.mark.skipif(sys.platform != "linux", reason="it reads the peak of memory in /proc")
@pytest.mark.parametrize("container", ["mp4", "adts"])
def test_no_second_copy_of_the_samples_is_made(container):
    def peak_bytes():
        return 1024 * int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1])

    stream = sone.encode(np.zeros((120 * RATE, 2), "int16"), RATE, container=container, effort="fast")
    Path("/proc/self/clear_refs").write_text("5")  # forgets the peak
    before = peak_bytes()
    audio = sone.decode(stream)[0]
    assert peak_bytes() - before < 1.3 * audio.nbytes


def test_a_stated_length_is_only_a_hint(music):
    stream = sone.encode(music, RATE, codec="mp3", bitrate=128)
    assert sone.info(io.BytesIO(stream)).duration == 2
    assert sone.info(io.BytesIO(3 * stream)).frames == len(sone.decode(3 * stream)[0]) == 3 * len(music)
    with pytest.warns(sone.DamageWarning, match="cut short"):
        assert 0 < sone.info(io.BytesIO(stream[:9000])).frames == len(sone.decode(stream[:9000])[0]) < len(music)


def test_a_stream_that_gains_a_channel_is_widened(music):
    mono, stereo = sone.encode(music[:, 0], RATE, codec="mp3"), sone.encode(music, RATE, codec="mp3")
    expected = np.concatenate([sone.decode(mono, always_2d=True)[0].repeat(2, axis=1), sone.decode(stereo)[0]])
    np.testing.assert_array_equal(sone.decode(mono + stereo)[0], expected)


def test_a_change_of_rate_is_refused(music):
    with pytest.raises(sone.UnsupportedError, match="from 44100 to 32000 Hz"):
        sone.decode(sone.encode(music, RATE, codec="mp3") + sone.encode(music, 32000, codec="mp3"))


def test_damage_warns_or_with_strict_raises(tmp_path, music):
    stream = bytearray(sone.encode(music, RATE, codec="mp3", bitrate=128))
    stream[9000:10000] = bytes(1000)
    (tmp_path / "bad.mp3").write_bytes(stream)
    with pytest.warns(sone.DamageWarning, match="bad.mp3.*at byte.*concealed") as caught:
        assert sone.read(tmp_path / "bad.mp3")[0].shape == music.shape
    assert [warning.filename for warning in caught] == [__file__]
    with pytest.raises(sone.InvalidDataError, match="bad.mp3.*at byte") as raised:
        sone.read(tmp_path / "bad.mp3", strict=True)
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)


@pytest.mark.parametrize("call, error, words", [
    (lambda path: sone.read(path.with_name("missing.mp3")), FileNotFoundError, "missing.mp3"),
    (lambda path: sone.read(path.parent), IsADirectoryError, "read"),
    (lambda path: sone.read(__file__), sone.InvalidDataError, "test_read.py"),
    (lambda path: sone.decode(b""), sone.InvalidDataError, "empty"),
    (lambda path: sone.read(path.read_bytes()), TypeError, "sone.decode"),
    (lambda path: sone.decode(np.zeros(9)), TypeError, "bytes"),
    (lambda path: sone.read(io.StringIO("text")), TypeError, "binary"),
    (lambda path: sone.read(path, dtype="uint8"), ValueError, "uint8"),
    (lambda path: sone.read(path, dtype=np.dtype("int16").newbyteorder()), ValueError, "dtype"),
    (lambda path: sone.read(path, start=1.5), TypeError, "start"),
    (lambda path: sone.read(path, frames=1, stop=2), TypeError, "not both"),
    (lambda path: sone.read(path, downmix="quad"), ValueError, "'mono'"),
])
def test_wrong_input_is_named(path, call, error, words):
    with pytest.raises(error, match=words):
        call(path)


@pytest.mark.parametrize("good_reads", [0, 30])
def test_what_a_file_raises_comes_through(path, good_reads):
    class FailingPipe(Pipe):
        def read(self, size):
            if self.buffer.tell() >= 1000 * good_reads:
                raise ConnectionResetError
            return super().read(size)

    with pytest.raises(ConnectionResetError):
        sone.read(FailingPipe(path.read_bytes()), threads=2)


@pytest.mark.filterwarnings("ignore::sone.DamageWarning")
def test_every_vector_decodes_as_in_the_program(tmp_path, program, vectors):
    with open(vectors / "manifest.tsv", encoding="utf-8") as manifest:
        names = [row["file"] for row in csv.DictReader(manifest, delimiter="\t") if not row["file"].startswith("pcm/")]
    decoded = 0
    for name in names:
        command = [program, "decode", vectors / name, "-o", tmp_path / "out.wav", "--force", "--format", "f32"]
        if subprocess.run(command, capture_output=True).returncode != 0:
            with pytest.raises(sone.Error):
                sone.read(vectors / name)
            continue
        expected, expected_rate = soundfile.read(tmp_path / "out.wav", dtype="float32")
        audio, samplerate = sone.read(vectors / name, dtype="float32")
        assert (samplerate, sone.info(vectors / name).frames) == (expected_rate, len(expected)), name
        assert np.array_equal(audio, expected), name
        decoded += 1
    assert decoded > 0.9 * len(names)

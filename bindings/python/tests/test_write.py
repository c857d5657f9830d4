import io
import os
import subprocess
import sys

import numpy as np
import pytest
import soundfile
from helpers import RATE, Pipe, decode_with_ffmpeg, snr_db

import sone


@pytest.mark.parametrize("name, codec, container", [
    ("a.m4a", "aac", "mp4"), ("a.MP3", "mp3", "mpa"), ("a.mp2", "mp2", "mpa"), ("a.aac", "aac", "adts"),
    ("a.latm", "aac", "latm"), ("caf\udce9 ü.m4b", "aac", "mp4"),
])
def test_the_extension_chooses_the_format(tmp_path, music, name, codec, container):
    sone.write(tmp_path / name, music, RATE)
    info = sone.info(tmp_path / name)
    assert (info.codec, info.container, info.samplerate, info.channels) == (codec, container, RATE, 2)
    assert os.listdir(tmp_path) == [name]


@pytest.mark.parametrize("name", ["a.m4a", "a.mp3"])
def test_ffmpeg_hears_what_was_written(tmp_path, music, name):
    sone.write(tmp_path / name, music, RATE, bitrate=192_000)
    assert snr_db(music, decode_with_ffmpeg(tmp_path / name, 2)[:len(music)]) > 20


@pytest.mark.parametrize("name, options, flags", [
    ("a.mp3", {"bitrate": 128}, "-b 128"),
    ("a.mp3", {"bitrate": 100_000, "average": True}, "-b 100 --abr"),
    ("a.aac", {"quality": 3, "effort": "fast", "bandwidth": 9000, "threads": 0}, "-q 3 --effort fast --bandwidth 9000"),
    ("a.aac", {"codec": "he-aac-v2", "bitrate": 24.5, "live": True}, "--codec he-aac-v2 -b 24.5 --live"),
    ("a.latm", {"codec": "aac-eld", "bitrate": 48, "eld_sbr": "dual", "frame_length": 480, "reservoir": 0},
     "--codec aac-eld -b 48 --eld-sbr dual --frame-length 480 --reservoir 0"),
])
def test_options_give_the_bytes_of_the_programs_flags(tmp_path, program, music, name, options, flags):
    soundfile.write(tmp_path / "in.wav", music, RATE, "FLOAT")
    subprocess.run([program, "encode", "in.wav", "-o", name, "--no-tags", *flags.split()], cwd=tmp_path, check=True)
    sone.write(tmp_path / f"python-{name}", music, RATE, **options)
    assert (tmp_path / f"python-{name}").read_bytes() == (tmp_path / name).read_bytes()


@pytest.mark.parametrize("codec", ["aac", "he-aac", "aac-ld", "mp3"])
@pytest.mark.parametrize("frames", [0, 1, 5000])
def test_any_length_comes_back(music, codec, frames):
    audio, samplerate = sone.decode(sone.encode(music[:frames], RATE, codec=codec))
    assert (audio.shape, samplerate) == ((frames, 2), RATE)


def test_every_dtype_and_memory_layout_means_the_same(music):
    integers = np.round(music[:9000] * 32767).astype("int16")
    floats = integers / 32768
    unaligned = np.frombuffer(b"." + floats.astype("float32").tobytes(), "float32", offset=1).reshape(-1, 2)
    forms = [integers, integers.astype("int32") << 16, integers.astype(">i2"), floats.astype(">f4"), floats.tolist(),
             np.asfortranarray(floats), np.asfortranarray(integers), floats.repeat(2, axis=0)[::2], unaligned]
    assert {sone.encode(form, RATE) for form in forms} == {sone.encode(floats, RATE)}


def test_surround_keeps_its_order(tmp_path):
    hz = np.array([300, 500, 700, 60, 900, 1100])
    tones = 0.2 * np.sin(2 * np.pi * hz * np.arange(48000)[:, np.newaxis] / 48000)
    sone.write(tmp_path / "a.m4a", tones, 48000)
    for decoded in (sone.read(tmp_path / "a.m4a")[0], decode_with_ffmpeg(tmp_path / "a.m4a", 6)[:48000]):
        assert list(np.abs(np.fft.rfft(decoded, axis=0)).argmax(axis=0)) == list(hz)


@pytest.mark.parametrize("data, error, words", [
    (np.zeros((2, 1000)), ValueError, r"\(2, 1000\).*data\.T"),
    (np.zeros((10, 2, 2)), ValueError, "shape"),
    (np.zeros((10, 0)), ValueError, "shape"),
    (0.5, ValueError, "shape"),
    (np.zeros(10, "uint8"), TypeError, "uint8"),
    ([1, 2, 3], TypeError, "int64"),
    (np.zeros(10, complex), TypeError, "complex"),
    (b"bytes", TypeError, "dtype"),
    ([0.0, np.nan], ValueError, "NaN"),
    ([1e300], ValueError, "infinit"),
])
def test_wrong_audio_is_refused_and_leaves_no_file(tmp_path, data, error, words):
    with pytest.raises(error, match=words):
        sone.write(tmp_path / "a.m4a", data, RATE)
    assert os.listdir(tmp_path) == []


@pytest.mark.parametrize("name, samplerate, options, error, words", [
    ("a.wav", RATE, {}, ValueError, r"\.m4a"),
    ("a", RATE, {}, ValueError, "container"),
    ("a.mp3", 96000, {}, ValueError, "96000"),
    ("a.mp3", 44100.5, {}, TypeError, "samplerate"),
    ("a.mp3", 2**40, {}, ValueError, "samplerate"),
    ("a.mp3", RATE, {"bitrate": 129}, ValueError, "128"),
    ("a.mp3", RATE, {"bitrate": "128k"}, TypeError, "bitrate"),
    ("a.mp3", RATE, {"bitrate": float("nan")}, ValueError, "bitrate"),
    ("a.mp3", RATE, {"bitrate": 128, "quality": 5}, ValueError, "not both"),
    ("a.mp3", RATE, {"average": True}, ValueError, "needs a bitrate"),
    ("a.mp3", RATE, {"codec": "aac"}, ValueError, "mpa"),
    ("a.m4a", RATE, {"codec": "opus"}, ValueError, "he-aac"),
    ("a.m4a", RATE, {"bit_rate": 128}, TypeError, "bit_rate"),
    ("missing/a.m4a", RATE, {}, FileNotFoundError, "missing/a.m4a"),
])
def test_wrong_settings_are_named(tmp_path, music, name, samplerate, options, error, words):
    with pytest.raises(error, match=words):
        sone.write(tmp_path / name, music, samplerate, **options)
    assert os.listdir(tmp_path) == []


@pytest.mark.parametrize("nameless", [True, False])
def test_a_file_is_replaced_whole_or_not_at_all(tmp_path, music, monkeypatch, nameless):
    if not nameless:
        monkeypatch.delattr(os, "O_TMPFILE", raising=False)
    path, link = tmp_path / "a.mp3", tmp_path / "link.mp3"
    path.write_bytes(b"old")
    path.chmod(0o600)
    link.symlink_to(path)
    with pytest.raises(KeyboardInterrupt), sone.Writer(link, RATE, 2) as writer:
        writer.write(music)
        raise KeyboardInterrupt
    assert path.read_bytes() == b"old"

    sone.write(link, music, RATE)
    assert path.read_bytes() == sone.encode(music, RATE, codec="mp3")
    assert link.is_symlink() and path.stat().st_mode & 0o777 == 0o600
    assert len(os.listdir(tmp_path)) == 2


def test_a_writer_that_was_never_closed_says_so(tmp_path):
    with pytest.warns(RuntimeWarning, match="never closed"):
        sone.Writer(tmp_path / "a.m4a", RATE, 1)
    assert os.listdir(tmp_path) == []


def test_a_writer_gives_the_same_bytes_for_any_blocks(music):
    file = io.BytesIO()
    file.write(b"before")
    with sone.Writer(file, RATE, 2) as writer:
        with pytest.raises(ValueError, match="2 channels, but data has 1"):
            writer.write(music[:, 0])
        for block in np.array_split(music, 37):
            writer.write(block)
    assert file.getvalue() == b"before" + sone.encode(music, RATE)
    assert file.tell() == len(file.getvalue())
    with pytest.raises(ValueError, match="closed"):
        writer.write(music)


def test_files_that_cannot_go_back_get_a_valid_stream(tmp_path, music):
    pipe = Pipe()
    sone.write(pipe, music, RATE)
    assert sone.decode(pipe.buffer.getvalue())[0].shape == music.shape

    with open(os.open(tmp_path / "a.m4a", os.O_CREAT | os.O_WRONLY | os.O_APPEND), "wb") as appending:
        sone.write(appending, music, RATE)
    assert (tmp_path / "a.m4a").read_bytes() == pipe.buffer.getvalue()


def test_a_path_may_be_a_pipe():
    code = "import sone; sone.write('/dev/stdout', [0.0] * 9, 8000, container='mp4')"
    output = subprocess.run([sys.executable, "-c", code], stdout=subprocess.PIPE, check=True).stdout
    assert sone.decode(output)[0].shape == (9,)


def test_a_full_disk_is_an_error(music):
    class FullFile(io.BytesIO):
        def write(self, data):
            raise OSError("no space left")

    with pytest.raises(OSError, match="no space"):
        sone.write(FullFile(), music, RATE)

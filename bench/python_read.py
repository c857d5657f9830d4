"""Times sone.read beside piping from ffmpeg and beside soundfile, on four minutes of stereo.

The peers make the streams: ffmpeg the M4A and its libmp3lame the MP3. The readers take turns, and the best time of
each counts. Processor time includes that of child processes.
"""
import argparse
import resource
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import soundfile

import sone

SECONDS = 240
SAMPLERATE = 44100
ROUNDS = 7
FFMPEG = ["ffmpeg", "-nostdin", "-loglevel", "error"]

Read = Callable[[Path, str], object]


def pipe_from_ffmpeg(path: Path, dtype: str) -> object:
    """The samples stay as they come, whatever the dtype, so that ffmpeg is not charged for a conversion."""
    output = subprocess.run([*FFMPEG, "-i", str(path), "-f", "f32le", "-"], stdout=subprocess.PIPE, check=True).stdout
    return np.frombuffer(output, "float32").reshape(-1, 2)


def read_with_soundfile(path: Path, dtype: str) -> object:
    return soundfile.read(path, dtype=dtype)


def read_with_sone(path: Path, dtype: str) -> object:
    return sone.read(path, dtype=dtype)


def make_wav(clips: list[Path], path: Path) -> None:
    parts = [audio for audio, rate in (soundfile.read(clip, dtype="float32") for clip in clips)
             if rate == SAMPLERATE and audio.shape[1:] == (2,)]
    if not parts:
        raise SystemExit(f"none of the files is stereo at {SAMPLERATE} Hz")
    soundfile.write(path, np.resize(np.concatenate(parts), (SECONDS * SAMPLERATE, 2)), SAMPLERATE)


def processor_seconds() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def time_once(job: Callable[[], object]) -> tuple[float, float]:
    processor, wall = processor_seconds(), time.perf_counter()
    job()
    return processor_seconds() - processor, time.perf_counter() - wall


def race(path: Path, dtype: str, peer_name: str, peer: Read) -> None:
    rounds = [[time_once(partial(read, path, dtype)) for read in (read_with_sone, peer)] for _ in range(ROUNDS)]
    ours, theirs = 1000 * np.min(rounds, axis=0)
    clocks = (f"{clock} {ours[i]:4.0f} ms against {theirs[i]:4.0f} ms ({theirs[i] / ours[i]:.1f}x)"
              for i, clock in enumerate(["processor", "wall"]))
    print(f"{path.suffix} {dtype}, sone against {peer_name:9}: {', '.join(clocks)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("clips", nargs="+", type=Path, help="WAV or FLAC; those in stereo at 44.1 kHz are joined")
    with tempfile.TemporaryDirectory() as folder:
        wav = Path(folder, "audio.wav")
        make_wav(parser.parse_args().clips, wav)
        for suffix, bitrate, peer_name, peer in [(".m4a", "128k", "ffmpeg", pipe_from_ffmpeg),
                                                 (".mp3", "192k", "soundfile", read_with_soundfile)]:
            path = wav.with_suffix(suffix)
            subprocess.run([*FFMPEG, "-i", str(wav), "-b:a", bitrate, str(path)], check=True)
            for dtype in ("float32", "float64"):
                race(path, dtype, peer_name, peer)


if __name__ == "__main__":
    main()

"""Transcodes a tree of audio files on a Dask cluster, whose workers must see both folders under the same paths.

sone's outputs appear whole or not at all. So Dask can simply repeat the tasks of a worker that dies, and a second run
takes up where the first one stopped.
"""
import argparse
import sys
from pathlib import Path

import soundfile
from distributed import Client, as_completed

import sone

PCM_TYPES = {".wav", ".flac", ".aif", ".aiff"}
CODED_TYPES = {".m4a", ".m4b", ".aac", ".mp3", ".mp2"}
BLOCK_FRAMES = 1 << 16


def transcode(source: Path, target: Path, bitrate: float | None) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    is_pcm = source.suffix.lower() in PCM_TYPES
    with soundfile.SoundFile(bytes(source)) if is_pcm else sone.Reader(source, strict=True) as reader:
        with sone.Writer(target, reader.samplerate, reader.channels, bitrate=bitrate) as writer:
            for block in reader.blocks(BLOCK_FRAMES, dtype="float32"):
                writer.write(block)


def plan(sources: Path, targets: Path, extension: str) -> dict[Path, Path]:
    """The source of each target that is still missing."""
    if not sources.is_dir() or targets.is_relative_to(sources):
        sys.exit(f"{sources} must be a folder, and {targets} must lie outside it")
    jobs: dict[Path, Path] = {}
    for source in sorted(sources.rglob("*")):
        if source.suffix.lower() in PCM_TYPES | CODED_TYPES and not source.is_dir():
            target = targets / source.relative_to(sources).with_suffix(f".{extension}")
            if jobs.setdefault(target, source) != source:
                sys.exit(f"{jobs[target]} and {source} would both become {target}")
    return {target: source for target, source in jobs.items() if not target.exists()}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", type=Path, help="a folder of audio files")
    parser.add_argument("targets", type=Path, help="where the same tree goes")
    parser.add_argument("--type", choices=["m4a", "aac", "mp3", "mp2"], default="m4a")
    parser.add_argument("--bitrate", type=float, metavar="KBPS", help="in place of a constant quality")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="without it, a cluster is started on this machine")
    arguments = parser.parse_args()

    jobs = plan(arguments.sources.resolve(), arguments.targets.resolve(), arguments.type)
    failures = 0
    with Client(arguments.scheduler) if arguments.scheduler else Client(dashboard_address="127.0.0.1:0") as client:
        futures = client.map(transcode, list(jobs.values()), list(jobs), bitrate=arguments.bitrate, pure=False)
        sources = dict(zip(futures, jobs.values()))
        for future in as_completed(futures):
            if future.status != "finished":
                failures += 1
                print(f"{sources[future]}: {future.exception()}", file=sys.stderr)
            future.release()  # or Dask would repeat even finished tasks when their worker dies
    print(f"{len(jobs) - failures} transcoded, {failures} failed")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())

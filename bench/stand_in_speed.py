"""Times whole runs of a program on the real libraries and on sone's stand-ins.

The two take turns, and the least processor time of each counts. For example:
    python3 bench/stand_in_speed.py lame --quiet -b 128 music.wav out.mp3
"""
import argparse
import resource
import subprocess
import sys
from pathlib import Path


def processor_seconds(command: list[str]) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace")
    if done.returncode != 0:
        sys.exit(f"{command[0]} failed: {done.stderr.strip()}")
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--runs", type=int, default=5, help="of each [5]")
    parser.add_argument("--sone-run", default=str(Path(__file__).resolve().parent.parent / "build/sone-run"))
    parser.add_argument("command", nargs=argparse.REMAINDER)
    arguments = parser.parse_args()
    if not arguments.command or arguments.runs < 1:
        parser.error("give a command, and at least one run")

    commands = arguments.command, [arguments.sone_run, *arguments.command]
    try:
        rounds = [[processor_seconds(command) for command in commands] for _ in range(arguments.runs)]
    except OSError as error:
        sys.exit(str(error))
    real, stand_in = (min(times) for times in zip(*rounds))
    print(f"real library {real:.3f} s, stand-in {stand_in:.3f} s: {real / stand_in:.2f} times as fast")


if __name__ == "__main__":
    main()

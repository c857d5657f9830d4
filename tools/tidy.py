"""Runs clang-tidy on the files of build/compile_commands.json, or on those whose paths contain an argument.

Nearly all of its time goes into system headers, so the files of a folder are checked as one translation unit. A batch
that fails, if only because two files use the same private name, is halved until the findings belong to single files.
"""
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build"


def parser_flags(command: str) -> tuple[str, ...]:
    """What bears on parsing and warnings. One Highway target is enough: a kernel's text is the same for all."""
    words = shlex.split(command.replace("-isystem ", "-isystem"))
    kept = (word for word in words if re.match("-(D|I|isystem|std=|W[a-z]+$|fopenmp)", word))
    return (*kept, "-DHWY_COMPILE_ONLY_EMU128")


def findings(sources: list[Path], flags: tuple[str, ...]) -> str:
    with tempfile.NamedTemporaryFile("w", suffix=sources[0].suffix, dir=BUILD) as batch:
        batch.write("".join(f'#include "{source}"\n' for source in sources))
        batch.flush()
        checked = sources[0] if len(sources) == 1 else batch.name
        command = ["clang-tidy", "--quiet", str(checked), "--", *flags]
        done = subprocess.run(command, cwd=BUILD, capture_output=True, text=True)
    if done.returncode == 0:
        return ""
    if len(sources) == 1:
        return done.stdout or done.stderr
    half = len(sources) // 2
    return findings(sources[:half], flags) + findings(sources[half:], flags)


def own_sources(compiled: Path) -> list[Path]:
    """The project's files in one that the build compiles, which may be a generated unit that includes several."""
    if compiled.parent == BUILD / "generated" / "units":
        return [ROOT / name for name in re.findall(r'^#include "(.+)"', compiled.read_text(), re.MULTILINE)]
    return [] if BUILD in compiled.parents else [compiled]


def main() -> int:
    batches: dict[tuple[Path, tuple[str, ...]], list[Path]] = defaultdict(list)
    for entry in json.loads((BUILD / "compile_commands.json").read_text()):
        for source in own_sources(Path(entry["file"])):
            if any(part in str(source) for part in sys.argv[1:] or [""]):
                batches[source.parent, parser_flags(entry["command"])].append(source)
    failed = False
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for text in pool.map(findings, batches.values(), (flags for _, flags in batches)):
            print(text, end="", flush=True)
            failed = failed or bool(text)
    print(f"clang-tidy: {sum(map(len, batches.values()))} files,", "with findings" if failed else "clean")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())

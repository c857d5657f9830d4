"""Fails if includes run in a circle between folders, or if what encoder and decoder share knows either of them.

A folder and its subfolders count as different folders. The build already keeps the top-level folders apart.
"""
import re
import subprocess
import sys
from collections import defaultdict, deque
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SHARED_LAYERS = ("codec", "psycho")
DIRECTED_HEADERS = ("sone/encoder.h", "sone/encoder_config.h", "sone/decoder.h")

Include = tuple[Path, str]  # a file, and a header as that file spells it
Arrows = dict[Path, dict[Path, list[Include]]]  # from a folder, to another, by these includes


def read_includes() -> list[Include]:
    command = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", "*.cpp", "*.h"]
    names = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout.split("\0")
    return [(Path(name), header) for name in sorted(names) if (ROOT / name).is_file()
            for header in re.findall(r'^#\s*include "([^"]+)"', (ROOT / name).read_text(), re.MULTILINE)]


def arrows_of(includes: list[Include]) -> Arrows:
    arrows: Arrows = defaultdict(lambda: defaultdict(list))
    for source, header in includes:
        folder = Path("include" if header.startswith("sone/") else "", header).parent
        if folder != source.parent:
            arrows[source.parent][folder].append((source, header))
    return arrows


def shortest_cycle(arrows: Arrows, start: Path) -> list[Path]:
    """The folders on the way from `start` back to it, without the last step; none if there is no way."""
    ways, seen = deque([[start]]), {start}
    while ways:
        way = ways.popleft()
        for folder in arrows.get(way[-1], {}):
            if folder == start:
                return way
            if folder not in seen:
                seen.add(folder)
                ways.append([*way, folder])
    return []


def describe_cycle(arrows: Arrows, cycle: list[Path]) -> str:
    lines = ["includes run in a circle: " + " -> ".join(map(str, [*cycle, cycle[0]]))]
    for here, there in zip(cycle, [*cycle[1:], cycle[0]]):
        (source, header), *others = arrows[here][there]
        lines.append(f"  {source} includes {header}" + (f", and there are {len(others)} more" if others else ""))
    return "\n".join(lines)


def findings(includes: list[Include]) -> list[str]:
    arrows = arrows_of(includes)
    cycles = {frozenset(cycle): cycle for folder in arrows if (cycle := shortest_cycle(arrows, folder))}
    return [describe_cycle(arrows, cycle) for cycle in cycles.values()] + [
        f"{source} includes {header}, but {source.parts[0]}/ must know neither encoder nor decoder"
        for source, header in includes if source.parts[0] in SHARED_LAYERS and header in DIRECTED_HEADERS]


def main() -> int:
    found = findings(read_includes())
    print("\n".join(found) or "includes: clean")
    return int(bool(found))


if __name__ == "__main__":
    sys.exit(main())

"""Draws docs/quality.svg: each judge's mean score against bitrate, for sone and the peers at constant bitrate.

    build/bench/tune aac he-aac he-aac-v2 mp3 mp2 | python3 tools/plot_quality.py SCORES.tsv >docs/quality.svg
"""
import csv
import math
import re
import sys
from collections import defaultdict
from statistics import fmean
from typing import Callable

Point = tuple[float, float, float]  # kbit/s, PEAQ grade, Zimtohrli distance
Curves = dict[tuple[str, str], list[Point]]  # by ladder and encoder

COLOURS = {"he-aac-v2": "#8e44ad", "he-aac": "#d35400", "aac": "#1f6fc5", "mp3": "#1e8449", "mp2": "#6b6b6b"}
BITRATES = (16, 24, 32, 48, 64, 96, 128, 192, 256)
# A panel's title, its scale, and the marks on that from the bottom up.
PANELS: list[tuple[str, Callable[[float], float], tuple[float, ...]]] = [
    ("PEAQ grade", lambda grade: grade, (-4, -3, -2, -1, 0)),
    ("Zimtohrli distance x 1000", math.log, (16, 4, 1, 0.25, 0.06)),
]
WIDTH, HEIGHT, MARGIN = 380, 300, 50


def our_curves(report: str) -> Curves:
    curves: Curves = defaultdict(list)
    pattern = r"^(\S+) \S+: (\S+) kbit/s.* peaq (\S+),.* zimtohrli (\S+),"
    for ladder, kbps, grade, score in re.findall(pattern, report, re.MULTILINE):
        curves[ladder, "sone"].append((float(kbps), float(grade), -float(score)))
    return curves


def peer_curves(path: str) -> Curves:
    clips: dict[tuple[str, str, str], list[Point]] = defaultdict(list)
    with open(path, newline="") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            if row["mode"] == "cbr":
                point = (float(row["kbps"]), float(row["peaq"]), -float(row["zimtohrli"]))
                clips[row["ladder"], row["peer"], row["setting"]].append(point)
    curves: Curves = defaultdict(list)
    for (ladder, peer, _), points in clips.items():
        kbps, grade, distance = map(fmean, zip(*points))
        curves[ladder, peer].append((kbps, grade, distance))
    return curves


def label(x: float, y: float, words: object, anchor: str = "middle", colour: str = "black") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" fill="{colour}">{words}</text>'


def draw_panel(index: int, curves: Curves) -> list[str]:
    title, scale, marks = PANELS[index]
    left, bottom = MARGIN + index * (WIDTH + MARGIN), MARGIN + HEIGHT

    def x_of(kbps: float) -> float:
        return left + WIDTH * math.log(kbps / BITRATES[0]) / math.log(BITRATES[-1] / BITRATES[0])

    def y_of(score: float) -> float:
        return bottom - HEIGHT * (scale(score) - scale(marks[0])) / (scale(marks[-1]) - scale(marks[0]))

    parts = [label(left + WIDTH / 2, MARGIN - 18, title), label(left + WIDTH / 2, bottom + 36, "kbit/s")]
    for kbps in BITRATES:
        parts += [f'<path d="M{x_of(kbps):.0f} {MARGIN}V{bottom}" stroke="#ddd"/>',
                  label(x_of(kbps), bottom + 18, kbps)]
    for mark in marks:
        parts += [f'<path d="M{left} {y_of(mark):.0f}h{WIDTH}" stroke="#ddd"/>',
                  label(left - 6, y_of(mark) + 4, mark, "end")]
    for (ladder, encoder), points in curves.items():
        shown = [point for point in sorted(points) if point[0] < 1.05 * BITRATES[-1]]
        line = " ".join(f"{x_of(point[0]):.0f},{y_of(point[1 + index]):.0f}" for point in shown)
        style = 'stroke-width="3"' if encoder == "sone" else 'stroke-dasharray="4 3"'
        if ladder in COLOURS:
            parts.append(f'<polyline points="{line}" fill="none" stroke="{COLOURS[ladder]}" {style}/>')
    return parts


def main() -> None:
    curves = peer_curves(sys.argv[1]) | our_curves(sys.stdin.read())
    width, height = 2 * WIDTH + 2.5 * MARGIN, HEIGHT + 2.5 * MARGIN
    legend = [label(MARGIN + 80 * i, height - 14, name, "start", colour)
              for i, (name, colour) in enumerate(COLOURS.items())]
    print(f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" font-family="sans-serif"'
          ' font-size="13"><rect width="100%" height="100%" fill="white"/>',
          *draw_panel(0, curves), *draw_panel(1, curves), *legend,
          label(width - MARGIN / 2, height - 14, "Solid: sone. Dashed: the peers. Up is better.", "end"),
          "</svg>", sep="\n")


if __name__ == "__main__":
    main()

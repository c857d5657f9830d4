"""The tables of ISO/IEC 11172-3's psychoacoustic models. They have no TSV, and are read from the standard's text."""
import re
from pathlib import Path

from emit import braces, real, source

RATES_HZ = (32000, 44100, 48000)


def rows_under(text: str, heading: str) -> list[list[float]]:
    """The rows of numbers between a table's heading and the next table's."""
    body = text.split("**Table " + heading)[1].split("**Table")[0]
    return [[float(cell.replace(",", ".").replace(" ", "")) for cell in line.split("\t")]
            for line in body.splitlines() if re.fullmatch(r"\d+(\t[-\d, ]+)+", line.strip())]


def partition(lines: float, bval: float, minval: float, tmn: float, qthr: float) -> str:
    return braces([int(lines), *map(real, (bval, minval, tmn, qthr))])


def by_rate(name: str, element: str, tables: list[list[str]]) -> list[str]:
    return [f"const {element} {name}{rate}[] = {braces(rows)};" for rate, rows in zip(RATES_HZ, tables)] + [
        f"const std::span<const {element}> {name}[3] = {braces(f'{name}{rate}' for rate in RATES_HZ)};"]


def generate(tables: Path) -> dict[str, str]:
    text = (tables.parent / "specs" / "iso-11172-3.md").read_text()
    definitions = []
    for name, letters in (("kLayer1CriticalBands", "abc"), ("kLayer2CriticalBands", "def")):
        definitions += by_rate(name, "uint8_t", [[str(int(row[1])) for row in rows_under(text, "D.2" + letter)]
                                                 for letter in letters])
    definitions += by_rate("kLayer12Partitions", "Partition", [
        [partition(high - low + 1, bval, minval, tmn, 0)
         for _, low, high, bval, minval, tmn in rows_under(text, "D.3" + letter)] for letter in "abc"])
    definitions += by_rate("kLayer3LongPartitions", "Partition", [
        [partition(lines, bval, minval, 29, qthr)
         for _, lines, minval, qthr, _, bval in rows_under(text, "C.7." + letter)] for letter in "cba"])
    definitions += by_rate("kLayer3ShortPartitions", "Partition", [
        [partition(lines, bval, -snr, 0, qthr)
         for _, lines, qthr, _, snr, bval in rows_under(text, "C.7." + letter)] for letter in "fed"])
    path = "psycho/iso/tables.cpp"
    return {path: source(path, "sone::psycho::iso", ['"psycho/iso/tables.h"'], definitions)}

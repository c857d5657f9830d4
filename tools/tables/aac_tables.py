"""The tables of AAC (ISO/IEC 13818-7, and 14496-3 for 960-sample frames, LTP and low delay)."""
from pathlib import Path

from emit import Row, braces, codeword, read, real, source

WINDOW_LINES = (1024, 128, 960, 120)
LOW_DELAY_LINES = (512, 480)


def huffman(folder: Path) -> list[str]:
    scalefactor = [codeword(row["codeword"]) for row in read(folder / "huffman_scalefactor.tsv")]
    spectrum = read(folder / "huffman_spectrum.tsv")
    arrays, books = [], ["{}"]
    for book in read(folder / "codebook_parameters.tsv"):
        name = "kSpectrumCode" + book["codebook"]
        words = [codeword(row["codeword"]) for row in spectrum if row["codebook"] == book["codebook"]]
        arrays.append(f"constexpr Codeword {name}[] = {braces(words)};")
        books.append(braces([name, book["dimension"], book["lav"], "true" if book["unsigned"] == "1" else "false"]))
    return ["namespace {", *arrays, "}  // namespace",
            f"constinit const std::array<Codeword, {len(scalefactor)}> kScalefactorCode = {{{braces(scalefactor)}}};",
            f"constinit const std::array<SpectrumCodebook, {len(books)}> kSpectrumCodebooks = {{{braces(books)}}};"]


def offsets(folder: Path, lines: int, rate: Row, names: dict[str, str]) -> str:
    """The name of a table of bands. `names` collects the tables, which several rates may share."""
    bands = read(folder / f"swb_offset_{lines}.tsv")
    starts = [row["offset"] for row in bands if row["sample_rate"] == rate["sample_rate"]]
    return names.setdefault(braces([*starts, lines]), f"kOffsets{lines}At{rate['sample_rate']}")


def offset_arrays(names: dict[str, str]) -> list[str]:
    arrays = [f"constexpr uint16_t {name}[] = {values};" for values, name in names.items()]
    return ["namespace {", *arrays, "}  // namespace"]


def rates(folder: Path) -> list[str]:
    names: dict[str, str] = {}
    columns = ("sample_rate", "min_rate", "tns_long", "tns_short", "tns_ssr_long", "tns_ssr_short", "pred_sfb_max")
    rows = [braces([*(rate[column] for column in columns),
                    *(offsets(folder, lines, rate, names) for lines in WINDOW_LINES)])
            for rate in read(folder / "rate_parameters.tsv")]
    return [*offset_arrays(names),
            f"constinit const std::array<RateParameters, {len(rows)}> kRateParameters = {{{braces(rows)}}};"]


def low_delay_rates(folder: Path) -> list[str]:
    names: dict[str, str] = {}
    rows = [braces(braces([offsets(folder, lines, rate, names), rate[f"tns_{lines}"]]) for lines in LOW_DELAY_LINES)
            for rate in read(folder / "rate_parameters.tsv")]
    return [*offset_arrays(names),
            f"constinit const std::array<LowDelayBands, {len(rows)}> kLowDelayBands = {{{braces(rows)}}};"]


def floats(name: str, path: Path, column: str) -> str:
    values = [real(row[column]) for row in read(path)]
    return f"constinit const std::array<float, {len(values)}> {name} = {braces(values)};"


def generate(tables: Path) -> dict[str, str]:
    folder, low_delay = tables / "aac", tables / "ld"
    files = {
        "codec/aac/tables.cpp": [
            *huffman(folder), *rates(folder), floats("kLtpGains", folder / "ltp_coefficients.tsv", "gain"),
            floats("kPqfPrototype", folder / "ssr_pqf_prototype.tsv", "Q")],
        "codec/aac/low_delay_tables.cpp": [
            *low_delay_rates(low_delay),
            *(floats(f"kEldWindow{lines}", low_delay / f"eld_window_{lines}.tsv", "g") for lines in LOW_DELAY_LINES)],
    }
    return {path: source(path, "sone::aac", ['"codec/aac/tables.h"'], body) for path, body in files.items()}

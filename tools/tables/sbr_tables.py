"""The tables of the QMF banks, spectral band replication and parametric stereo."""
from fractions import Fraction
from itertools import groupby
from pathlib import Path

from emit import Row, braces, codeword, read, real, source


def constant_name(table: str) -> str:
    return "k" + "".join(word.capitalize() for word in table.replace("dB", "db").split("_"))


def array(element: str, name: str, items: list[str]) -> str:
    return f"const std::array<{element}, {len(items)}> {name} = {{{braces(items)}}};"


def reals(name: str, rows: list[Row], column: str) -> str:
    return array("float", name, [real(row[column]) for row in rows])


def delta_codes(path: Path) -> list[str]:
    definitions = []
    for table, group in groupby(read(path), key=lambda row: row["table"]):
        rows, name = list(group), constant_name(table)
        definitions.append(f"constexpr Codeword {name}Words[] = {braces(codeword(row['codeword']) for row in rows)};\n"
                           f"const DeltaCode {name} = {{{name}Words, {rows[0]['value']}}};")
    return definitions


def sbr(folder: Path) -> list[str]:
    starts = [f"{{{rate}, {braces(row['offset'] for row in rows)}}}"
              for rate, rows in groupby(read(folder / "start_frequency.tsv"), key=lambda row: row["fs_sbr"])]
    chirps = [braces(real(row[f"current_{mode}"]) for mode in range(4)) for row in read(folder / "chirp.tsv")]
    limiter, noise = read(folder / "limiter.tsv"), read(folder / "noise.tsv")
    wrapped_noise = noise + noise[:64]
    return [*delta_codes(folder / "huffman.tsv"),
            array("StartOffsets", "kStartOffsets", starts),
            array("std::array<float, 4>", "kChirpTargets", chirps),
            reals("kLimiterGains", limiter, "lim_gain"),
            reals("kLimiterBandsPerOctave", limiter, "bands_per_octave"),
            reals("kSmoothingFilter", read(folder / "smoothing_filter.tsv"), "h_smooth"),
            reals("kNoiseRe", wrapped_noise, "re"),
            reals("kNoiseIm", wrapped_noise, "im")]


def hybrid_band(row: Row) -> str:
    outputs = sum(1 << int(q) for q in row["q"].split("+")) if row["q"] != "-" else 0
    centre = float(Fraction(row["f_center"])) if row["f_center"] != "-" else 0
    return braces([row["qmf"], hex(outputs), row["b"], "true" if row["conjugate"] == "1" else "false", real(centre)])


def band_mapping(row: Row) -> str:
    return braces([row["sources"].split(",")[0], braces(row["weights"].split(",")), row["divisor"]])


def ps(folder: Path) -> list[str]:
    prototypes = read(folder / "hybrid_prototypes.tsv")
    names = {"c20_qmf0_Q8": "20Q8", "c20_qmf12_Q2": "20Q2", "c34_qmf0_Q12": "34Q12", "c34_qmf1_Q8": "34Q8",
             "c34_qmf234_Q4": "34Q4"}
    grids = groupby(read(folder / "iid_grid.tsv"), key=lambda row: row["grid"])
    maps = groupby(read(folder / "parameter_maps.tsv"), key=lambda row: f"kMap{row['from']}To{row['to']}")
    links = [braces([real(row["a"]), row["d"], real(row["q"])]) for row in read(folder / "allpass_links.tsv")]
    return [*delta_codes(folder / "huffman.tsv"),
            *(reals(constant_name(f"{grid}_iid_db"), list(rows), "iid_db") for grid, rows in grids),
            reals("kIccGrid", read(folder / "icc_grid.tsv"), "rho"),
            *(reals(f"kPrototype{name}", prototypes, column) for column, name in names.items()),
            *(array("HybridBand", f"kHybridBands{bands}", [*map(hybrid_band, read(folder / f"bands_{bands}.tsv"))])
              for bands in (20, 34)),
            *(array("BandMapping", name, [*map(band_mapping, rows)]) for name, rows in maps),
            array("AllpassLink", "kAllpassLinks", links)]


def generate(tables: Path) -> dict[str, str]:
    window = [reals("kQmfWindow", read(tables / "sbr/qmf_window.tsv"), "c"),
              reals("kLowDelayQmfWindow", read(tables / "ld/cldfb_window_640.tsv"), "c")]
    files = [("codec/dsp/qmf_window.cpp", "sone::dsp", "codec/dsp/qmf.h", window),
             ("codec/sbr/tables.cpp", "sone::sbr", "codec/sbr/tables.h", sbr(tables / "sbr")),
             ("codec/ps/tables.cpp", "sone::ps", "codec/ps/tables.h", ps(tables / "ps"))]
    return {path: source(path, namespace, [f'"{header}"'], body) for path, namespace, header, body in files}

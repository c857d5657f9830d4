"""The tables of ISO/IEC 11172-3 and of the low sample rates."""
from pathlib import Path

from emit import Row, braces, codeword, read, real, source

BLOCKS = ("long", "short", "mixed")
ALLOCATION_TABLES = ("B.2a", "B.2b", "B.2c", "B.2d", "LSF")


def define(declaration: str, value: str) -> str:
    return f"const {declaration} = {value};"


def column(rows: list[Row], name: str) -> str:
    return braces(row[name] for row in rows)


def header_tables(folder: Path) -> list[str]:
    bitrates = read(folder / "bitrates.tsv")[:15]
    return [define("int16_t kBitratesKbps[2][3][15]",
                   braces(braces(column(bitrates, f"{version}_layer{layer}") for layer in (1, 2, 3))
                          for version in ("mpeg1", "lsf"))),
            define("int kSampleRatesHz[9]", column(read(folder / "sample_rates.tsv"), "hz")),
            define("int32_t kWindowNumerators[512]", column(read(folder / "window.tsv"), "n"))]


def layer12_tables(folder: Path) -> list[str]:
    classes = read(folder / "l2_quant_classes.tsv")
    number = {"0": 0} | {row["steps"]: i + 1 for i, row in enumerate(classes)}
    quantisers = ["{0, false, 0, 0.0F}",
                  *(braces([row["steps"], "true" if row["grouping"] == "1" else "false", row["bits_per_codeword"],
                            real(row["snr_db"])]) for row in classes),
                  braces([3, "false", 2, real(classes[0]["snr_db"])])]
    allocations = read(folder / "l2_allocation.tsv")

    def subband(row: Row) -> str:
        count = 1 << int(row["nbal"])
        return braces([row["nbal"], count, braces(number[row[f"a{i}"]] for i in range(count))])

    def table(name: str) -> str:
        rows = [row for row in allocations if row["table"] == name]
        return braces([len(rows), braces(f"&kChoices[{choices.index(subband(row))}]" for row in rows)])

    choices = list(dict.fromkeys(map(subband, allocations)))
    layer1 = [0, len(quantisers) - 1] + [number[str((1 << bits) - 1)] for bits in range(3, 16)]
    return [define("Quantiser kQuantisers[19]", braces(quantisers)),
            define("AllocationChoices kLayer1Choices", braces([4, len(layer1), braces(layer1)])),
            define("AllocationTable kLayer1Allocation", braces([32, braces(["&kLayer1Choices"] * 32)])),
            define("AllocationChoices kChoices[]", braces(choices)),
            define("AllocationTable kLayer2Allocations[5]", braces(map(table, ALLOCATION_TABLES)))]


def band_edges(rows: list[Row], rates: list[Row]) -> str:
    return braces(braces([0] + [int(row["end"]) + 1 for row in rows if row["sample_rate"] == rate["hz"]])
                  for rate in rates)


def layer3_tables(folder: Path) -> list[str]:
    rates = read(folder / "sample_rates.tsv")
    alias = read(folder / "l3_alias.tsv")
    lsf = read(folder / "l3_lsf_scalefactors.tsv")
    ranges = dict.fromkeys((row["intensity_right"], row["v_min"]) for row in lsf)
    counts = {(row["intensity_right"], row["v_min"], row["block"]):
              braces(row[f"nr_of_sfb{i}"] for i in (1, 2, 3, 4)) for row in lsf}
    return [define("int16_t kLongBandEdges[9][23]", band_edges(read(folder / "l3_sfb_long.tsv"), rates)),
            define("int16_t kShortBandEdges[9][14]", band_edges(read(folder / "l3_sfb_short.tsv"), rates)),
            define("uint8_t kPretab[22]", column(read(folder / "l3_pretab.tsv"), "pretab")),
            define("uint8_t kSlen[16][2]",
                   braces(braces([row["slen1"], row["slen2"]]) for row in read(folder / "l3_slen.tsv"))),
            define("uint8_t kLsfPartitionSizes[6][3][4]",
                   braces(braces(counts[*key, block] for block in BLOCKS) for key in ranges)),
            define("float kAliasCs[8]", braces(real(row["cs"]) for row in alias)),
            define("float kAliasCa[8]", braces(real(row["ca"]) for row in alias))]


def huffman_tables(folder: Path) -> list[str]:
    pairs = read(folder / "l3_huffman_pairs.tsv")
    quads = read(folder / "l3_huffman_quads.tsv")

    def code(rows: list[Row], name: str) -> str:
        return braces(codeword(row["hcod"]) for row in rows if row["table"] == name)

    def selection(row: Row) -> str:
        if not row["code_table"].isdigit():
            return "{{}, 0, 0}"
        return braces([f"kCode{row['code_table']}", row["max_xy"], row["linbits"]])

    return [define(f"Codeword kCode{name}[]", code(pairs, name))
            for name in dict.fromkeys(row["table"] for row in pairs)] + [
        define("PairTable kPairTables[32]", braces(map(selection, read(folder / "l3_huffman_select.tsv")))),
        define("Codeword kQuadCodes[2][16]", braces(code(quads, name) for name in "AB"))]


def generate(tables: Path) -> dict[str, str]:
    folder = tables / "mpa"
    definitions = header_tables(folder) + layer12_tables(folder) + layer3_tables(folder) + huffman_tables(folder)
    path = "codec/mpa/tables.cpp"
    return {path: source(path, "sone::mpa", ['"codec/mpa/tables.h"'], definitions)}

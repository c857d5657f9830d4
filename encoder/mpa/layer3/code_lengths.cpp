#include "encoder/mpa/layer3/code_lengths.h"

#include <algorithm>
#include <bit>

#include "codec/mpa/tables.h"

namespace sone::mpa::layer3 {
namespace {

/// Half a quadruple of table A with none, one and two values of 1, as it averages in sparse spectra.
constexpr float kCount1PairBits[] = {0.5F, 3.9F, 5.3F};

float pair_bits(int column, int x, int y) {
  if (column == kEscapeCountColumn) return static_cast<float>((x >= kEscape) + (y >= kEscape));
  const PairTable& table = kPairTables[kColumnTables[column]];
  if (std::max(x, y) > table.max_xy && table.linbits == 0) return kUncodable;
  const int index = std::min(x, kEscape) * (table.max_xy + 1) + std::min(y, kEscape);
  return static_cast<float>(table.code[index].length + (x != 0) + (y != 0));
}

CodeLengths make_code_lengths() {
  CodeLengths lengths{};
  for (int row = 0; row < search::kPairBase * search::kPairBase; ++row) {
    const int x = row / search::kPairBase;
    const int y = row % search::kPairBase;
    for (int column = 0; column < kColumns; ++column)
      lengths.halves[column / kHalfColumns][row].bits[column % kHalfColumns] = pair_bits(column, x, y);
    lengths.lower_half_with_count1[row] = lengths.halves[0][row];
    if (std::max(x, y) <= 1) lengths.lower_half_with_count1[row].bits[0] = kCount1PairBits[x + y];
  }
  for (int select = 0; select < 2; ++select) {
    for (unsigned quad = 0; quad < 16; ++quad)
      lengths.quads[select][quad] = static_cast<uint8_t>(kQuadCodes[select][quad].length + std::popcount(quad));
  }
  for (int select = 0; select < std::ssize(kPairTables); ++select) {
    lengths.column_of_table[select] =
        static_cast<int>(std::ranges::upper_bound(kColumnTables, select) - kColumnTables.begin()) - 1;
  }
  for (int width = 0; width <= kMostLinbits; ++width) {
    for (int column = kFirstEscapeColumn; column < kEscapeCountColumn; ++column)
      lengths.linbits_by_width[width][column] = kPairTables[table_for(column, kEscape + (1 << width) - 1)].linbits;
  }
  return lengths;
}

}  // namespace

const CodeLengths& code_lengths() {
  static const CodeLengths lengths = make_code_lengths();
  return lengths;
}

int table_for(int column, int largest) {
  int select = kColumnTables[column];
  while (column >= kFirstEscapeColumn && largest - kEscape >= 1 << kPairTables[select].linbits) ++select;
  return select;
}

}  // namespace sone::mpa::layer3

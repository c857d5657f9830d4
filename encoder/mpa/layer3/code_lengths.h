// The lengths of Layer III's codewords (ISO/IEC 11172-3, Table B.7), laid out for the search. Signs are included and
// linbits are not.
#pragma once

#include <array>
#include <cstdint>

#include "encoder/search/step_trials.h"

namespace sone::mpa::layer3 {

/// Each code for pairs has a column, and each half of the columns a search::LengthRow. These are the codes' first
/// values of table_select.
inline constexpr std::array<int, 15> kColumnTables = {1, 2, 3, 5, 6, 7, 8, 9, 10, 11, 12, 13, 15, 16, 24};
inline constexpr int kColumns = 16;
inline constexpr int kHalfColumns = kColumns / 2;
/// The columns of the two codes that go on with linbits.
inline constexpr int kFirstEscapeColumn = 13;
/// The last column counts the values that take linbits.
inline constexpr int kEscapeCountColumn = 15;
using ColumnValues = std::array<float, kColumns>;
inline constexpr int kMostLinbits = 13;
/// From this magnitude on, a value takes linbits.
inline constexpr int kEscape = 15;
/// The largest magnitude that a code in the lower half has.
inline constexpr int kLargestOfLowerHalf = 5;

/// For a pair that a code lacks. More than a granule can hold, yet small enough for exact sums.
inline constexpr float kUncodable = 16384;

struct CodeLengths {
  using Rows = std::array<search::LengthRow, search::kPairBase * search::kPairBase>;

  std::array<Rows, 2> halves;
  /// The lower half, but with an estimate of what a pair adds in count1 table A in place of table 1.
  Rows lower_half_with_count1;
  /// [count1table_select][8v + 4w + 2x + y]
  std::array<std::array<uint8_t, 16>, 2> quads;
  /// The linbits of each column's table, by the width in bits of what the largest value exceeds kEscape by.
  alignas(32) std::array<ColumnValues, kMostLinbits + 1> linbits_by_width;
  /// By table_select; -1 for table 0.
  std::array<int, 32> column_of_table;
};

const CodeLengths& code_lengths();

/// The table_select with this column's code and the fewest linbits that hold `largest`.
int table_for(int column, int largest);

}  // namespace sone::mpa::layer3

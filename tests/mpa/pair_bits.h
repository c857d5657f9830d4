// The bits of Layer III's big_values, by the formula of ISO/IEC 11172-3, C.1.5.4.4.8.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "codec/mpa/tables.h"

namespace sone::test {

/// For values that a table cannot code.
inline constexpr int kTooManyBits = 1000000;

inline int pair_bits(const mpa::PairTable& table, std::span<const int32_t> magnitudes) {
  if (table.code.empty() || std::ranges::max(magnitudes) > table.max_xy + (1 << table.linbits) - 1) return kTooManyBits;
  int bits = 0;
  for (size_t i = 0; i < magnitudes.size(); i += 2)
    bits += table.code[std::min(magnitudes[i], 15) * (table.max_xy + 1) + std::min(magnitudes[i + 1], 15)].length;
  for (const int value : magnitudes) bits += (value != 0 ? 1 : 0) + (value >= 15 ? table.linbits : 0);
  return bits;
}

/// In the best table.
inline int least_pair_bits(std::span<const int32_t> magnitudes) {
  if (std::ranges::count(magnitudes, 0) == std::ssize(magnitudes)) return 0;
  int least = kTooManyBits;
  for (const mpa::PairTable& table : mpa::kPairTables) least = std::min(least, pair_bits(table, magnitudes));
  return least;
}

}  // namespace sone::test

#include "tests/aac_encoder/code_bits.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "codec/aac/frame.h"
#include "codec/aac/tables.h"

namespace sone::test {

using namespace aac;

double spectrum_bits(int codebook, std::span<const int32_t> values) {
  if (codebook == kZeroCodebook) return std::ranges::count(values, 0) == std::ssize(values) ? 0 : INFINITY;
  const SpectrumCodebook& book = kSpectrumCodebooks[codebook];
  double bits = escape_bits(values);
  for (size_t first = 0; first < values.size(); first += book.dimension) {
    int index = 0;
    for (const int value : values.subspan(first, book.dimension)) {
      if (std::abs(value) > book.lav && codebook != kEscapeCodebook) return INFINITY;
      index = index * book.base() + (book.is_unsigned ? std::min(std::abs(value), book.lav) : value + book.lav);
      bits += book.is_unsigned && value != 0 ? 1 : 0;
    }
    bits += book.code[index].length;
  }
  return bits;
}

double mean_spectrum_bits(int codebook, std::span<const int32_t> magnitudes) {
  constexpr int kSignPatterns = 16;
  double total = 0;
  for (size_t first = 0; first < magnitudes.size(); first += 4) {
    for (int signs = 0; signs < kSignPatterns; ++signs) {
      std::array<int32_t, 4> values;
      for (int i = 0; i < 4; ++i) values[i] = (signs >> i & 1) != 0 ? -magnitudes[first + i] : magnitudes[first + i];
      total += spectrum_bits(codebook, values);
    }
  }
  return total / kSignPatterns;
}

double escape_bits(std::span<const int32_t> values) {
  int bits = 0;
  for (const int value : values) {
    const int word_bits = static_cast<int>(std::bit_width<unsigned>(std::abs(value))) - 1;
    if (word_bits >= 4) bits += (word_bits - 4) + 1 + word_bits;
  }
  return bits;
}

double scalefactor_bits(int delta) { return kScalefactorCode.at(delta + kMaxScalefactorDelta).length; }

}  // namespace sone::test

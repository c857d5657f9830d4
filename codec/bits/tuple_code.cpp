#include "codec/bits/tuple_code.h"

#include <algorithm>

namespace sone {
namespace {

using Tuple = std::array<int, 4>;

/// Wider first tables need the second less often, and crowd the cache.
constexpr int kMostFirstBits = 10;

/// Calls visit(symbol, values, word) for each codeword in turn, with each setting of its sign bits in rising order.
/// `word` includes them.
template <class Visit>
void for_each_tuple(const TupleCode& code, Visit visit) {
  for (int symbol = 0; symbol < std::ssize(code.code); ++symbol) {
    Tuple digits{};
    int sign_bits = 0;
    for (int i = code.dimension - 1, rest = symbol; i >= 0; --i, rest /= code.base()) {
      digits[i] = rest % code.base() - (code.is_unsigned ? 0 : code.lav);
      sign_bits += code.is_unsigned && digits[i] != 0 ? 1 : 0;
    }
    const auto [bits, length] = code.code[symbol];
    for (unsigned signs = 0; signs < 1U << sign_bits; ++signs) {
      Tuple values = digits;
      for (int i = 0, bit = sign_bits; i < code.dimension && code.is_unsigned; ++i) {
        if (values[i] != 0 && (signs >> --bit & 1) != 0) values[i] = -values[i];
      }
      visit(symbol, values, Codeword{bits << sign_bits | signs, static_cast<uint8_t>(length + sign_bits)});
    }
  }
}

int first_bits_of(const TupleCode& code) {
  return std::min<int>(std::ranges::max(code.code, {}, &Codeword::length).length, kMostFirstBits);
}

}  // namespace

TupleDecoder::TupleDecoder(const TupleCode& code) : huffman_(code.code, first_bits_of(code), tabulate(code)) {}

/// Fills tuples_. A match's symbol is what must be added to the bits of a codeword and its signs to find their tuple.
std::vector<HuffmanDecoder::Match> TupleDecoder::tabulate(const TupleCode& code) {
  std::vector<HuffmanDecoder::Match> matches(code.code.size());
  uint32_t count = 0;
  for_each_tuple(code, [&](int symbol, const Tuple& values, Codeword word) {
    matches[symbol] = {static_cast<uint16_t>(count++ - word.bits), word.length, 0};
    for (int i = 0; i < code.dimension; ++i) tuples_.push_back(static_cast<int16_t>(values[i]));
  });
  return matches;
}

TupleEncoder::TupleEncoder(const TupleCode& code) : base_(2 * code.lav + 1) {
  for_each_tuple(code, [&](int /*symbol*/, const Tuple& values, Codeword word) {
    int index = 0;
    for (int i = 0; i < code.dimension; ++i) index = index * base_ + values[i];
    words_[kTuples / 2 + index] = word.bits << 8 | word.length;
  });
}

}  // namespace sone

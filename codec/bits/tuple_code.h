// Huffman codes for two or four spectral values at a time, as Layer III and AAC both have them.
#pragma once

#include <array>
#include <cassert>
#include <cstring>
#include <span>
#include <vector>

#include "codec/bits/huffman.h"

namespace sone {

struct TupleCode {
  std::span<const Codeword> code;  ///< Indexed by the values as digits in base(), the first one highest.
  int dimension;
  int lav;           ///< The largest absolute value.
  bool is_unsigned;  ///< It codes magnitudes, and a sign bit follows for each that is not 0.

  constexpr int base() const { return is_unsigned ? lav + 1 : 2 * lav + 1; }
};

/// Reads a codeword and its sign bits in one step. The codeword selects a row of a table that holds its values under
/// every combination of signs, and the sign bits select from that row.
class TupleDecoder {
 public:
  explicit TupleDecoder(const TupleCode& code);

  /// Writes the values of the tuple at the top of `bits`, and returns its length.
  template <int kDimension>
  unsigned decode(uint64_t bits, int16_t* values) const {
    const HuffmanDecoder::Match& match = huffman_.match(bits);
    const unsigned length = match.length;
    const auto tuple = static_cast<uint16_t>(match.symbol + (bits >> (64 - length)));
    std::memcpy(values, &tuples_[size_t{kDimension} * tuple], kDimension * sizeof *values);
    return length;
  }

 private:
  std::vector<HuffmanDecoder::Match> tabulate(const TupleCode& code);

  std::vector<int16_t> tuples_;
  HuffmanDecoder huffman_;
};

/// Finds a codeword and its sign bits in one step. It does not allocate.
class TupleEncoder {
 public:
  TupleEncoder() = default;
  explicit TupleEncoder(const TupleCode& code);

  /// No magnitude may be above the code's largest.
  template <int kDimension>
  Codeword encode(const int16_t* values) const {
    int index = 0;
    for (int i = 0; i < kDimension; ++i) {
      assert(2 * values[i] < base_ && -2 * values[i] < base_);
      index = index * base_ + values[i];
    }
    const uint32_t word = words_[kTuples / 2 + index];
    return {word >> 8, static_cast<uint8_t>(word)};
  }

 private:
  /// The most that any code has: pairs of values from -16 to 16.
  static constexpr int kTuples = 33 * 33;

  int base_ = 1;
  std::array<uint32_t, kTuples> words_{};  // the bits above the length; that of all zeros is in the middle
};

}  // namespace sone

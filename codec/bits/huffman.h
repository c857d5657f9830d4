// Table-driven prefix codes.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "codec/bits/bit_reader.h"
#include "codec/bits/bit_writer.h"

namespace sone {

/// A code is an array of these, indexed by symbol. A length of 0 marks a symbol that the code lacks.
struct Codeword {
  uint32_t bits;
  uint8_t length;
};

inline void write_codeword(BitWriter& writer, Codeword codeword) { writer.write(codeword.bits, codeword.length); }

/// Decodes a complete prefix code with one look-up for short codewords and two for long ones.
class HuffmanDecoder {
 public:
  struct Match {
    uint16_t symbol;
    uint8_t length;
    uint8_t more_bits;  // internal: if not 0, `symbol` is where a second-level table of this many bits starts
  };

  /// `first_bits` trades the size of the first table against how often the second is needed. If `matches` is given,
  /// symbol i is reported as matches[i], whose length may include bits that follow the codeword.
  explicit HuffmanDecoder(std::span<const Codeword> code, int first_bits = 8, std::span<const Match> matches = {});

  /// The codeword at the top of a BitReader's window.
  const Match& match(uint64_t window) const {
    const Match* found = &table_[window >> first_shift_];
    if (found->more_bits != 0) [[unlikely]]
      found = &table_[found->symbol + (window << found->length >> (64 - found->more_bits))];
    return *found;
  }

  /// The cache must hold a codeword, and is refilled.
  int read(BitCache& cache) const {
    const Match& found = match(cache.refill());
    cache.skip(found.length);
    return found.symbol;
  }

  int read(BitReader& reader) const {
    const Match found = match(reader.window());
    reader.skip(found.length);
    return found.symbol;
  }

 private:
  std::vector<Match> table_;
  int first_shift_;
};

}  // namespace sone

#include "codec/bits/huffman.h"

#include <algorithm>
#include <cassert>

namespace sone {

HuffmanDecoder::HuffmanDecoder(std::span<const Codeword> code, int first_bits, std::span<const Match> matches)
    : table_(size_t{1} << first_bits), first_shift_(64 - first_bits) {
  for (const Codeword& word : code) {
    if (word.length <= first_bits) continue;
    Match& link = table_[word.bits >> (word.length - first_bits)];
    link.length = static_cast<uint8_t>(first_bits);
    link.more_bits = std::max(link.more_bits, static_cast<uint8_t>(word.length - first_bits));
  }

  size_t size = table_.size();
  for (Match& link : table_) {
    if (link.more_bits == 0) continue;
    assert(size <= UINT16_MAX);
    link.symbol = static_cast<uint16_t>(size);
    size += size_t{1} << link.more_bits;
  }
  table_.resize(size);

  for (size_t symbol = 0; symbol < code.size(); ++symbol) {
    const auto [bits, length] = code[symbol];
    if (length == 0) continue;
    const Match leaf = matches.empty() ? Match{static_cast<uint16_t>(symbol), length, 0} : matches[symbol];
    if (length <= first_bits) {
      const int spare = first_bits - length;
      std::fill_n(&table_[bits << spare], 1 << spare, leaf);
    } else {
      const int rest = length - first_bits;
      const Match link = table_[bits >> rest];
      const int spare = link.more_bits - rest;
      std::fill_n(&table_[link.symbol + ((bits & ((1U << rest) - 1)) << spare)], 1 << spare, leaf);
    }
  }
}

}  // namespace sone

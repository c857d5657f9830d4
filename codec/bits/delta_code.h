// Prefix codes whose symbols are a run of integers, as SBR and PS use for differences.
#pragma once

#include <span>

#include "codec/bits/huffman.h"

namespace sone {

struct DeltaCode {
  std::span<const Codeword> words;
  int lowest;  ///< The value of words[0].

  bool holds(int value) const { return static_cast<size_t>(value - lowest) < words.size(); }
  /// Only for a value that the code holds.
  Codeword operator[](int value) const { return words[value - lowest]; }
};

class DeltaDecoder {
 public:
  explicit DeltaDecoder(const DeltaCode& code) : decoder_(code.words), lowest_(code.lowest) {}

  template <typename Value>
  void read(BitReader& reader, std::span<Value> values) const {
    BitReader local = reader;
    for (Value& value : values) value = static_cast<Value>(decoder_.read(local) + lowest_);
    reader = local;
  }

 private:
  HuffmanDecoder decoder_;
  int lowest_;
};

/// The decoder of a constant code, built on first use.
template <const DeltaCode& Code>
const DeltaDecoder& decoder_of() {
  static const DeltaDecoder decoder(Code);
  return decoder;
}

/// A constant code in both directions.
struct DeltaCodec {
  const DeltaCode& code;
  const DeltaDecoder& (*decoder)();
};

template <const DeltaCode& Code>
inline constexpr DeltaCodec kCodecOf = {Code, decoder_of<Code>};

}  // namespace sone

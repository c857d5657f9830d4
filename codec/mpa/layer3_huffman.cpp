#include "codec/mpa/layer3_huffman.h"

#include <algorithm>
#include <cassert>
#include <cstdlib>
#include <optional>

#include "codec/bits/tuple_code.h"
#include "codec/mpa/tables.h"
#include "codec/status.h"

namespace sone::mpa {
namespace {

/// In a table with linbits, this magnitude announces that they follow.
constexpr int kEscape = 15;

/// A TupleDecoder or a TupleEncoder for each code.
template <class Coder>
class Coders {
 public:
  Coders() {
    size_t count = 0;
    for (const auto& code : kQuadCodes) coders_[count++].emplace(TupleCode{code, 4, 1, true});
    for (size_t select = 1; select < std::size(kPairTables); ++select) {
      const PairTable& table = kPairTables[select];
      if (!table.code.empty() && table.code.data() != kPairTables[select - 1].code.data())
        coders_[count++].emplace(TupleCode{table.code, 2, table.max_xy, true});
      pair_index_[select] = count - 1;
    }
  }

  const Coder& quads(int count1table_select) const { return *coders_[count1table_select]; }
  const Coder& pairs(int table_select) const { return *coders_[pair_index_[table_select]]; }

 private:
  /// Huffman tables 16 to 23 share a code, and so do 24 to 31.
  static constexpr size_t kPairCodes = 15;

  std::array<std::optional<Coder>, std::size(kQuadCodes) + kPairCodes> coders_;
  std::array<size_t, std::size(kPairTables)> pair_index_{};
};

template <class Coder>
[[gnu::noinline]] const Coders<Coder>& coders() {
  static const Coders<Coder> made;
  return made;
}

bool has_escape(const int16_t* pair) { return std::max(std::abs(pair[0]), std::abs(pair[1])) >= kEscape; }
int sign_bits_of(const int16_t* pair) { return (pair[0] != 0 ? 1 : 0) + (pair[1] != 0 ? 1 : 0); }

/// A codeword with its signs takes at most 21 bits, and with linbits too at most 47.
void read_pairs(BitCache& cache, const TupleDecoder& decoder, int linbits, std::span<int16_t> values) {
  for (int16_t* pair = values.data(); pair < values.data() + values.size(); pair += 2) {
    const unsigned length = decoder.decode<2>(cache.refill(), pair);
    if (linbits == 0 || !has_escape(pair)) {
      cache.skip(length);
      continue;
    }
    // Each sign follows its own value's linbits.
    cache.skip(length - sign_bits_of(pair));
    for (int i = 0; i < 2; ++i) {
      int magnitude = std::abs(pair[i]);
      magnitude += cache.read_int(linbits & -static_cast<int>(magnitude == kEscape));
      pair[i] = static_cast<int16_t>(magnitude * (1 - 2 * cache.read_int(magnitude != 0 ? 1 : 0)));
    }
    cache.refill();
  }
}

/// Returns count1. A quadruple that runs past the end is stuffing.
int read_quads(BitCache& cache, size_t end, const TupleDecoder& decoder, std::span<int16_t> values) {
  size_t count1 = 0;
  for (; count1 < values.size() / 4; ++count1) {
    std::array<int16_t, 4> quad;
    cache.skip(decoder.decode<4>(cache.refill(), quad.data()));
    if (cache.position() > end) break;
    std::memcpy(&values[4 * count1], quad.data(), sizeof quad);
  }
  return static_cast<int>(count1);
}

void write_pairs(const TupleEncoder& encoder, int linbits, std::span<const int16_t> values, BitWriter::Burst& writer) {
  const auto limited = [](int16_t value) { return std::clamp<int16_t>(value, -kEscape, kEscape); };
  for (const int16_t* pair = values.data(); pair < values.data() + values.size(); pair += 2) {
    if (linbits == 0 || !has_escape(pair)) {
      const Codeword word = encoder.encode<2>(pair);
      writer.write(word.bits, word.length);
      continue;
    }
    const Codeword word = encoder.encode<2>(std::array{limited(pair[0]), limited(pair[1])}.data());
    uint64_t bits = word.bits >> sign_bits_of(pair);
    int length = word.length;
    for (const int value : {pair[0], pair[1]}) {
      const int excess = std::max(std::abs(value) - kEscape, 0);
      const int excess_bits = linbits & -static_cast<int>(std::abs(value) >= kEscape);
      assert(excess >> excess_bits == 0);
      bits = (bits << excess_bits | excess) << (value != 0 ? 1 : 0) | (value < 0 ? 1 : 0);
      length += excess_bits;
    }
    writer.write(bits, length);
  }
}

}  // namespace

[[gnu::flatten]] Status read_huffman_code(BitReader reader, size_t end, const BandLayout& layout,
                                          const GranuleInfo& info, GranuleData& data) {
  const auto& decoders = coders<TupleDecoder>();
  if (2 * info.big_values > kGranuleLines) return invalid_data("a granule has more than 288 big_values");
  data.is = {};
  const std::array<int, 3> ends = region_ends(layout, info);
  BitCache cache(reader);
  for (int region = 0, start = 0; region < 3; start = ends[region++]) {
    const int select = info.table_select[region];
    const PairTable& table = kPairTables[select];
    const auto values = std::span(data.is).subspan(start, ends[region] - start);
    if (select == 0 || values.empty()) continue;
    if (table.code.empty()) return invalid_data("a granule selects a Huffman table that does not exist");
    read_pairs(cache, decoders.pairs(select), table.linbits, values);
  }
  if (cache.position() > end) return invalid_data("a granule's Huffman code is longer than its part2_3_length");
  data.count1 = read_quads(cache, end, decoders.quads(info.count1table_select), std::span(data.is).subspan(ends[2]));
  return {};
}

void write_huffman_code(const BandLayout& layout, const GranuleInfo& info, const GranuleData& data, BitWriter& writer) {
  const auto& encoders = coders<TupleEncoder>();
  const std::array<int, 3> ends = region_ends(layout, info);
  BitWriter::Burst burst(writer);
  for (int region = 0, start = 0; region < 3; start = ends[region++]) {
    const int select = info.table_select[region];
    const auto values = std::span(data.is).subspan(start, ends[region] - start);
    if (select != 0) write_pairs(encoders.pairs(select), kPairTables[select].linbits, values, burst);
  }
  const TupleEncoder& quads = encoders.quads(info.count1table_select);
  for (int quad = 0, count1 = data.count1; quad < count1; ++quad) {
    const Codeword word = quads.encode<4>(&data.is[ends[2] + 4 * quad]);
    burst.write(word.bits, word.length);
  }
}

}  // namespace sone::mpa

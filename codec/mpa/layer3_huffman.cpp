// Reading is bound by latency: each codeword's length is needed to find the next. So the loops look a codeword up in
// what is left of the previous window while the next window loads, and take signs and linbits without branches.
#include "codec/mpa/layer3_huffman.h"

#include <algorithm>
#include <cassert>
#include <cstdlib>
#include <vector>

#include "codec/mpa/tables.h"
#include "codec/status.h"

namespace sone::mpa {
namespace {

constexpr int kEscape = 15;
/// Wider first tables need the second less often, and crowd the cache.
constexpr int kMaxFirstBits = 10;

using Quad = std::array<int16_t, 4>;

/// All quadruples of -1, 0 and 1, counted in base 3.
constexpr auto kSignedQuads = [] {
  std::array<Quad, 81> quads{};
  for (int i = 0; i < 81; ++i) {
    for (int k = 3, digits = i; k >= 0; --k, digits /= 3) quads[i][k] = static_cast<int16_t>(digits % 3 - 1);
  }
  return quads;
}();

/// With its sign bits.
Codeword quad_codeword(int count1table_select, const int16_t* values) {
  int magnitudes = 0;
  uint32_t signs = 0;
  int sign_count = 0;
  for (int k = 0; k < 4; ++k) {
    const int magnitude = values[k] & 1;
    magnitudes = 2 * magnitudes + magnitude;
    signs = signs << magnitude | (values[k] < 0);
    sign_count += magnitude;
  }
  const Codeword word = kQuadCodes[count1table_select][magnitudes];
  return {word.bits << sign_count | signs, static_cast<uint8_t>(word.length + sign_count)};
}

HuffmanDecoder make_decoder(std::span<const Codeword> code, std::span<const uint16_t> labels = {}) {
  int longest = 0;
  for (const Codeword& word : code) longest = std::max<int>(longest, word.length);
  return HuffmanDecoder(code, std::min(longest, kMaxFirstBits), labels);
}

class Decoders {
 public:
  Decoders() {
    for (int select = 0; select < 2; ++select) {
      std::vector<Codeword> code;
      for (const Quad& quad : kSignedQuads) code.push_back(quad_codeword(select, quad.data()));
      decoders_.push_back(make_decoder(code));
    }
    for (size_t select = 1; select < std::size(kPairTables); ++select) {
      const PairTable& table = kPairTables[select];
      if (!table.code.empty() && table.code.data() != kPairTables[select - 1].code.data()) add(table);
      pair_index_[select] = decoders_.size() - 1;
    }
  }

  /// Its symbols index kSignedQuads.
  const HuffmanDecoder& quads(int count1table_select) const { return decoders_[count1table_select]; }
  /// Its symbols are the number of sign bits, x and y, from bits 8, 4 and 0 up.
  const HuffmanDecoder& pairs(int table_select) const { return decoders_[pair_index_[table_select]]; }

 private:
  void add(const PairTable& table) {
    std::vector<uint16_t> labels;
    for (int x = 0; x <= table.max_xy; ++x) {
      for (int y = 0; y <= table.max_xy; ++y) labels.push_back(((x != 0) + (y != 0)) << 8 | x << 4 | y);
    }
    decoders_.push_back(make_decoder(table.code, labels));
  }

  std::vector<HuffmanDecoder> decoders_;
  std::array<size_t, std::size(kPairTables)> pair_index_{};
};

/// Negates `magnitude` if the top bit is set, and drops that bit unless the magnitude is 0.
int16_t take_sign(int magnitude, uint64_t& bits) {
  const int sign = static_cast<int>(static_cast<int64_t>(bits) >> 63);
  bits <<= magnitude != 0;
  return static_cast<int16_t>((magnitude ^ sign) - sign);
}

int take_linbits(int count, uint64_t& bits) {
  const int value = static_cast<int>(bits >> 1 >> (63 - count));
  bits <<= count;
  return value;
}

/// No pair takes more than 36 bits, so the rest of a window always holds the next codeword.
template <bool kHasLinbits>
void read_pairs(BitReader& source, const HuffmanDecoder& decoder, int linbits, std::span<int16_t> values) {
  BitReader reader = source;
  uint64_t ahead = reader.window();
  for (size_t i = 0; i < values.size(); i += 2) {
    const uint64_t window = reader.window();
    const HuffmanDecoder::Match match = decoder.match(ahead);
    int x = match.symbol >> 4 & 15;
    int y = match.symbol & 15;
    const int x_linbits = kHasLinbits ? linbits & -(x == kEscape) : 0;
    const int y_linbits = kHasLinbits ? linbits & -(y == kEscape) : 0;
    const int length = match.length + (match.symbol >> 8) + x_linbits + y_linbits;
    ahead = window << length;
    reader.skip(length);

    uint64_t bits = window << match.length;
    if constexpr (kHasLinbits) x += take_linbits(x_linbits, bits);
    values[i] = take_sign(x, bits);
    if constexpr (kHasLinbits) y += take_linbits(y_linbits, bits);
    values[i + 1] = take_sign(y, bits);
  }
  source = reader;
}

/// Returns count1. A quadruple that runs past the end is stuffing.
int read_quads(BitReader reader, size_t end, const HuffmanDecoder& decoder, std::span<int16_t> values) {
  uint64_t ahead = reader.window();
  size_t count1 = 0;
  for (; count1 < values.size() / 4; ++count1) {
    const uint64_t window = reader.window();
    const HuffmanDecoder::Match match = decoder.match(ahead);
    ahead = window << match.length;
    reader.skip(match.length);
    if (reader.position() > end) break;
    std::copy_n(kSignedQuads[match.symbol].begin(), 4, &values[4 * count1]);
  }
  return static_cast<int>(count1);
}

void write_pairs(const PairTable& table, std::span<const int16_t> values, BitWriter& writer) {
  for (size_t i = 0; i < values.size(); i += 2) {
    uint64_t tail = 0;
    int tail_bits = 0;
    int index = 0;
    for (const int value : {values[i], values[i + 1]}) {
      const int magnitude = std::abs(value);
      const int coded = std::min(magnitude, kEscape);
      const int linbits = coded == kEscape ? table.linbits : 0;
      assert(coded <= table.max_xy && (magnitude - coded) >> linbits == 0);
      index = index * (table.max_xy + 1) + coded;
      tail = (tail << linbits | (magnitude - coded)) << (value != 0) | (value < 0);
      tail_bits += linbits + (value != 0);
    }
    const Codeword word = table.code[index];
    writer.write(uint64_t{word.bits} << tail_bits | tail, word.length + tail_bits);
  }
}

}  // namespace

Status read_huffman_code(BitReader reader, size_t end, const BandLayout& layout, const GranuleInfo& info,
                         GranuleData& data) {
  static const Decoders decoders;
  if (2 * info.big_values > kGranuleLines) return invalid_data("a granule has more than 288 big_values");
  data.is = {};
  const std::array<int, 3> ends = region_ends(layout, info);
  for (int region = 0, start = 0; region < 3; start = ends[region++]) {
    const int select = info.table_select[region];
    const PairTable& table = kPairTables[select];
    const auto values = std::span(data.is).subspan(start, ends[region] - start);
    if (select == 0 || values.empty()) continue;
    if (table.code.empty()) return invalid_data("a granule selects a Huffman table that does not exist");
    (table.linbits == 0 ? read_pairs<false> : read_pairs<true>)(reader, decoders.pairs(select), table.linbits, values);
  }
  if (reader.position() > end) return invalid_data("a granule's Huffman code is longer than its part2_3_length");
  data.count1 = read_quads(reader, end, decoders.quads(info.count1table_select), std::span(data.is).subspan(ends[2]));
  return {};
}

void write_huffman_code(const BandLayout& layout, const GranuleInfo& info, const GranuleData& data, BitWriter& writer) {
  const std::array<int, 3> ends = region_ends(layout, info);
  for (int region = 0, start = 0; region < 3; start = ends[region++]) {
    const int select = info.table_select[region];
    if (select != 0) write_pairs(kPairTables[select], std::span(data.is).subspan(start, ends[region] - start), writer);
  }
  for (int quad = 0; quad < data.count1; ++quad)
    write_codeword(writer, quad_codeword(info.count1table_select, &data.is[ends[2] + 4 * quad]));
}

}  // namespace sone::mpa

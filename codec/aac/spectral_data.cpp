#include "codec/aac/spectral_data.h"

#include <bit>
#include <cassert>
#include <cstdlib>
#include <cstring>
#include <vector>

#include "codec/aac/tables.h"
#include "codec/bits/huffman.h"
#include "codec/status.h"

namespace sone::aac {
namespace {

/// In codebook 11 this magnitude announces an escape_sequence.
constexpr int kEscapeFlag = 16;
/// An escape_sequence is N ones, a zero, and N + kEscapeWordBits bits to add to 2^(N + kEscapeWordBits).
constexpr int kEscapeWordBits = 4;
constexpr int kMaxEscapePrefix = 8;
/// Every band is a multiple of this many lines wide.
constexpr int kQuad = 4;

/// Calls visit(codebook, first line, end line) for the runs of lines that have spectral data, in transmitted order.
template <typename Visit>
void for_each_run(const ChannelStream& stream, const Bands& bands, Visit visit) {
  if (stream.info.is_short()) {
    for_each_window_band(stream.info, bands, [&](WindowBand band) {
      const int codebook = stream.codebook[band.index];
      if (has_spectral_data(codebook)) visit(codebook, band.first, band.first + band.width);
    });
    return;
  }
  for (int sfb = 0, end = 0; sfb < stream.info.max_sfb; sfb = end) {
    const int codebook = stream.codebook[sfb];
    while (end < stream.info.max_sfb && stream.codebook[end] == codebook) ++end;
    if (has_spectral_data(codebook)) visit(codebook, bands.offsets[sfb], bands.offsets[end]);
  }
}

// Reading

/// Keeps the next bits in a register. A refill's load does not wait for the codewords before it to be decoded.
class BitCache {
 public:
  explicit BitCache(const BitReader& reader) : ahead_(reader) {}

  /// Makes the top BitReader::kWindowBits of bits() valid.
  void refill() {
    bits_ |= ahead_.window() >> valid_;
    ahead_.skip(BitReader::kWindowBits - valid_);
    valid_ = BitReader::kWindowBits;
  }
  uint64_t bits() const { return bits_; }
  void skip(unsigned count) {
    bits_ <<= count;
    valid_ -= count;
  }
  size_t position() const { return ahead_.position() - valid_; }

 private:
  BitReader ahead_;
  uint64_t bits_ = 0;
  unsigned valid_ = 0;
};

/// Decodes a codeword and its sign bits without a branch: the codeword selects a row of a table that holds its values
/// under every combination of signs, and the sign bits select from that row.
class TupleDecoder {
 public:
  explicit TupleDecoder(const SpectrumCodebook& book) : huffman_(book.code, kFirstBits, tabulate(book)) {}

  template <int Dimension, bool Unsigned>
  void read(BitCache& cache, int16_t* values) const {
    const HuffmanDecoder::Match match = huffman_.match(cache.bits());
    size_t tuple = match.symbol;
    unsigned sign_bits = 0;
    if constexpr (Unsigned) {
      sign_bits = match.symbol >> kRowBits;
      tuple = tuple % (1U << kRowBits) + (cache.bits() << match.length >> 1 >> (63 - sign_bits));
    }
    std::memcpy(values, &tuples_[Dimension * tuple], Dimension * sizeof *values);
    cache.skip(match.length + sign_bits);
  }

 private:
  /// Trades the tables' share of the cache against second look-ups.
  static constexpr int kFirstBits = 9;
  /// A label is the number of sign bits above this many bits for the row's start.
  static constexpr int kRowBits = 12;

  /// Fills tuples_, and returns each codeword's label.
  std::vector<uint16_t> tabulate(const SpectrumCodebook& book) {
    std::vector<uint16_t> labels;
    for (int index = 0; index < std::ssize(book.code); ++index) {
      std::array<int, kQuad> values{};
      int sign_bits = 0;
      for (int i = book.dimension - 1, rest = index; i >= 0; --i, rest /= book.base()) {
        values[i] = rest % book.base() - (book.is_unsigned ? 0 : book.lav);
        sign_bits += book.is_unsigned && values[i] != 0 ? 1 : 0;
      }
      labels.push_back(static_cast<uint16_t>(sign_bits << kRowBits | tuples_.size() / book.dimension));
      for (int signs = 0; signs < 1 << sign_bits; ++signs) {
        for (int i = 0, bit = sign_bits; i < book.dimension; ++i) {
          const bool negative = book.is_unsigned && values[i] != 0 && (signs >> --bit & 1) != 0;
          tuples_.push_back(static_cast<int16_t>(negative ? -values[i] : values[i]));
        }
      }
    }
    return labels;
  }

  std::vector<int16_t> tuples_;
  HuffmanDecoder huffman_;
};

/// Indexed by the codebook's number less one.
const std::vector<TupleDecoder>& tuple_decoders() {
  static const std::vector<TupleDecoder> decoders(kSpectrumCodebooks.begin() + 1, kSpectrumCodebooks.end());
  return decoders;
}

template <int Dimension, bool Unsigned>
void read_run(BitCache& cache, const TupleDecoder& decoder, int16_t* values, const int16_t* end) {
  for (; values < end; values += kQuad) {
    cache.refill();
    for (int i = 0; i < kQuad; i += Dimension) decoder.read<Dimension, Unsigned>(cache, values + i);
  }
}

/// False if an escape_sequence is too long.
bool read_escape_run(BitCache& cache, const TupleDecoder& decoder, int16_t* values, const int16_t* end) {
  for (; values < end; values += 2) {
    cache.refill();  // enough for a codeword, two signs and two escape sequences
    decoder.read<2, true>(cache, values);
    for (int i = 0; i < 2; ++i) {
      if (std::abs(values[i]) != kEscapeFlag) continue;
      const int prefix = std::countl_one(cache.bits());
      if (prefix > kMaxEscapePrefix) return false;
      const int word_bits = prefix + kEscapeWordBits;
      const int magnitude = 1 << word_bits | static_cast<int>(cache.bits() << (prefix + 1) >> (64 - word_bits));
      values[i] = static_cast<int16_t>(values[i] / kEscapeFlag * magnitude);
      cache.skip(prefix + 1 + word_bits);
    }
  }
  return true;
}

// Writing

/// Bits on their way to one BitWriter::write().
struct Field {
  uint64_t bits = 0;
  int length = 0;

  void append(uint64_t value, int count) {
    bits = bits << count | value;
    length += count;
  }
};

/// The codeword and sign bits of `Dimension` values.
template <int Dimension, bool Unsigned>
void append_tuple(const SpectrumCodebook& book, const int16_t* values, Field& field) {
  const int base = Unsigned ? book.lav + 1 : 2 * book.lav + 1;
  int index = 0;
  Field signs;
  for (int i = 0; i < Dimension; ++i) {
    assert(std::abs(values[i]) <= (book.lav == kEscapeFlag ? kMaxQuantised : book.lav));
    if constexpr (Unsigned) {
      index = index * base + std::min(std::abs(values[i]), kEscapeFlag);
      signs.append(values[i] < 0 ? 1 : 0, values[i] != 0 ? 1 : 0);
    } else {
      index = index * base + values[i] + book.lav;
    }
  }
  field.append(book.code[index].bits, book.code[index].length);
  field.append(signs.bits, signs.length);
}

template <int Dimension, bool Unsigned>
void write_run(BitWriter& writer, const SpectrumCodebook book, const int16_t* values, const int16_t* end) {
  for (; values < end; values += kQuad) {
    Field field;
    for (int i = 0; i < kQuad; i += Dimension) append_tuple<Dimension, Unsigned>(book, values + i, field);
    writer.write(field.bits, field.length);
  }
}

void write_escape_run(BitWriter& writer, const SpectrumCodebook book, const int16_t* values, const int16_t* end) {
  for (; values < end; values += 2) {
    Field field;
    append_tuple<2, true>(book, values, field);
    for (int i = 0; i < 2; ++i) {
      const unsigned magnitude = std::abs(values[i]);
      if (magnitude < kEscapeFlag) continue;
      const int word_bits = static_cast<int>(std::bit_width(magnitude)) - 1;
      const int prefix = word_bits - kEscapeWordBits;
      field.append((2U << prefix) - 2, prefix + 1);
      field.append(magnitude - (1U << word_bits), word_bits);
    }
    writer.write(field.bits, field.length);
  }
}

}  // namespace

[[gnu::flatten]] Status read_spectral_data(BitReader& reader, const Bands& bands, ChannelStream& stream) {
  const TupleDecoder* decoders = tuple_decoders().data();
  BitCache cache(reader);
  bool legal = true;
  for_each_run(stream, bands, [&](int codebook, int first, int end_line) {
    const TupleDecoder& decoder = decoders[codebook - 1];
    int16_t* values = stream.quantised.data() + first;
    const int16_t* end = stream.quantised.data() + end_line;
    if (codebook <= 2) return read_run<4, false>(cache, decoder, values, end);
    if (codebook <= 4) return read_run<4, true>(cache, decoder, values, end);
    if (codebook <= 6) return read_run<2, false>(cache, decoder, values, end);
    if (codebook <= 10) return read_run<2, true>(cache, decoder, values, end);
    legal &= read_escape_run(cache, decoder, values, end);
  });
  reader.seek(cache.position());
  if (!legal) return invalid_data("a spectral value is above 8191");
  return {};
}

void write_spectral_data(BitWriter& writer, const Bands& bands, const ChannelStream& stream) {
  for_each_run(stream, bands, [&](int codebook, int first, int end_line) {
    const SpectrumCodebook& book = kSpectrumCodebooks[codebook];
    const int16_t* values = stream.quantised.data() + first;
    const int16_t* end = stream.quantised.data() + end_line;
    if (codebook <= 2) return write_run<4, false>(writer, book, values, end);
    if (codebook <= 4) return write_run<4, true>(writer, book, values, end);
    if (codebook <= 6) return write_run<2, false>(writer, book, values, end);
    if (codebook <= 10) return write_run<2, true>(writer, book, values, end);
    write_escape_run(writer, book, values, end);
  });
}

}  // namespace sone::aac

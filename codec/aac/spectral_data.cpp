#include "codec/aac/spectral_data.h"

#include <algorithm>
#include <bit>
#include <cassert>
#include <cstdlib>
#include <vector>

#include "codec/aac/tables.h"
#include "codec/bits/tuple_code.h"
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
/// The codebooks up to this one code four values at a time, and the others two.
constexpr int kLastQuadCodebook = 4;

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

/// Indexed by the codebook's number less one.
[[gnu::noinline]] const std::vector<TupleDecoder>& tuple_decoders() {
  static const std::vector<TupleDecoder> decoders(kSpectrumCodebooks.begin() + 1, kSpectrumCodebooks.end());
  return decoders;
}

/// Two tuples take at most 34 bits, which leaves the cache enough for the next one.
template <int kDimension>
void read_run(BitCache& cache, const TupleDecoder& decoder, int16_t* values, const int16_t* end) {
  for (; values < end; values += kQuad) {
    cache.skip(decoder.decode<kDimension>(cache.refill(), values));
    if constexpr (kDimension == 2) cache.skip(decoder.decode<2>(cache.bits(), values + 2));
  }
}

/// False if an escape_sequence is too long.
bool read_escape_run(BitCache& cache, const TupleDecoder& decoder, int16_t* values, const int16_t* end) {
  for (; values < end; values += 2) {
    cache.skip(decoder.decode<2>(cache.refill(), values));
    for (int i = 0; i < 2; ++i) {
      if (std::abs(values[i]) != kEscapeFlag) continue;
      const int prefix = std::countl_one(cache.bits());
      if (prefix > kMaxEscapePrefix) return false;
      cache.skip(prefix + 1);
      const int word_bits = prefix + kEscapeWordBits;
      const int magnitude = 1 << word_bits | cache.read_int(word_bits);
      values[i] = static_cast<int16_t>(values[i] / kEscapeFlag * magnitude);
      cache.refill();
    }
  }
  return true;
}

// Writing

/// Indexed by the codebook's number.
[[gnu::noinline]] const TupleEncoder* tuple_encoders() {
  static const auto encoders = [] {
    std::array<TupleEncoder, kEscapeCodebook + 1> made;
    for (int codebook = 1; codebook <= kEscapeCodebook; ++codebook)
      made[codebook] = TupleEncoder(kSpectrumCodebooks[codebook]);
    return made;
  }();
  return encoders.data();
}

void write_quad_run(BitWriter::Burst& writer, const TupleEncoder& encoder, const int16_t* values, const int16_t* end) {
  for (; values < end; values += kQuad) {
    const Codeword word = encoder.encode<kQuad>(values);
    writer.write(word.bits, word.length);
  }
}

void write_pair_run(BitWriter::Burst& writer, const TupleEncoder& encoder, const int16_t* values, const int16_t* end) {
  for (; values < end; values += kQuad) {
    const Codeword first = encoder.encode<2>(values);
    const Codeword second = encoder.encode<2>(values + 2);
    writer.write(uint64_t{first.bits} << second.length | second.bits, first.length + second.length);
  }
}

void write_escape_run(BitWriter::Burst& writer, const TupleEncoder& encoder, const int16_t* values,
                      const int16_t* end) {
  const auto limited = [](int16_t value) { return std::clamp<int16_t>(value, -kEscapeFlag, kEscapeFlag); };
  for (; values < end; values += 2) {
    const Codeword word = encoder.encode<2>(std::array{limited(values[0]), limited(values[1])}.data());
    writer.write(word.bits, word.length);
    for (int i = 0; i < 2; ++i) {
      const unsigned magnitude = std::abs(values[i]);
      if (magnitude < kEscapeFlag) continue;
      assert(magnitude <= kMaxQuantised);
      const int word_bits = static_cast<int>(std::bit_width(magnitude)) - 1;
      const int prefix = word_bits - kEscapeWordBits;
      writer.write(((2U << prefix) - 2) << word_bits | (magnitude - (1U << word_bits)), prefix + 1 + word_bits);
    }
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
    if (codebook <= kLastQuadCodebook) return read_run<kQuad>(cache, decoder, values, end);
    if (codebook < kEscapeCodebook) return read_run<2>(cache, decoder, values, end);
    legal &= read_escape_run(cache, decoder, values, end);
  });
  reader.seek(cache.position());
  if (!legal) return invalid_data("a spectral value is above 8191");
  return {};
}

[[gnu::flatten]] void write_spectral_data(BitWriter& writer, const Bands& bands, const ChannelStream& stream) {
  const TupleEncoder* encoders = tuple_encoders();
  BitWriter::Burst burst(writer);
  for_each_run(stream, bands, [&](int codebook, int first, int end_line) {
    const int16_t* values = stream.quantised.data() + first;
    const int16_t* end = stream.quantised.data() + end_line;
    if (codebook <= kLastQuadCodebook) return write_quad_run(burst, encoders[codebook], values, end);
    if (codebook < kEscapeCodebook) return write_pair_run(burst, encoders[codebook], values, end);
    write_escape_run(burst, encoders[codebook], values, end);
  });
}

}  // namespace sone::aac

#include "codec/sbr/delta_coding.h"

#include <algorithm>

#include "codec/sbr/tables.h"

namespace sone::sbr {
namespace {

const DeltaCodec& codec_for(const Deltas& deltas, const ValueCoding& coding) {
  return deltas.over_time ? coding.over_time : coding.over_frequency;
}

/// The first band that has a codeword rather than a start value.
int first_codeword(const Deltas& deltas) { return deltas.over_time ? 0 : 1; }

/// What a band's delta is counted from.
int base_of(int band, bool over_time, const BandValues& values, const BandValues& previous) {
  return over_time ? previous[band] : band > 0 ? values[band - 1] : 0;
}

}  // namespace

const ValueCoding& envelope_coding(AmpRes amp_res, bool balance) {
  static constexpr ValueCoding kCodings[2][2] = {
      {{7, 1, kCodecOf<kTHuffmanEnv15db>, kCodecOf<kFHuffmanEnv15db>},
       {6, 2, kCodecOf<kTHuffmanEnvBal15db>, kCodecOf<kFHuffmanEnvBal15db>}},
      {{6, 1, kCodecOf<kTHuffmanEnv30db>, kCodecOf<kFHuffmanEnv30db>},
       {5, 2, kCodecOf<kTHuffmanEnvBal30db>, kCodecOf<kFHuffmanEnvBal30db>}}};
  return kCodings[static_cast<int>(amp_res)][balance];
}

const ValueCoding& noise_coding(bool balance) {
  static constexpr ValueCoding kCodings[2] = {{5, 1, kCodecOf<kTHuffmanNoise30db>, kCodecOf<kFHuffmanEnv30db>},
                                              {5, 2, kCodecOf<kTHuffmanNoiseBal30db>, kCodecOf<kFHuffmanEnvBal30db>}};
  return kCodings[balance];
}

BandValues at_resolution(const BandValues& envelope, bool from_high, bool to_high, const FrequencyTables& tables) {
  if (from_high == to_high) return envelope;
  const int odd = tables.high.count % 2;
  BandValues mapped{};
  for (int band = 0; band < tables.envelope_bands(to_high).count; ++band) {
    mapped[band] = envelope[to_high ? (band + odd) / 2 : std::max(0, 2 * band - odd)];
  }
  return mapped;
}

BandValues apply_deltas(const Deltas& deltas, const BandValues& previous, int bands, const ValueCoding& coding) {
  BandValues values{};
  for (int band = 0; band < bands; ++band) {
    const int base = base_of(band, deltas.over_time, values, previous);
    values[band] = static_cast<int16_t>(base + coding.step * deltas.values[band]);
  }
  return values;
}

Deltas make_deltas(const BandValues& values, const BandValues& previous, int bands, const ValueCoding& coding,
                   bool over_time) {
  Deltas deltas{over_time};
  for (int band = 0; band < bands; ++band) {
    const int difference = values[band] - base_of(band, over_time, values, previous);
    deltas.values[band] = static_cast<int16_t>(coding.step == 2 ? difference / 2 : difference);
  }
  return deltas;
}

void read_deltas(BitReader& reader, int bands, const ValueCoding& coding, Deltas& deltas) {
  if (!deltas.over_time) deltas.values[0] = static_cast<int16_t>(reader.read(coding.start_bits));
  const auto coded = std::span(deltas.values).first(bands).subspan(first_codeword(deltas));
  codec_for(deltas, coding).decoder().read(reader, coded);
}

void write_deltas(const Deltas& deltas, int bands, const ValueCoding& coding, BitWriter& writer) {
  if (!deltas.over_time) writer.write(deltas.values[0], coding.start_bits);
  const DeltaCode& code = codec_for(deltas, coding).code;
  for (int band = first_codeword(deltas); band < bands; ++band) write_codeword(writer, code[deltas.values[band]]);
}

std::optional<int> count_bits(const Deltas& deltas, int bands, const ValueCoding& coding) {
  if (!deltas.over_time && deltas.values[0] >> coding.start_bits != 0) return std::nullopt;
  const DeltaCode& code = codec_for(deltas, coding).code;
  int bits = deltas.over_time ? 0 : coding.start_bits;
  for (int band = first_codeword(deltas); band < bands; ++band) {
    if (!code.holds(deltas.values[band])) return std::nullopt;
    bits += code[deltas.values[band]].length;
  }
  return bits;
}

}  // namespace sone::sbr

#include "codec/aac/channel_stream.h"

#include <algorithm>
#include <cassert>

#include "codec/aac/gain_control.h"
#include "codec/aac/spectral_data.h"
#include "codec/aac/tables.h"
#include "codec/status.h"

namespace sone::aac {
namespace {

uint8_t read_byte(BitReader& reader, int bits) { return static_cast<uint8_t>(reader.read(bits)); }

// ics_info (ISO/IEC 13818-7, Table 15)

LongBandFlags read_band_flags(BitReader& reader, int count) {
  LongBandFlags flags;
  for (int sfb = 0; sfb < count; ++sfb) flags[sfb] = reader.read_flag();
  return flags;
}

void write_band_flags(BitWriter& writer, const LongBandFlags& flags, int count) {
  for (int sfb = 0; sfb < count; ++sfb) writer.write_flag(flags[sfb]);
}

/// scale_factor_grouping: a set bit puts a window in the group of the one before.
void read_grouping(BitReader& reader, IcsInfo& info) {
  for (int window = 1; window < kShortWindows; ++window) {
    if (reader.read_flag()) {
      ++info.window_group_length[info.num_window_groups() - 1];
    } else {
      info.window_group_length.push_back(1);
    }
  }
}

void write_grouping(BitWriter& writer, const IcsInfo& info) {
  uint32_t bits = 0;
  for (const int length : info.window_group_length) bits = bits << length | ((1U << (length - 1)) - 1);
  writer.write(bits, kShortWindows - 1);
}

Status read_prediction(BitReader& reader, const StreamParameters& parameters, IcsInfo& info) {
  Prediction& prediction = info.prediction.emplace(Prediction());
  if (reader.read_flag()) {
    prediction.reset_group = read_byte(reader, 5);
    if (prediction.reset_group == 0 || prediction.reset_group > kPredictorResetGroups) {
      return invalid_data("a predictor reset group is out of range");
    }
  }
  prediction.used = read_band_flags(reader, std::min<int>(info.max_sfb, parameters.pred_sfb_max));
  return {};
}

void write_prediction(BitWriter& writer, const StreamParameters& parameters, const IcsInfo& info) {
  writer.write_flag(info.prediction->reset_group != 0);
  if (info.prediction->reset_group != 0) writer.write(info.prediction->reset_group, 5);
  write_band_flags(writer, info.prediction->used, std::min<int>(info.max_sfb, parameters.pred_sfb_max));
}

void read_ltp_data(BitReader& reader, int max_sfb, ChannelStream& stream) {
  if (!reader.read_flag()) return;
  stream.ltp = {static_cast<uint16_t>(reader.read(11)), read_byte(reader, 3),
                read_band_flags(reader, std::min(max_sfb, kMaxLtpBands))};
}

void write_ltp_data(BitWriter& writer, const ChannelStream& stream) {
  writer.write_flag(stream.ltp.has_value());
  if (!stream.ltp) return;
  writer.write(stream.ltp->lag, 11);
  writer.write(stream.ltp->coef, 3);
  write_band_flags(writer, stream.ltp->used, std::min<int>(stream.info.max_sfb, kMaxLtpBands));
}

/// AAC-LD's ltp_data, with the flag before it (ISO/IEC 14496-3, 4.4.2.7).
void read_low_delay_ltp_data(BitReader& reader, ChannelStream& stream) {
  if (!reader.read_flag()) return;
  LongTermPrediction& ltp = stream.ltp.emplace(LongTermPrediction());
  ltp.keeps_lag = !reader.read_flag();
  if (!ltp.keeps_lag) ltp.lag = static_cast<uint16_t>(reader.read(10));
  ltp.coef = read_byte(reader, 3);
  ltp.used = read_band_flags(reader, stream.info.max_sfb);
}

void write_low_delay_ltp_data(BitWriter& writer, const ChannelStream& stream) {
  writer.write_flag(stream.ltp.has_value());
  if (!stream.ltp) return;
  writer.write_flag(!stream.ltp->keeps_lag);
  if (!stream.ltp->keeps_lag) writer.write(stream.ltp->lag, 10);
  writer.write(stream.ltp->coef, 3);
  write_band_flags(writer, stream.ltp->used, stream.info.max_sfb);
}

Status read_predictor_data(BitReader& reader, const StreamParameters& parameters, ChannelStream& first,
                           ChannelStream* second) {
  if (parameters.object_type == ObjectType::main) return read_prediction(reader, parameters, first.info);
  if (parameters.object_type == ObjectType::ld) {
    first.info.announces_ltp = true;
    if (second == nullptr) read_low_delay_ltp_data(reader, first);
    return {};
  }
  if (parameters.object_type != ObjectType::ltp) return invalid_data("prediction is used in a profile without it");
  read_ltp_data(reader, first.info.max_sfb, first);
  if (second != nullptr) read_ltp_data(reader, first.info.max_sfb, *second);
  return {};
}

// section_data (ISO/IEC 13818-7, Table 17)

int section_length_bits(const IcsInfo& info) { return info.is_short() ? 3 : 5; }

Status read_section_data(BitReader& reader, ChannelStream& stream) {
  const int max_sfb = stream.info.max_sfb;
  const int bits = section_length_bits(stream.info);
  const int escape = (1 << bits) - 1;
  for (int group = 0; group < stream.info.num_window_groups(); ++group) {
    for (int sfb = 0, end = 0; sfb < max_sfb; sfb = end) {
      const uint8_t codebook = read_byte(reader, 4);
      for (int increment = escape; increment == escape && end <= max_sfb; end += increment) {
        increment = reader.read_int(bits);
      }
      if (codebook == kReservedCodebook) return invalid_data("a section uses the reserved codebook");
      if (end > max_sfb || reader.overrun()) return invalid_data("a section ends beyond the last band");
      std::fill_n(&stream.codebook[band_index(group, sfb)], end - sfb, codebook);
    }
  }
  return {};
}

void write_section_data(BitWriter& writer, const ChannelStream& stream) {
  const int max_sfb = stream.info.max_sfb;
  const int bits = section_length_bits(stream.info);
  const int escape = (1 << bits) - 1;
  for (int group = 0; group < stream.info.num_window_groups(); ++group) {
    const uint8_t* codebook = &stream.codebook[band_index(group, 0)];
    for (int sfb = 0, end = 0; sfb < max_sfb; sfb = end) {
      while (end < max_sfb && codebook[end] == codebook[sfb]) ++end;
      writer.write(codebook[sfb], 4);
      int length = end - sfb;
      for (; length >= escape; length -= escape) writer.write(escape, bits);
      writer.write(length, bits);
    }
  }
}

// scale_factor_data (ISO/IEC 13818-7, Table 18, 11.3.2 and 12.2.3)

/// The first noise energy of a channel is a plain field, with half its range as offset.
constexpr int kFirstNoiseBits = 9;
constexpr int kFirstNoiseOffset = 256;

/// Three kinds of value are interleaved, each coded as a difference from the last of its kind.
struct RunningValues {
  explicit RunningValues(int global_gain) : scalefactor(global_gain), noise_energy(global_gain - kNoiseEnergyOffset) {}

  int scalefactor;
  int noise_energy;
  int is_position = 0;
  bool first_noise = true;
};

[[gnu::noinline]] const HuffmanDecoder& scalefactor_decoder() {
  static const HuffmanDecoder decoder(kScalefactorCode);
  return decoder;
}

[[gnu::flatten]] Status read_scale_factor_data(BitReader& source, ChannelStream& stream) {
  const HuffmanDecoder& decoder = scalefactor_decoder();
  BitCache cache(source);
  const auto delta = [&] { return decoder.read(cache) - kMaxScalefactorDelta; };
  RunningValues last(stream.global_gain);
  bool legal = true;
  for_each_band(stream.info, [&](int band) {
    const int codebook = stream.codebook[band];
    int value = 0;
    if (has_spectral_data(codebook)) {
      value = last.scalefactor += delta();
      legal &= value >= 0 && value <= kMaxScalefactor;
    } else if (is_intensity(codebook)) {
      value = last.is_position += delta();
    } else if (codebook == kNoiseCodebook) {
      value = last.noise_energy += last.first_noise ? cache.read_int(kFirstNoiseBits) - kFirstNoiseOffset : delta();
      last.first_noise = false;
    }
    stream.scalefactor[band] = static_cast<int16_t>(value);
  });
  source.seek(cache.position());
  if (!legal) return invalid_data("a scalefactor is out of range");
  return {};
}

Codeword codeword_of_delta(int delta) {
  assert(delta >= -kMaxScalefactorDelta && delta <= kMaxScalefactorDelta);
  return kScalefactorCode[delta + kMaxScalefactorDelta];
}

void write_scale_factor_data(BitWriter& writer, const ChannelStream& stream) {
  BitWriter::Burst burst(writer);
  RunningValues last(stream.global_gain);
  for_each_band(stream.info, [&](int band) {
    const int codebook = stream.codebook[band];
    if (codebook == kZeroCodebook) return;
    const bool noise = codebook == kNoiseCodebook;
    int& previous = noise ? last.noise_energy : is_intensity(codebook) ? last.is_position : last.scalefactor;
    const int delta = stream.scalefactor[band] - previous;
    previous += delta;
    if (noise && last.first_noise) {
      burst.write(delta + kFirstNoiseOffset, kFirstNoiseBits);
      last.first_noise = false;
    } else {
      const Codeword word = codeword_of_delta(delta);
      burst.write(word.bits, word.length);
    }
  });
}

// pulse_data (ISO/IEC 13818-7, Table 21)

Status read_pulse_data(BitReader& reader, const Bands& bands, ChannelStream& stream) {
  if (stream.info.is_short()) return invalid_data("pulse data is used with short windows");
  const int count = reader.read_int(2) + 1;
  stream.pulse.start_sfb = read_byte(reader, 6);
  if (stream.pulse.start_sfb >= bands.count()) return invalid_data("pulse data starts beyond the last band");
  int line = bands.offsets[stream.pulse.start_sfb];
  for (int i = 0; i < count; ++i)
    line += stream.pulse.pulses.push_back({read_byte(reader, 5), read_byte(reader, 4)}).offset;
  if (line >= bands.lines()) return invalid_data("a pulse is beyond the last line");
  return {};
}

void write_pulse_data(BitWriter& writer, const PulseData& pulse) {
  writer.write(pulse.pulses.size() - 1, 2);
  writer.write(pulse.start_sfb, 6);
  for (const auto [offset, amp] : pulse.pulses) {
    writer.write(offset, 5);
    writer.write(amp, 4);
  }
}

// tns_data (ISO/IEC 13818-7, Table 19)

struct TnsFieldBits {
  int n_filt;
  int length;
  int order;
};

TnsFieldBits tns_field_bits(const IcsInfo& info) {
  return info.is_short() ? TnsFieldBits{1, 4, 3} : TnsFieldBits{2, 6, 5};
}

Status read_tns_data(BitReader& reader, ChannelStream& stream) {
  const TnsFieldBits bits = tns_field_bits(stream.info);
  for (uint8_t window = 0; window < stream.info.num_windows(); ++window) {
    const int n_filt = reader.read_int(bits.n_filt);
    const uint8_t coef_res_bits = n_filt > 0 && reader.read_flag() ? 4 : 3;
    for (int i = 0; i < n_filt; ++i) {
      TnsFilter& filter = stream.tns.push_back({window, coef_res_bits, read_byte(reader, bits.length), false, {}});
      const int order = reader.read_int(bits.order);
      if (order > kMaxTnsOrder) return invalid_data("the order of a TNS filter is above 20");
      if (order == 0) continue;
      filter.downward = reader.read_flag();
      const int coef_bits = coef_res_bits - reader.read_int(1);
      const int sign = 1 << (coef_bits - 1);
      for (int k = 0; k < order; ++k)
        filter.coef.push_back(static_cast<int8_t>((reader.read_int(coef_bits) ^ sign) - sign));
    }
  }
  return {};
}

void write_tns_filter(BitWriter& writer, const TnsFieldBits& bits, const TnsFilter& filter) {
  writer.write(filter.length, bits.length);
  writer.write(filter.coef.size(), bits.order);
  if (filter.coef.empty()) return;
  const int limit = 1 << (filter.coef_res_bits - 2);
  const bool compress = std::ranges::all_of(filter.coef, [=](int coef) { return coef >= -limit && coef < limit; });
  const int coef_bits = filter.coef_res_bits - (compress ? 1 : 0);
  writer.write_flag(filter.downward);
  writer.write_flag(compress);
  for (const int coef : filter.coef) writer.write(coef & ((1 << coef_bits) - 1), coef_bits);
}

void write_tns_data(BitWriter& writer, const ChannelStream& stream) {
  const TnsFieldBits bits = tns_field_bits(stream.info);
  const TnsFilter* filter = stream.tns.begin();
  for (int window = 0; window < stream.info.num_windows(); ++window) {
    const auto n_filt = std::ranges::count(stream.tns, window, &TnsFilter::window);
    writer.write(n_filt, bits.n_filt);
    if (n_filt > 0) writer.write_flag(filter->coef_res_bits == 4);
    for (int i = 0; i < n_filt; ++i) write_tns_filter(writer, bits, *filter++);
  }
}

// gain_control_data (ISO/IEC 13818-7, Table 27)

void read_gain_control_data(BitReader& reader, ChannelStream& stream) {
  const auto regions = gain_regions(stream.info.window_sequence);
  GainControl& control = stream.gain_control.emplace(GainControl());
  for (int max_band = reader.read_int(2); max_band > 0; --max_band) {
    GainControl::Windows& windows = control.bands.push_back({});
    for (size_t w = 0; w < regions.size(); ++w) {
      for (int adjust_num = reader.read_int(3); adjust_num > 0; --adjust_num) {
        windows[w].push_back({read_byte(reader, 4), read_byte(reader, regions[w].aloccode_bits)});
      }
    }
  }
}

void write_gain_control_data(BitWriter& writer, const ChannelStream& stream) {
  const auto regions = gain_regions(stream.info.window_sequence);
  writer.write(stream.gain_control->bands.size(), 2);
  for (const GainControl::Windows& windows : stream.gain_control->bands) {
    for (size_t w = 0; w < regions.size(); ++w) {
      writer.write(windows[w].size(), 3);
      for (const auto [alevcode, aloccode] : windows[w]) {
        writer.write(alevcode, 4);
        writer.write(aloccode, regions[w].aloccode_bits);
      }
    }
  }
}

}  // namespace

int read_scalefactor_delta(BitReader& reader) { return scalefactor_decoder().read(reader) - kMaxScalefactorDelta; }

void write_scalefactor_delta(BitWriter& writer, int delta) { write_codeword(writer, codeword_of_delta(delta)); }

Status read_ics_info(BitReader& reader, const StreamParameters& parameters, ChannelStream& first,
                     ChannelStream* second) {
  IcsInfo& info = first.info;
  const bool has_only_max_sfb = parameters.object_type == ObjectType::eld;
  if (!has_only_max_sfb) {
    reader.skip(1);  // ics_reserved_bit
    info.window_sequence = static_cast<WindowSequence>(reader.read(2));
    info.window_shape = static_cast<WindowShape>(reader.read(1));
  }
  if (parameters.object_type == ObjectType::ld && info.window_sequence != WindowSequence::only_long)
    return invalid_data("an AAC-LD frame switches blocks");
  info.max_sfb = read_byte(reader, info.is_short() ? 4 : 6);
  if (info.max_sfb > parameters.bands(info.window_sequence).count()) {
    return invalid_data("max_sfb is above the number of bands");
  }
  if (info.is_short()) {
    read_grouping(reader, info);
  } else if (!has_only_max_sfb && reader.read_flag()) {
    SONE_TRY(read_predictor_data(reader, parameters, first, second));
  }
  if (second != nullptr) second->info = info;
  return {};
}

void write_ics_info(BitWriter& writer, const StreamParameters& parameters, const ChannelStream& first,
                    const ChannelStream* second) {
  const IcsInfo& info = first.info;
  if (parameters.object_type == ObjectType::eld) return writer.write(info.max_sfb, 6);
  writer.write(0, 1);  // ics_reserved_bit
  writer.write(static_cast<int>(info.window_sequence), 2);
  writer.write(static_cast<int>(info.window_shape), 1);
  writer.write(info.max_sfb, info.is_short() ? 4 : 6);
  if (info.is_short()) return write_grouping(writer, info);

  if (parameters.object_type == ObjectType::ld) {
    writer.write_flag(info.announces_ltp);
    if (info.announces_ltp && second == nullptr) write_low_delay_ltp_data(writer, first);
    return;
  }

  const bool has_ltp = first.ltp || (second != nullptr && second->ltp);
  writer.write_flag(info.prediction || has_ltp);
  if (info.prediction) {
    write_prediction(writer, parameters, info);
  } else if (has_ltp) {
    write_ltp_data(writer, first);
    if (second != nullptr) write_ltp_data(writer, *second);
  }
}

Status read_channel_stream(BitReader& reader, const StreamParameters& parameters, bool common_window,
                           ChannelStream& stream) {
  if (common_window && stream.info.announces_ltp) read_low_delay_ltp_data(reader, stream);
  stream.global_gain = read_byte(reader, 8);
  if (!common_window) SONE_TRY(read_ics_info(reader, parameters, stream, nullptr));
  const Bands& bands = parameters.bands(stream.info.window_sequence);
  SONE_TRY(read_section_data(reader, stream));
  SONE_TRY(read_scale_factor_data(reader, stream));
  const ObjectType type = parameters.object_type;
  if (type != ObjectType::eld && reader.read_flag()) SONE_TRY(read_pulse_data(reader, bands, stream));
  const bool has_tns = reader.read_flag();
  if (type == ObjectType::ld && reader.read_flag()) return invalid_data("an AAC-LD frame has gain control data");
  if (has_tns) SONE_TRY(read_tns_data(reader, stream));
  if (!is_low_delay(type) && reader.read_flag()) read_gain_control_data(reader, stream);
  return read_spectral_data(reader, bands, stream);
}

void write_channel_stream(BitWriter& writer, const StreamParameters& parameters, bool common_window,
                          const ChannelStream& stream) {
  if (common_window && stream.info.announces_ltp) write_low_delay_ltp_data(writer, stream);
  writer.write(stream.global_gain, 8);
  if (!common_window) write_ics_info(writer, parameters, stream, nullptr);
  write_section_data(writer, stream);
  write_scale_factor_data(writer, stream);
  const ObjectType type = parameters.object_type;
  if (type != ObjectType::eld) writer.write_flag(!stream.pulse.pulses.empty());
  if (!stream.pulse.pulses.empty()) write_pulse_data(writer, stream.pulse);
  writer.write_flag(!stream.tns.empty());
  if (type == ObjectType::ld) writer.write_flag(false);  // gain_control_data_present comes before the TNS data there
  if (!stream.tns.empty()) write_tns_data(writer, stream);
  if (!is_low_delay(type)) writer.write_flag(stream.gain_control.has_value());
  if (stream.gain_control) write_gain_control_data(writer, stream);
  write_spectral_data(writer, parameters.bands(stream.info.window_sequence), stream);
}

}  // namespace sone::aac

#include "tests/aac/random_blocks.h"

#include <algorithm>
#include <random>

#include "codec/aac/gain_control.h"
#include "codec/aac/layout.h"
#include "codec/aac/low_delay_extensions.h"
#include "codec/aac/syntax.h"
#include "codec/aac/tables.h"
#include "codec/dsp/interleave.h"
#include "decoder/aac/aac_decoder.h"
#include "tests/support/catch.h"
#include "tests/support/test_data.h"

namespace sone::aac::test {
namespace {

class Generator {
 public:
  Generator(const AudioSpecificConfig& config, Tools tools, uint32_t seed)
      : parameters_(config.parameters()), layout_(*layout_of(config)), tools_(tools), random_(seed) {}

  RawDataBlock next() {
    RawDataBlock block;
    if (is_low_delay(parameters_.object_type)) return low_delay_block();
    // One sequence for all, because dependent coupling needs that.
    const bool ended_short = sequence_ == WindowSequence::long_start || sequence_ == WindowSequence::eight_short;
    sequence_ = ended_short ? (one_in(2) ? WindowSequence::eight_short : WindowSequence::long_stop)
                            : (one_in(4) ? WindowSequence::long_start : WindowSequence::only_long);
    for (uint8_t tag = 0; tag < 3 && tools_.coupling; ++tag) fill_coupling(tag, block.add<CouplingElement>());
    for (const LayoutElement& place : layout_.elements) fill_element(place, block.add<ChannelElement>());
    if (one_in(3)) {
      auto& data = block.add<DataElement>() = {byte(0, 15), one_in(2), {}};
      for (int left = between(0, 300); left > 0; --left) data.bytes.push_back(byte(0, 255));
    }
    if (one_in(3)) {
      auto& fill = block.add<FillElement>();
      for (int left = between(0, 30); left > 0; --left) fill.payload.push_back(0);
    }
    return block;
  }

 private:
  RawDataBlock low_delay_block() {
    RawDataBlock block;
    for (const LayoutElement& place : layout_.elements) fill_element(place, block.add<ChannelElement>());
    if (one_in(3)) {
      auto& data = block.add<DataElement>();
      for (int left = between(1, 300); left > 0; --left) data.bytes.push_back(byte(0, 255));
    }
    return block;
  }

  bool is_eld() const { return parameters_.object_type == ObjectType::eld; }
  int between(int low, int high) { return low + static_cast<int>(random_() % (high - low + 1)); }
  uint8_t byte(int low, int high) { return static_cast<uint8_t>(between(low, high)); }
  bool one_in(int n) { return between(1, n) == 1; }
  const Bands& bands() const { return parameters_.bands(sequence_); }

  LongBandFlags flags(int count) {
    LongBandFlags used;
    for (int sfb = 0; sfb < count; ++sfb) used[sfb] = one_in(2);
    return used;
  }

  IcsInfo info() {
    IcsInfo info{sequence_, one_in(2) ? WindowShape::kbd : WindowShape::sine, byte(0, bands().count()), {1}, {}};
    for (int window = 1; window < info.num_windows(); ++window) {
      one_in(2) ? ++info.window_group_length[info.num_window_groups() - 1] : info.window_group_length.push_back(1);
    }
    if (parameters_.object_type == ObjectType::main && !info.is_short() && !one_in(4)) {
      // Above max_sfb, FFmpeg keeps the flags of earlier frames.
      info.max_sfb = byte(parameters_.pred_sfb_max, bands().count());
      info.prediction = {byte(0, kPredictorResetGroups), flags(parameters_.pred_sfb_max)};
    }
    if (is_eld()) info.window_shape = WindowShape::sine;
    if (parameters_.object_type == ObjectType::ld) info.announces_ltp = one_in(2);
    return info;
  }

  void fill_bands(bool intensity, ChannelStream& stream) {
    stream.global_gain = byte(120, 130);
    uint8_t codebook = 0;
    for_each_band(stream.info, [&](int band) {
      if (one_in(3)) codebook = byte(0, 15);
      if (codebook == kReservedCodebook || (codebook == kNoiseCodebook && !tools_.noise) ||
          (is_intensity(codebook) && !intensity)) {
        codebook = byte(1, 11);
      }
      stream.codebook[band] = codebook;
      if (has_spectral_data(codebook)) stream.scalefactor[band] = byte(100, codebook == kEscapeCodebook ? 104 : 150);
      if (is_intensity(codebook)) stream.scalefactor[band] = static_cast<int16_t>(between(-8, 30));
      if (codebook == kNoiseCodebook) stream.scalefactor[band] = byte(30, 60);
    });
    for_each_window_band(stream.info, bands(), [&](WindowBand band) {
      const int book = stream.codebook[band.index];
      for (int k = band.first; k < band.first + band.width && has_spectral_data(book); ++k) {
        const int lav =
            book == kEscapeCodebook && one_in(20) ? kMaxQuantised >> between(0, 8) : kSpectrumCodebooks[book].lav;
        stream.quantised[k] = static_cast<int16_t>(between(-lav, lav));
      }
    });
  }

  void fill_tns(ChannelStream& stream) {
    const bool is_short = stream.info.is_short();
    for (uint8_t window = 0; window < stream.info.num_windows(); ++window) {
      const uint8_t bits = byte(3, 4);
      for (int left = between(0, is_short ? 1 : 3); left > 0; --left) {
        TnsFilter& filter = stream.tns.push_back({window, bits, byte(0, is_short ? 15 : 30), false, {}});
        // Only the first coefficient takes the whole range, or the filter would amplify rounding errors too much.
        for (int order = between(0, bands().tns_max_order); order > 0; --order) {
          const int limit = filter.coef.empty() ? 1 << (bits - 1) : bits - 2;
          filter.coef.push_back(static_cast<int8_t>(between(-limit, limit - 1)));
        }
        filter.downward = !filter.coef.empty() && one_in(2);
      }
    }
  }

  GainControl gain_control() {
    GainControl control;
    const auto regions = gain_regions(sequence_);
    for (int left = between(0, 3); left > 0; --left) {
      GainControl::Windows& windows = control.bands.push_back({});
      for (size_t w = 0; w < regions.size(); ++w) {
        for (uint8_t step = 0; step < regions[w].length / kGainStepLength && !windows[w].full(); ++step) {
          if (one_in(5)) windows[w].push_back({byte(2, 7), step});
        }
      }
    }
    return control;
  }

  void fill_stream(const IcsInfo& info, bool intensity, ChannelStream& stream) {
    stream.info = info;
    fill_bands(intensity, stream);
    if (one_in(2)) fill_tns(stream);
    if (tools_.gain_control && !one_in(4)) stream.gain_control = gain_control();
    if (info.is_short() || is_eld()) return;
    // Decoders differ about pulses beyond max_sfb.
    if (bands().offsets[info.max_sfb] > bands().offsets[10] + 4 * 31 && one_in(2)) {
      stream.pulse.start_sfb = byte(0, 10);
      for (int left = between(1, 4); left > 0; --left) stream.pulse.pulses.push_back({byte(0, 31), byte(0, 15)});
    }
    if (info.announces_ltp && !one_in(4)) {
      const bool keeps_lag = one_in(2);
      stream.ltp = {static_cast<uint16_t>(keeps_lag ? 0 : between(0, 960)), byte(0, 7), flags(info.max_sfb), keeps_lag};
    }
    if (parameters_.object_type == ObjectType::ltp && !one_in(4)) {
      stream.ltp = {static_cast<uint16_t>(between(0, 2047)), byte(0, 7),
                    flags(std::min<int>(info.max_sfb, kMaxLtpBands))};
    }
  }

  void fill_element(const LayoutElement& place, ChannelElement& element) {
    element.id = place.id;
    element.tag = is_eld() ? 0 : place.tag;
    fill_stream(info(), false, element.streams[0]);
    if (place.id != ElementId::cpe) return;
    element.common_window = is_eld() || !one_in(4);
    fill_stream(element.common_window ? element.streams[0].info : info(), element.common_window && tools_.intensity,
                element.streams[1]);
    // Without a common window, FFmpeg looks at the first channel's predictor_data_present for both.
    auto& [left, right] = element.streams;
    if (!element.common_window && !(left.ltp && right.ltp)) left.ltp = right.ltp = std::nullopt;
    if (element.common_window) element.ms_mask = static_cast<MsMask>(between(0, 2));
    if (element.ms_mask == MsMask::per_band) {
      for_each_band(element.streams[0].info, [&](int band) { element.ms_used[band] = one_in(2); });
    }
  }

  /// Tag 0 couples before TNS, 1 after it, and 2 in the time domain.
  void fill_coupling(uint8_t tag, CouplingElement& element) {
    element.tag = tag;
    element.independent = tag == 2;
    element.after_tns = tag > 0;
    element.gain_element_sign = one_in(2);
    element.gain_element_scale = byte(0, 1);
    fill_stream(info(), false, element.stream);
    int lists = -1;
    for (const LayoutElement& place : layout_.elements) {
      if (place.id == ElementId::lfe) continue;
      const bool is_cpe = place.id == ElementId::cpe;
      const auto& target = element.targets.push_back({is_cpe, place.tag, is_cpe && one_in(2), is_cpe && one_in(2)});
      lists += target.left && target.right ? 2 : 1;
    }
    for (; lists > 0; --lists) {
      CouplingElement::GainList& list = element.gain_lists.push_back({});
      if (element.independent || one_in(2)) list.common_gain = static_cast<int8_t>(between(-4, 10));
      for_each_band(element.stream.info, [&](int band) {
        const bool sent = !list.common_gain && element.stream.codebook[band] != kZeroCodebook;
        if (sent) list.dpcm_gain[band] = static_cast<int8_t>(between(-2, 2));
      });
    }
  }

  StreamParameters parameters_;
  Layout layout_;
  Tools tools_;
  std::mt19937 random_;
  WindowSequence sequence_ = WindowSequence::only_long;
};

/// The simplest LOAS frame, which can carry any AudioSpecificConfig.
void append_loas_frame(const AudioSpecificConfig& config, std::span<const uint8_t> block, BitWriter& stream) {
  BitWriter element;
  element.write(1 << 13, 16);  // a StreamMuxConfig of one program and layer follows
  write_audio_specific_config(element, config);
  element.write(0xFF << 2, 13);  // variable rate, no other data, no CRC
  for (size_t i = 0; i < block.size() / 255; ++i) element.write(255, 8);
  element.write(block.size() % 255, 8);
  element.write_bytes(block);
  stream.write(0x2B7, 11);
  stream.write(element.bytes().size(), 13);
  stream.write_bytes(element.bytes());
}

}  // namespace

AudioSpecificConfig make_config(ObjectType type, int sample_rate_hz, int channels, int frame_length) {
  AudioSpecificConfig config;
  config.object_type = type;
  config.sample_rate_hz = sample_rate_hz;
  config.frame_length = frame_length;
  describe_channels(channels, 0, config);
  return config;
}

Blocks random_blocks(const AudioSpecificConfig& config, Tools tools, int count, uint32_t seed) {
  Generator generator(config, tools, seed);
  Blocks blocks(count);
  for (RawDataBlock& block : blocks) block = generator.next();
  return blocks;
}

std::vector<uint8_t> write_block(const AudioSpecificConfig& config, const RawDataBlock& block) {
  BitWriter writer;
  if (is_low_delay(config.object_type)) {
    for (const Element& element : block.elements) {
      if (const auto* channels = std::get_if<ChannelElement>(&element))
        write_element(writer, config.parameters(), *channels);
      if (const auto* data = std::get_if<DataElement>(&element)) write_low_delay_data(writer, data->bytes);
    }
    write_low_delay_end(writer, static_cast<int>(writer.position() % 3));
  } else {
    write_raw_data_block(writer, config.parameters(), block);
  }
  return {writer.bytes().begin(), writer.bytes().end()};
}

std::vector<float> pcm_of(const DecodedFrame& frame) {
  std::vector<float> pcm(static_cast<size_t>(frame.length) * frame.format.channels);
  dsp::interleave(std::span(frame.planes).first(frame.format.channels), frame.length, pcm.data());
  return pcm;
}

std::vector<float> decode(const AudioSpecificConfig& config, const Blocks& blocks, const DecoderConfig& options) {
  const auto decoder = make_decoder(config, options);
  REQUIRE(decoder);
  std::vector<float> pcm;
  int64_t index = 0;
  for (const RawDataBlock& block : blocks) {
    DecodedFrame frame;
    const Status status = (*decoder)->decode({write_block(config, block), index++, {}}, frame);
    if (!status) FAIL(status.error().message);
    if (frame.partial_damage) FAIL(frame.partial_damage->message);
    std::ranges::copy(pcm_of(frame), std::back_inserter(pcm));
  }
  return pcm;
}

std::vector<float> decode_with_ffmpeg(const AudioSpecificConfig& config, const Blocks& blocks) {
  BitWriter stream;
  for (RawDataBlock block : blocks) {
    // In LATM, FFmpeg counts their alignment from the start of the LOAS frame instead of the block's.
    for (Element& element : block.elements) {
      if (auto* data = std::get_if<DataElement>(&element)) data->byte_aligned = false;
    }
    append_loas_frame(config, write_block(config, block), stream);
  }
  return sone::test::decode_with_ffmpeg(stream.bytes(), "latm");
}

}  // namespace sone::aac::test

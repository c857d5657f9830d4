// Every layer yields subband samples; concealment, synthesis and de-emphasis are common to all three.
#include "decoder/mpa/mpa_decoder.h"

#include <algorithm>

#include "codec/format.h"
#include "codec/status.h"
#include "decoder/frame/downmix.h"
#include "decoder/mpa/deemphasis.h"
#include "decoder/mpa/layer3_decoder.h"
#include "decoder/mpa/requantise.h"

namespace sone::mpa {
namespace {

/// A run of lost frames fades out over this many slots, about 80 ms: longer bridges more, and buzzes more.
constexpr int kFadeSlots = 108;

class Decoder final : public FrameDecoder {
 public:
  explicit Decoder(const DecoderConfig& config)
      : ignore_crc_(config.ignore_crc), deemphasis_(config.deemphasis), downmixer_(config.downmix) {}

  Status decode(const CodedFrame& frame, DecodedFrame& decoded) override {
    const std::optional<Header> header = parse_header(frame.bytes);
    if (!header) return invalid_data("a frame has no valid header");
    if (frame.bytes.size() > kMaxFrameBytes) return limit_exceeded("a free-format frame has more than 2881 bytes");
    if (!header_) header_ = header;

    reservoir_is_ahead_ = header->layer == 3;
    if (header_->channels() < header->channels()) duplicate_channel();
    SONE_TRY(header->layer == 3 ? layer3_.decode(frame.bytes, *header, ignore_crc_, slots_)
                                : decode_layer12(frame.bytes, *header, decoded));
    if (header->layer == 3) decoded.ancillary_data = layer3_.ancillary_data();
    reservoir_is_ahead_ = false;
    header_ = header;
    concealed_slots_ = 0;
    synthesise(slots_, decoded);
    return {};
  }

  /// ISO/IEC 11172-3, Annex F: the last good frame's subband samples again, fading.
  void conceal(DecodedFrame& decoded) override {
    if (!reservoir_is_ahead_) layer3_.clear_reservoir();
    reservoir_is_ahead_ = false;
    layer3_.clear_overlap();
    decoded.length = 0;
    if (!header_) return;

    Slot faded[2][kMaxSlotsPerFrame];
    for (int s = 0; s < slot_count(); ++s) {
      concealed_slots_ = std::min(concealed_slots_ + 1, kFadeSlots);
      const float gain = 1 - static_cast<float>(concealed_slots_) / kFadeSlots;
      for (int ch = 0; ch < 2; ++ch) {
        for (int sb = 0; sb < kSubbands; ++sb) faded[ch][s][sb] = gain * slots_[ch][s][sb];
      }
    }
    synthesise(faded, decoded);
  }

  void reset_like(const FrameDecoder& /*model*/) override {
    layer3_.clear_reservoir();
    layer3_.clear_overlap();
    std::fill_n(channels_, 2, Channel{});
    concealed_slots_ = kFadeSlots;
  }

  std::optional<int> memory_frames() const override {
    if (deemphasis_ || !header_) return std::nullopt;
    if (header_->layer != 3) return header_->layer == 1 ? 2 : 1;
    // Two granules restore the filterbanks, once the smallest frames there can be have filled the reservoir.
    Header smallest = *header_;
    smallest.bitrate_index = 1;
    smallest.padding_bit = false;
    const int bytes = smallest.frame_bytes() - smallest.main_data_offset();
    return (smallest.max_main_data_begin() + bytes - 1) / bytes + 2 / smallest.granules();
  }

 private:
  struct Channel {
    PolyphaseSynthesis synthesis;
    Deemphasis deemphasis;
  };

  int slot_count() const { return header_->samples_per_frame() / kSubbands; }

  Status decode_layer12(std::span<const uint8_t> bytes, const Header& header, DecodedFrame& decoded) {
    const auto rest = read_frame(bytes, header, ignore_crc_, layer12_frame_);
    SONE_TRY(rest);
    decoded.ancillary_data = *rest;
    for (int ch = 0; ch < header.channels(); ++ch) requantise(layer12_frame_, ch, slots_[ch]);
    return {};
  }

  /// A second channel goes on from where the single one was.
  void duplicate_channel() {
    channels_[1] = channels_[0];
    layer3_.duplicate_channel();
  }

  void synthesise(const Slot (*slots)[kMaxSlotsPerFrame], DecodedFrame& decoded) {
    decoded.codec = header_->codec();
    decoded.format = {header_->sample_rate_hz(), header_->channels(), default_channel_mask(header_->channels())};
    decoded.length = header_->samples_per_frame();
    decoded.partial_damage.reset();
    for (int ch = 0; ch < header_->channels(); ++ch) {
      const std::span<float> pcm(pcm_[ch], decoded.length);
      channels_[ch].synthesis.synthesise(std::span(slots[ch]).first(slot_count()), pcm.data());
      if (deemphasis_) channels_[ch].deemphasis.apply(header_->emphasis, header_->sample_rate_hz(), pcm);
      decoded.planes[ch] = pcm.data();
    }
    downmixer_.apply(decoded);
  }

  const bool ignore_crc_;
  const bool deemphasis_;
  Downmixer downmixer_;

  std::optional<Header> header_;  // of the last good frame, or else of the first
  Layer3Decoder layer3_;
  bool reservoir_is_ahead_ = false;  // the frame to conceal was bad rather than lost, so the reservoir has its bytes
  Channel channels_[2];
  alignas(dsp::kVectorAlignment) Slot slots_[2][kMaxSlotsPerFrame] = {};  // of the last good frame
  int concealed_slots_ = 0;

  Layer12Frame layer12_frame_;  // scratch
  alignas(dsp::kVectorAlignment) float pcm_[2][kMaxSlotsPerFrame * kSubbands] = {};
};

}  // namespace

std::unique_ptr<FrameDecoder> make_decoder(const DecoderConfig& config) { return std::make_unique<Decoder>(config); }

}  // namespace sone::mpa

#include "decoder/aac/element_decoder.h"

#include "codec/aac/joint_stereo.h"
#include "codec/dsp/vector_math.h"
#include "codec/format.h"
#include "codec/status.h"
#include "decoder/aac/coupling.h"
#include "decoder/aac/noise.h"

namespace sone::aac {

ElementDecoder::ElementDecoder(CoreContext& context, int channels, std::optional<sbr::ElementConfig> sbr)
    : context_(&context),
      range_control_in_spectrum_(!sbr && context.parameters.object_type != ObjectType::ltp &&
                                 context.parameters.object_type != ObjectType::ld),
      length_(context.parameters.frame_length) {
  make_channels(channels);
  if (sbr) {
    sbr->channels = channels;
    length_ = sbr_.emplace(*sbr).output_length();
  }
  planes_.resize(sbr_ ? sbr_->output_channels() : channels);
  pcm_.resize(planes_.size() * length_);
  for (size_t i = 0; i < planes_.size(); ++i) planes_[i] = &pcm_[i * length_];
}

void ElementDecoder::make_channels(size_t count) {
  channels_.clear();
  while (channels_.size() < count) channels_.emplace_back(*context_, range_control_in_spectrum_);
}

void ElementDecoder::reset_like(const ElementDecoder& model) {
  make_channels(channels_.size());
  if (sbr_) sbr_->reset_like(*model.sbr_);
}

void ElementDecoder::skip(int64_t frames) {
  if (sbr_) sbr_->skip(frames);
}

void ElementDecoder::decode_spectra(const ChannelElement& element, std::span<const SpectralCoupling> couplings,
                                    uint64_t seed) {
  const auto& [first, second] = element.streams;
  ChannelDecoder& left = channels_[0];
  left.dequantise(first);
  substitute_noise(first, context_->bands(first), seed, left.spectrum());
  if (element.id != ElementId::cpe) {
    left.predict(first);
  } else {
    ChannelDecoder& right = channels_[1];
    const Bands& bands = context_->bands(second);
    right.dequantise(second);
    substitute_right_noise(element, bands, seed, seed + 1, right.spectrum());
    decode_mid_side(element, bands, left.spectrum(), right.spectrum());
    // The right channel's predictors learn from its intensity bands (ISO/IEC 13818-7, 12.2.4).
    left.predict(first);
    decode_intensity(element, bands, left.spectrum(), right.spectrum());
    right.predict(second);
  }
  for (size_t i = 0; i < channels_.size(); ++i) channels_[i].predict_long_term(element.streams[i]);
  add_couplings(element, couplings, /*after_tns=*/false);
  for (size_t i = 0; i < channels_.size(); ++i) channels_[i].shape_noise(element.streams[i]);
  add_couplings(element, couplings, /*after_tns=*/true);
}

void ElementDecoder::decode_spectrum(const ChannelStream& stream, uint64_t seed) {
  ChannelDecoder& channel = channels_[0];
  channel.dequantise(stream);
  substitute_noise(stream, context_->bands(stream), seed, channel.spectrum());
  channel.predict(stream);
  channel.predict_long_term(stream);
  channel.shape_noise(stream);
}

void ElementDecoder::add_couplings(const ChannelElement& element, std::span<const SpectralCoupling> couplings,
                                   bool after_tns) {
  for (const SpectralCoupling& coupling : couplings) {
    const CouplingElement& source = *coupling.element;
    if (source.after_tns != after_tns) continue;
    for_each_coupled_channel(source, element, [&](int channel, const CouplingElement::GainList* list) {
      couple_spectrum(source, list, context_->bands(source.stream), coupling.spectrum, channels_[channel].spectrum());
    });
  }
}

Status ElementDecoder::synthesise(std::span<const ChannelStream> streams, std::span<const uint8_t> sbr_payload) {
  bool plausible = true;
  for (size_t i = 0; i < channels_.size(); ++i) plausible &= channels_[i].synthesise(streams[i]);
  SONE_TRY(write_planes(sbr_payload));
  if (!plausible) return invalid_data("an AAC spectrum is far beyond full scale");
  return {};
}

void ElementDecoder::conceal(uint64_t seed, const ElementDecoder* next) {
  // One seed for both channels keeps the stereo image.
  for (size_t i = 0; i < channels_.size(); ++i)
    channels_[i].conceal(seed, next != nullptr ? &next->channels_[i] : nullptr);
  static_cast<void>(write_planes(std::nullopt));  // cannot fail without a payload
}

Status ElementDecoder::write_planes(std::optional<std::span<const uint8_t>> sbr_payload) {
  const std::array<const float*, 2> samples = {channels_.front().samples(), channels_.back().samples()};
  const auto core = std::span(samples).first(channels_.size());
  Status status;
  if (!sbr_) {
    for (size_t i = 0; i < core.size(); ++i) dsp::scale(core[i], 1 / kFullScale, length_, planes_[i]);
  } else if (!sbr_payload) {
    sbr_->conceal(core, planes_);
  } else if (is_low_delay(context_->parameters.object_type)) {
    sbr_->render(core, planes_);
  } else {
    status = sbr_->decode(*sbr_payload, core, planes_);
  }
  for (size_t i = 0; i < std::min(core.size(), planes_.size()) && !range_control_in_spectrum_; ++i) {
    channels_[i].range_control().apply_to_samples(planes_of(i), length_);
  }
  return status;
}

std::span<float* const> ElementDecoder::planes_of(size_t channel) const {
  return planes_.size() == channels_.size() ? planes().subspan(channel, 1) : planes();
}

void ElementDecoder::couple(const ElementDecoder& source, int channel, float gain) {
  const bool downmixed = planes_.size() < channels_.size();
  for (float* plane : planes_of(channel))
    dsp::add_scaled(source.planes_[0], downmixed ? gain / 2 : gain, length_, plane);
}

}  // namespace sone::aac

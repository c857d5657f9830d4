#include "decoder/sbr/parameter_decoder.h"

#include <algorithm>

#include "codec/status.h"
#include "decoder/sbr/concealment.h"
#include "decoder/sbr/mono_downmix.h"

namespace sone::sbr {
namespace {

/// After this many concealed frames the high band has faded out, and the core gets all of its bands back.
constexpr int kMaxConcealedFrames = kMaxLevelDoublings;

bool any_over_frequency(std::span<const Deltas> all) {
  return std::ranges::any_of(all, [](const Deltas& deltas) { return !deltas.over_time; });
}

}  // namespace

Status ParameterDecoder::decode(BitReader& payload) {
  if (payload.bytes().empty()) {
    conceal();
    return active() ? invalid_data("a frame lacks its SBR data") : Status();
  }
  const Result<bool> readable = reader_.read(payload, frame_);
  Status status = !readable ? readable.error() : *readable ? resolve_frame() : Status();
  if (!status) conceal();
  return status;
}

Status ParameterDecoder::resolve_frame() {
  const bool recovering = concealed_frames_ > 0;
  if (recovering) adapt_concealed_values();
  std::array<QuantisedChannel, 2> resolved;
  for (int index = 0; index < channel_count_; ++index) {
    SONE_TRY(resolve_channel(frame_, index, reader_.tables(), time_slots_, channels_[index], resolved[index]));
    Synchrony& synchrony = synchrony_[index];
    const bool legal = limit_values(resolved[index], frame_.is_balance(index));
    if (!legal && synchrony.envelope && synchrony.noise) return invalid_data("an SBR envelope is out of range");

    const ChannelData& data = frame_.channels[index];
    synchrony.envelope |= any_over_frequency(std::span(data.envelopes).first(data.grid.num_env));
    synchrony.noise |= any_over_frequency(std::span(data.noise).first(data.grid.num_noise()));
    if (recovering) resolved[index].grid.borders[0] = 0;  // where the concealed frame ended
  }
  channels_ = resolved;
  coupling_ = frame_.coupling;
  concealed_frames_ = 0;
  follow_header();
  return {};
}

/// The frames that were lost may have changed what the values mean.
void ParameterDecoder::adapt_concealed_values() {
  for (int index = 0; index < channel_count_; ++index) {
    convert_amp_res(channels_[index], amp_res_of(frame_.header, frame_.channels[index].grid));
  }
  if (frame_.coupling != coupling_) convert_coupling(channels_, frame_.coupling);
  coupling_ = frame_.coupling;
}

void ParameterDecoder::conceal() {
  frame_.extended_data.clear();
  synchrony_ = {};
  if (!active()) return;
  for (int index = 0; index < channel_count_; ++index) {
    channels_[index] = concealed_channel(channels_[index], coupling_ && index == 1, reader_.tables(), time_slots_);
  }
  follow_header();
  if (++concealed_frames_ > kMaxConcealedFrames) spectrum_.reset();
}

void ParameterDecoder::follow_header() {
  reset_ = spectrum_ != reader_.header()->spectrum;
  spectrum_ = reader_.header()->spectrum;
}

void ParameterDecoder::dequantise(std::array<ChannelParameters, 2>& channels) const {
  if (coupling_) return dequantise_pair(channels_[0], channels_[1], reader_.tables(), channels[0], channels[1]);
  for (int index = 0; index < channel_count_; ++index)
    sbr::dequantise(channels_[index], reader_.tables(), channels[index]);
}

void ParameterDecoder::dequantise_downmix(ChannelParameters& mono) const {
  if (coupling_) {
    sbr::dequantise(channels_[0], reader_.tables(), mono);
    mono.add_harmonic |= channels_[1].add_harmonic;
  } else {
    std::array<ChannelParameters, 2> pair;
    dequantise(pair);
    mono = merge_channels(pair, reader_.tables());
  }
}

}  // namespace sone::sbr

#include "decoder/concealing_decoder.h"

#include <algorithm>

#include "codec/dsp/vector_math.h"
#include "codec/status.h"
#include "decoder/aac/aac_decoder.h"
#include "decoder/mpa/mpa_decoder.h"

namespace sone {
namespace {

/// No encoder makes a frame that peaks this far above full scale. sone's own takes input up to 64, and coding can raise
/// the peak of such noise several times.
constexpr float kAbsurdPeak = 512;
/// The limit for a frame whose syntax suggests damage. Loud recordings overshoot by less than this.
constexpr float kAbsurdPeakIfSuspect = 4;

Status check_level(const CodedFrame& frame, const DecodedFrame& decoded) {
  const float limit = frame.is_suspect || decoded.is_suspect ? kAbsurdPeakIfSuspect : kAbsurdPeak;
  const auto is_plausible = [&](const float* plane) { return dsp::all_below(plane, decoded.length, limit); };
  if (std::ranges::all_of(std::span(decoded.planes).first(decoded.format.channels), is_plausible)) return {};
  return invalid_data("a frame decodes absurdly far above full scale");
}

}  // namespace

Status check_config(const DecoderConfig& config) {
  const auto is_fraction = [](float value) { return value >= 0 && value <= 1; };
  if (config.downmix != Downmix::none && config.downmix != Downmix::mono && config.downmix != Downmix::stereo) {
    return invalid_argument("the downmix must be none, mono or stereo");
  }
  if (config.ssr_bands < 1 || config.ssr_bands > 4) return invalid_argument("the SSR profile has 1 to 4 bands");
  if (!is_fraction(config.drc_cut) || !is_fraction(config.drc_boost)) {
    return invalid_argument("the amounts of dynamic range control must be from 0 to 1");
  }
  if (config.threads < 0) return invalid_argument("the number of threads cannot be negative");
  if (config.track < 0) return invalid_argument("tracks are counted from 1");
  return {};
}

Status ConcealingDecoder::configure(const container::SharedAacConfig& stream) {
  if (decoder_ && container::is_same(stream, stream_)) return {};
  decoder_.reset();
  has_decoded_ = false;
  good_frames_in_a_row_ = 0;
  stream_ = stream;
  if (!stream) {
    decoder_ = mpa::make_decoder(config_);
    return {};
  }
  auto made = aac::make_decoder(*stream, config_);
  SONE_TRY(made);
  decoder_ = std::move(*made);
  return {};
}

Status ConcealingDecoder::decode(const CodedFrame& frame, DecodedFrame& decoded) {
  decoded.partial_damage.reset();
  decoded.is_suspect = decoded.has_gain_control = false;
  if (Status status = decoder_->decode(frame, decoded); !status) {
    conceal(decoded);
    return status;
  }
  has_decoded_ = true;
  if (Status level = check_level(frame, decoded); !level) {
    decoder_->reset();  // or the concealment would repeat the blast
    conceal(decoded);
    return level;
  }
  good_frames_in_a_row_ = decoded.partial_damage ? 0 : good_frames_in_a_row_ + 1;
  return decoded.partial_damage ? Status(*decoded.partial_damage) : Status();
}

void ConcealingDecoder::conceal(DecodedFrame& decoded, std::span<const uint8_t> next_frame) {
  good_frames_in_a_row_ = 0;
  decoded.length = 0;
  decoded.ancillary_data = {};
  if (!has_decoded_) return;
  if (!next_frame.empty()) decoder_->preview(next_frame);
  decoder_->conceal(decoded);
}

void ConcealingDecoder::reset() {
  good_frames_in_a_row_ = 0;
  if (decoder_) decoder_->reset();
}

void ConcealingDecoder::reset_like(const ConcealingDecoder& model) {
  if (!model.decoder_ || !configure(model.stream_)) return reset();
  good_frames_in_a_row_ = 0;
  decoder_->reset_like(*model.decoder_);
}

}  // namespace sone

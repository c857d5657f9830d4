#include "decoder/aac/channel_decoder.h"

#include "codec/aac/dequantise.h"
#include "codec/aac/tns.h"
#include "codec/dsp/vector_math.h"

namespace sone::aac {
namespace {

/// About 100 dB above the lines of a full-scale signal, and low enough that no later stage can overflow. TNS, coupling
/// and prediction let a damaged frame reach any value.
constexpr float kLineLimit = 0x1p42F;

}  // namespace

CoreContext::CoreContext(const StreamParameters& stream, const DecoderConfig& config)
    : parameters(stream),
      options(config),
      filterbank(stream.object_type == ObjectType::ssr ? kPqfBandLength : stream.frame_length, stream.object_type) {}

ChannelDecoder::ChannelDecoder(CoreContext& context, bool range_control_in_spectrum)
    : context_(&context),
      range_control_(context.options.drc_cut, context.options.drc_boost),
      range_control_in_spectrum_(range_control_in_spectrum) {
  const StreamParameters& parameters = context.parameters;
  if (parameters.object_type == ObjectType::main) predictor_ = std::make_unique<Predictor>(parameters);
  if (parameters.object_type == ObjectType::ltp || parameters.object_type == ObjectType::ld)
    long_term_predictor_ = std::make_unique<LongTermPredictor>(parameters);
  if (parameters.object_type == ObjectType::ssr) ssr_ = std::make_unique<SsrSynthesis>(context.options.ssr_bands);
}

void ChannelDecoder::dequantise(const ChannelStream& stream) {
  window_ = {stream.info.window_sequence, stream.info.window_shape, window_.shape};
  aac::dequantise(stream, context_->parameters, spectrum());
}

void ChannelDecoder::predict(const ChannelStream& stream) {
  if (predictor_) predictor_->reconstruct(stream, spectrum());
}

void ChannelDecoder::predict_long_term(const ChannelStream& stream) {
  if (long_term_predictor_)
    long_term_predictor_->predict(stream, context_->bands(stream), window_, context_->filterbank, spectrum());
}

void ChannelDecoder::shape_noise(const ChannelStream& stream) {
  tns_synthesis(stream.tns, stream.info, context_->bands(stream), spectrum());
}

bool ChannelDecoder::synthesise(const ChannelStream& stream) {
  const bool plausible = dsp::all_below(spectrum(), context_->parameters.frame_length, kLineLimit);
  if (!plausible) {
    spectrum_.fill(0);
    if (predictor_) predictor_->reset();
  }
  if (range_control_in_spectrum_) range_control_.apply_to_spectrum(lines());
  concealment_.fade_in(lines());
  transform(stream.gain_control);
  return plausible;
}

void ChannelDecoder::conceal(uint64_t seed, const ChannelDecoder* next) {
  const bool can_interpolate =
      next != nullptr && dsp::all_below(next->spectrum(), context_->parameters.frame_length, kLineLimit);
  if (can_interpolate) {
    concealment_.interpolate(seed, context_->parameters.long_bands, next->window_, next->spectrum(), window_, lines());
  } else {
    concealment_.conceal(seed, window_, lines());
  }
  if (predictor_) predictor_->reset();
  transform(std::nullopt);
}

void ChannelDecoder::transform(const std::optional<GainControl>& gain_control) {
  if (ssr_) return ssr_->synthesise(spectrum(), window_, gain_control, context_->filterbank, samples_.data());
  context_->filterbank.inverse(spectrum(), window_, overlap_.data(), samples_.data());
  if (long_term_predictor_) long_term_predictor_->update(samples_.data(), overlap_.data());
}

}  // namespace sone::aac

#include "decoder/aac/long_term_prediction.h"

#include <algorithm>

#include "codec/aac/tables.h"
#include "codec/aac/tns.h"
#include "codec/dsp/vector_math.h"

namespace sone::aac {
namespace {

/// More than any ltp_lag reaches back.
constexpr int kPastSamples = 2048;

}  // namespace

LongTermPredictor::LongTermPredictor(const StreamParameters& parameters)
    : frame_length_(parameters.frame_length),
      least_distance_(parameters.object_type == ObjectType::ld ? frame_length_ : 0),
      history_(kPastSamples + 2 * frame_length_) {}

void LongTermPredictor::predict(const ChannelStream& stream, const Bands& bands, Window window, Filterbank& filterbank,
                                float* spectrum) {
  if (!stream.ltp) return;
  if (!stream.ltp->keeps_lag) lag_ = stream.ltp->lag;
  std::array<float, kFrameLength> predicted;
  filterbank.forward(&history_[kPastSamples - least_distance_ - lag_], window, predicted.data());
  tns_analysis(stream.tns, stream.info, bands, predicted.data());
  for_each_window_band(stream.info, bands, [&](WindowBand band) {
    if (!stream.ltp->used[band.index] || stream.codebook[band.index] == kNoiseCodebook) return;
    dsp::add_scaled(&predicted[band.first], kLtpGains[stream.ltp->coef], band.width, spectrum + band.first);
  });
}

void LongTermPredictor::update(const float* samples, const float* overlap) {
  const auto kept = std::copy(history_.begin() + frame_length_, history_.begin() + kPastSamples, history_.begin());
  std::copy_n(overlap, frame_length_, std::copy_n(samples, frame_length_, kept));
}

}  // namespace sone::aac

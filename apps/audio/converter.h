#pragma once

#include <optional>
#include <span>
#include <vector>

#include "apps/audio/resampler.h"
#include "sone/decoder.h"

namespace sone::app {

/// Brings blocks of any format, which may change from one to the next, to one rate and one speaker layout.
class Converter {
 public:
  explicit Converter(const PcmFormat& target) : target_(target), source_(target) {}

  /// The samples last until the next call. There may be none, while the resampler fills.
  Result<std::span<const float>> convert(const PcmBlock& block);
  Result<std::span<const float>> flush();

 private:
  Status change_source(const PcmFormat& source);
  std::span<const float> remix(std::span<const float> pcm);

  PcmFormat target_;
  PcmFormat source_;
  std::vector<float> gains_;  ///< [target channel][source channel]; empty if the channels stay as they are.
  std::optional<Resampler> resampler_;
  std::vector<float> remixed_;
  std::vector<float> resampled_;
};

}  // namespace sone::app

#include "sone/pcm.h"

#include <algorithm>
#include <cmath>

#include "codec/format.h"

namespace sone {

void pcm_from_s16(std::span<const int16_t> from, std::span<float> to) {
  std::ranges::transform(from.first(std::min(from.size(), to.size())), to.begin(),
                         [](int16_t value) { return static_cast<float>(value) / kFullScale; });
}

void pcm_to_s16(std::span<const float> from, std::span<int16_t> to) {
  std::ranges::transform(from.first(std::min(from.size(), to.size())), to.begin(), [](float value) {
    const float scaled = std::isnan(value) ? 0 : value * kFullScale;
    return static_cast<int16_t>(std::rint(std::clamp(scaled, -kFullScale, kFullScale - 1)));
  });
}

}  // namespace sone

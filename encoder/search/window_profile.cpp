#include "encoder/search/window_profile.h"

#include <algorithm>
#include <numeric>
#include <vector>

#include "codec/dsp/window.h"

namespace sone::search {

psycho::NoiseProfile window_profile(const psycho::MaskingModel& model, int frame_length, SlopePlace rise,
                                    SlopePlace fall, float share) {
  std::vector<float> window(2 * static_cast<size_t>(frame_length));
  std::ranges::copy(dsp::sine_slope(rise.length), &window[rise.start]);
  std::fill(&window[rise.start + rise.length], &window[fall.start], 1.0F);
  std::ranges::reverse_copy(dsp::sine_slope(fall.length), &window[fall.start]);
  return psycho::noise_profile(model, window, share);
}

bool has_attack(const psycho::Mask& mask, int slots_per_frame, int zones, float gate, int slots_later) {
  const int rise_slots = std::min(3, slots_per_frame / 2 + 1);
  const int first = slots_per_frame / 2 + 1 + slots_later;
  for (int slot = first; slot < first + slots_per_frame; ++slot) {
    psycho::ZoneValues rises;
    for (int zone = 0; zone < psycho::kZones; ++zone)
      rises[zone] = mask.temporal_weight[slot - rise_slots][zone] / mask.temporal_weight[slot][zone];
    if (std::accumulate(rises.begin(), rises.begin() + zones, 0.0F) > gate * static_cast<float>(zones)) return true;
  }
  return false;
}

}  // namespace sone::search

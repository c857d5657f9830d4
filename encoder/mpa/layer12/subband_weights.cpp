#include "encoder/mpa/layer12/subband_weights.h"

#include <algorithm>
#include <numeric>

namespace sone::mpa::layer12 {
namespace {

constexpr int kMaskSamples = kMaxSlotsPerFrame * kSubbands;
constexpr int kTimeSlotsPerMask = 8;
static_assert(psycho::MaskingModel::reach_back(kMaskSamples) <= Allocator::kHistory);
static_assert(psycho::MaskingModel::reach_ahead(kMaskSamples) <= kMaskSamples);

std::vector<int> subband_edges() {
  std::vector<int> edges(kSubbands + 1);
  std::iota(edges.begin(), edges.end(), 0);
  return edges;
}

/// A part's noise covers its own slots, and the synthesis window smears it two slots further.
psycho::NoiseProfile part_profile(const psycho::MaskingModel& model, int part) {
  constexpr int kSmearSlots = 2;
  std::array<float, 2 * kMaxSlotsPerFrame> window{};
  float* first = &window[kMaxSlotsPerFrame / 2 + part * kPartSlots];
  std::fill(first - kSmearSlots, first + kPartSlots + kSmearSlots, 0.5F);
  std::fill(first, first + kPartSlots, 1.0F);
  return psycho::noise_profile(model, window, 1.0F / 3);
}

}  // namespace

SubbandWeights::SubbandWeights(const Header& header, const Tuning& tuning)
    : channels_(header.channels()),
      parts_(SubbandLayout(header).parts),
      model_(header.sample_rate_hz(), kMaskSamples, kTimeSlotsPerMask, tuning),
      weigher_(model_, subband_edges(), kSubbands, 1.0 / kSubbands),
      designer_(model_, tuning.layer12_shaping_damping) {
  for (int part = 0; part < 3; ++part) profiles_[part] = part_profile(model_, part);
}

void SubbandWeights::start(const Segment& segment) {
  segment_ = segment;
  slots_ = {};
  masks_.restart(segment.first_frame * parts_ / 3, (segment.view_size() * parts_ + 2) / 3);
}

void SubbandWeights::analyse(int64_t index) {
  if (index * parts_ % 3 != 0) return;
  const int64_t number = index * parts_ / 3;
  model_.set_loudness(segment_.loudness->at(index));
  for (int ch = 0; ch < channels_; ++ch) {
    const float* centre = segment_.pcm->at(ch, number * kMaskSamples + kMaskSamples / 2 - kAnalysisLagSamples);
    model_.analyse(centre, number, slots_[ch], masks_[number][ch]);
  }
}

void SubbandWeights::weigh(int64_t index, int ch, Slot* weights) const {
  const int64_t first_part = index * parts_;
  const psycho::Mask& mask = masks_[first_part / 3][ch];
  Slot spectral;
  weigher_.weigh(mask, spectral.data());
  for (int part = 0; part < parts_; ++part)
    weigher_.apply_temporal_weights(spectral.data(), temporal_weight_of(mask, profiles_[(first_part + part) % 3]),
                                    weights[part].data());
}

}  // namespace sone::mpa::layer12

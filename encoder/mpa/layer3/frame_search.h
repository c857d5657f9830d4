// Codes all granules and channels of a frame at one lambda.
#pragma once

#include "encoder/mpa/layer3/granule_search.h"
#include "encoder/mpa/layer3/stereo.h"

namespace sone::mpa::layer3 {

class FrameSearch {
 public:
  explicit FrameSearch(const StreamPlan& plan) : plan_(plan), pricing_(plan), intensity_(plan) {}

  /// Fills all of `frame` but what the reservoir decides, and returns the cost as search_channel() does.
  float code(const FrameSpectra& granules, const StereoMode& mode, float log2_lambda, Layer3Frame& frame);

 private:
  using Granules = std::array<CodedChannel, 2>;

  float code_granule(const ChannelTarget& target, const Sharing& sharing, int most_bits, CodedChannel& coded);
  float code_channel(int ch);
  int expected_gain_change(int ch) const;
  float code_with_sharing(int ch, const Sharing& first, Granules& coded);

  const StreamPlan& plan_;
  Pricing pricing_;
  Intensity intensity_;
  float log2_lambda_ = 0;
  ChannelTarget targets_[2][2];  // [ch][gr], like the next
  Granules coded_[2];
  Granules rival_;
  StepCosts second_costs_{};
  SearchMemory memory_{};
};

}  // namespace sone::mpa::layer3

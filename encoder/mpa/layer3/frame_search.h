// Codes all granules and channels of a frame at one lambda.
#pragma once

#include <memory>

#include "encoder/mpa/layer3/granule_search.h"
#include "encoder/mpa/layer3/stereo.h"
#include "encoder/search/envelope_rounding.h"

namespace sone::mpa::layer3 {

class FrameSearch {
 public:
  explicit FrameSearch(const StreamPlan& plan);

  /// Fills all of `frame` but what the reservoir decides.
  void code(const FrameSpectra& granules, const StereoMode& mode, float log2_lambda, Layer3Frame& frame);

 private:
  void code_granule(int ch, int gr, const Scalefactors* shareable, int most_bits);
  void code_channel(int ch);

  const StreamPlan& plan_;
  Pricing pricing_;
  Intensity intensity_;
  float log2_lambda_ = 0;
  ChannelTarget targets_[2][2];  // [ch][gr], like the next
  CodedChannel coded_[2][2];
  SearchMemory memory_{};
  std::unique_ptr<search::EnvelopeRounder> rounder_;  // at the best effort
};

}  // namespace sone::mpa::layer3

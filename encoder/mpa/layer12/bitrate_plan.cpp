#include "encoder/mpa/layer12/bitrate_plan.h"

#include <algorithm>
#include <cmath>

#include "encoder/mpa/stream_header.h"

namespace sone::mpa::layer12 {

BitratePlanner::BitratePlanner(const AllocatorSettings& settings)
    : config_(settings.config),
      overhead_bits_(-available_bits(settings.header, 0)),
      average_bits_(static_cast<int>(int64_t{config_.bitrate_bps} * settings.header.samples_per_frame() /
                                     settings.header.sample_rate_hz())) {
  // Layer II's lowest bitrates have only 8 or 12 subbands. So that the bandwidth does not jump, frames keep clear of
  // them unless the average needs them.
  constexpr int kMostNarrowSubbands = 12;
  Header header = settings.header;
  for (const int index : usable_bitrate_indices(header, config_)) {
    const bool was_narrow = SubbandLayout(header).sblimit <= kMostNarrowSubbands;
    header.bitrate_index = index;
    const FrameSize size{index, 8 * header.frame_bytes()};
    const bool is_first_wide = was_narrow && SubbandLayout(header).sblimit > kMostNarrowSubbands;
    if (is_first_wide && (config_.rate_mode == RateMode::quality || size.bits <= average_bits_)) sizes_.clear();
    sizes_.push_back(size);
  }
}

const BitratePlanner::FrameSize& BitratePlanner::nearest_size(float bits) const {
  return *std::ranges::min_element(
      sizes_, {}, [bits](const FrameSize& size) { return std::abs(static_cast<float>(size.bits) - bits); });
}

std::span<const int> BitratePlanner::plan(std::span<const search::BitDemand> demands) {
  const int least_bits = sizes_.front().bits;
  frames_.clear();
  for (search::BitDemand demand : demands) {
    for (float& bits : demand.bits)
      bits = std::clamp(bits + static_cast<float>(overhead_bits_ - least_bits), 0.0F,
                        static_cast<float>(sizes_.back().bits - least_bits));
    frames_.push_back({demand, least_bits, average_bits_});
  }

  search::RateControl control(sizes_.back().bits);
  if (config_.rate_mode == RateMode::quality) {
    control.begin(frames_, log2_lambda_for(config_.quality, config_.format.sample_rate_hz));
  } else {  // a reservoir so deep that only its level at the segment's end binds
    const int depth_bits = static_cast<int>(frames_.size()) * sizes_.back().bits;
    control.begin(frames_, {2 * depth_bits, depth_bits, depth_bits});
  }
  indices_.clear();
  for (const search::FrameDemand& frame : frames_) {
    int& index = indices_.emplace_back();
    control.code_next(false, [&](float log2_lambda) {
      const bool is_silent = log2_lambda >= search::kLog2LambdaOfSilence;
      const FrameSize& size =
          nearest_size(is_silent ? 0 : frame.demand.bits_at(log2_lambda) + static_cast<float>(least_bits));
      index = size.bitrate_index;
      return size.bits;
    });
  }
  return indices_;
}

}  // namespace sone::mpa::layer12

#include "encoder/mpa/layer12/bitrate_plan.h"

#include <algorithm>
#include <cmath>

#include "encoder/mpa/stream_header.h"

namespace sone::mpa::layer12 {

search::RateRule BitratePlanner::resolve_plan() {
  const EncoderConfig& config = plan_.config;
  Header header = plan_.header;
  const bool is_average = config.rate_mode == RateMode::average;
  average_bits_ =
      is_average ? static_cast<int>(int64_t{config.bitrate_bps} * header.samples_per_frame() / header.sample_rate_hz())
                 : 0;
  sizes_.clear();
  // Layer II's lowest bitrates have only 8 or 12 subbands. So that the bandwidth does not jump, frames keep clear of
  // them unless the average needs them.
  constexpr int kMostNarrowSubbands = 12;
  for (const int index : usable_bitrate_indices(header, config)) {
    const bool was_narrow = SubbandLayout(header).sblimit <= kMostNarrowSubbands;
    header.bitrate_index = index;
    const FrameSize size{index, 8 * header.frame_bytes()};
    const bool is_first_wide = was_narrow && SubbandLayout(header).sblimit > kMostNarrowSubbands;
    if (is_first_wide && (!is_average || size.bits <= average_bits_)) sizes_.clear();
    sizes_.push_back(size);
  }
  return {.mode = config.rate_mode,
          .log2_lambda = plan_.log2_lambda_of(config.quality),
          .max_frame_bits = sizes_[sizes_.size() - 1].bits,
          .allowance_bits = average_bits_};
}

void BitratePlanner::start(const Segment& segment) {
  demands_.restart(segment.first_frame, segment.view_size());
  rate_control_.start(segment, resolve_plan());
}

void BitratePlanner::adopt_rate() { rate_control_.adopt(resolve_plan()); }

const BitratePlanner::FrameSize& BitratePlanner::nearest_size(float bits) const {
  return *std::ranges::min_element(
      sizes_, {}, [bits](const FrameSize& size) { return std::abs(static_cast<float>(size.bits) - bits); });
}

void BitratePlanner::announce(int64_t frame, search::BitDemand demand) {
  const int least_bits = sizes_[0].bits;
  const int overhead_bits = -available_bits(plan_.header, 0);
  for (float& bits : demand.bits) {
    bits = std::clamp(bits + static_cast<float>(overhead_bits - least_bits), 0.0F,
                      static_cast<float>(sizes_[sizes_.size() - 1].bits - least_bits));
  }
  demands_[frame] = demand;
  rate_control_.set(frame, {demand, least_bits, average_bits_});
}

BitratePlanner::Decision BitratePlanner::decide(int64_t frame) const {
  search::Attempt attempt = rate_control_.plan();
  while (true) {
    const bool is_silent = attempt.log2_lambda >= search::kLog2LambdaOfSilence;
    const float wanted_bits = is_silent ? 0 : demands_[frame].bits_at(attempt.log2_lambda);
    const FrameSize& size = nearest_size(static_cast<float>(sizes_[0].bits) + wanted_bits);
    if (!rate_control_.needs_retry(attempt, size.bits)) return {size.bitrate_index, attempt};
  }
}

}  // namespace sone::mpa::layer12

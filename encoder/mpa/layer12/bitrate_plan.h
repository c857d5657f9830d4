// Layers I and II have no bit reservoir, so a bitrate that follows the music means a bitrate_index for each frame.
#pragma once

#include "codec/fixed_list.h"
#include "encoder/mpa/layer12/allocator.h"
#include "encoder/search/rate_control.h"

namespace sone::mpa::layer12 {

class BitratePlanner {
 public:
  struct Decision {
    int bitrate_index;
    search::Attempt attempt;
  };

  /// For an average bitrate or a constant quality. The plan must outlive it.
  explicit BitratePlanner(const StreamPlan& plan) : plan_(plan), rate_control_(plan.tuning) {}

  void start(const Segment& segment);
  /// Follows a change of the plan.
  void adopt_rate();

  /// Brings a frame into view, with Allocator::demand().
  void announce(int64_t frame, search::BitDemand demand);
  Decision decide(int64_t frame) const;
  void commit(const Decision& decision) { rate_control_.commit(decision.attempt); }

 private:
  struct FrameSize {
    int bitrate_index;
    int bits;
  };

  /// Lists the sizes that frames may have.
  search::RateRule resolve_plan();
  const FrameSize& nearest_size(float bits) const;

  const StreamPlan& plan_;
  FixedList<FrameSize, 14> sizes_;  // rising
  int average_bits_ = 0;
  Ring<search::BitDemand> demands_;  // beyond the least size
  search::RateControl rate_control_;
};

}  // namespace sone::mpa::layer12

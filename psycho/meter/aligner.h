#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "sone/meter.h"

namespace sone::psycho {

/// The same stretch of both signals.
struct AlignedBlock {
  std::span<const float> reference;
  std::span<const float> test;
};

/// Takes two signals of one format in pieces of any size, and gives them side by side without the delay between them.
/// The blocks that it gives do not depend on those pieces.
class Aligner {
 public:
  /// One signal's samples that wait for the other's.
  class Queue {
   public:
    void append(std::span<const float> pcm);
    void end() { ended_ = true; }
    bool ended() const { return ended_; }
    int64_t appended_values() const { return appended_values_; }

    /// Whether `count` values are waiting, or else all that there will be.
    bool is_ready(size_t count) const { return ended_ || waiting().size() >= count; }
    std::span<const float> waiting() const { return std::span(values_).subspan(taken_); }
    /// Removes up to `count` values. They last until the next append().
    std::span<const float> take(size_t count);

   private:
    std::vector<float> values_;
    size_t taken_ = 0;
    int64_t appended_values_ = 0;
    bool ended_ = false;
  };

  explicit Aligner(int channels) : channels_(channels) {}

  Queue& queue(MeterInput input) { return input == MeterInput::reference ? reference_ : test_; }
  /// The next samples that both have, if enough have come.
  std::optional<AlignedBlock> next_block();
  /// By how much the test is late.
  int delay_samples() const { return delay_samples_.value_or(0); }

 private:
  bool both_ready(size_t samples) const;
  void look_for_delay();

  size_t channels_;
  Queue reference_;
  Queue test_;
  std::optional<int> delay_samples_;
};

}  // namespace sone::psycho

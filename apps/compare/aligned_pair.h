#pragma once

#include <span>
#include <string>
#include <vector>

#include "apps/audio/audio_input.h"

namespace sone::app {

/// An input with the name that messages about it use.
struct NamedInput {
  std::string name;
  AudioInput audio;

  static Result<NamedInput> open(const std::string& path, const InputOptions& options);
};

/// Interleaved samples that wait to be used.
class SampleQueue {
 public:
  std::span<const float> samples() const { return std::span(values_).subspan(taken_); }
  /// For appending. It ends the life of what samples() and take() have returned.
  std::vector<float>& tail();
  /// Removes up to `count` values and returns them.
  std::span<const float> take(size_t count);

 private:
  std::vector<float> values_;
  size_t taken_ = 0;
};

/// Reads two inputs of one format side by side, with the delay between them taken out.
class AlignedPair {
 public:
  static constexpr int kMaxDelaySamples = 1 << 16;

  struct Block {
    std::span<const float> reference;
    std::span<const float> test;  ///< As long as `reference`.
  };

  AlignedPair(NamedInput& reference, NamedInput& test) : reference_{reference, {}}, test_{test, {}} {}

  /// The next samples that both have, which last until the next call. Once there are none, both inputs have been read
  /// to their end.
  Result<Block> read();
  /// By how much the test is late.
  int delay_samples() const { return delay_samples_.value_or(0); }

 private:
  struct Side {
    NamedInput& input;
    SampleQueue queue;

    /// Reads until the queue holds this many values, or the input ends.
    Status fill(size_t count);
    Status drain();
  };

  Status look_for_delay(size_t channels);

  Side reference_;
  Side test_;
  std::optional<int> delay_samples_;
};

}  // namespace sone::app

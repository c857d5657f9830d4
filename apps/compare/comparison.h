// Runs the quality meter on two of the program's inputs.
#pragma once

#include <functional>
#include <string>

#include "apps/audio/audio_input.h"
#include "sone/meter.h"

namespace sone::app {

/// An input with the name that messages about it use.
struct NamedInput {
  std::string name;
  AudioInput audio;

  static Result<NamedInput> open(const std::string& path, const InputOptions& options);
};

/// Reads both inputs to their end at the reference's rate, and shows progress and warnings. `observer` may be null.
Result<Comparison> compare(NamedInput& reference, NamedInput& test, MeterObserver* observer);
/// The same for an original and its own coding, and with no progress or warnings. `on_progress` is called after each
/// block.
Result<Comparison> compare_quietly(AudioInput& original, AudioInput& coded, const std::function<void()>& on_progress);

}  // namespace sone::app

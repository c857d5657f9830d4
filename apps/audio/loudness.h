// Loudness and true peak by EBU R 128 and ITU-R BS.1770, through libebur128.
#pragma once

#include <cmath>
#include <functional>
#include <memory>
#include <optional>
#include <span>

#include "apps/audio/audio_input.h"

namespace sone::app {

struct Loudness {
  std::optional<double> lufs;  ///< None for silence, and for less than 0.4 s.
  double range_lu = 0;
  double true_peak = 0;  ///< With full scale at 1.

  double true_peak_db() const { return 20 * std::log10(true_peak); }
};

/// One track's loudness, and what an album's is worked out from.
struct LoudnessMeasurement {
  Loudness loudness;
  std::shared_ptr<void> blocks;  ///< libebur128's state.
};

/// Loads the library.
Status check_loudness_library();

/// Reads the input to its end, and again if it widens on the way. `on_block` is called after each block.
Result<LoudnessMeasurement> measure_loudness(AudioInput& input, const std::function<void()>& on_block = {});
/// Of all the tracks together, without the range.
Loudness album_loudness(std::span<const LoudnessMeasurement> tracks);

}  // namespace sone::app

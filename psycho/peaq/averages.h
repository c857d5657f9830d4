// Averaging frames into the model output variables (ITU-R BS.1387-1, Annex 2, clause 5).
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "psycho/peaq/differences.h"
#include "psycho/peaq/network.h"
#include "sone/result.h"

namespace sone::peaq {

inline constexpr int kMaxMeterChannels = 2;

/// Which variables a frame counts for (ITU-R BS.1387, Annex 2, 5.2.4). The answers hold for both channels.
struct FrameSelection {
  bool settled;    ///< The filters have run for half a second: for modulation and noise loudness.
  bool loud;       ///< Both signals became audible at least 50 ms ago: for noise loudness.
  bool energetic;  ///< For the harmonic structure.
};

class Averages {
 public:
  /// Takes one frame of each channel.
  void add(std::span<const Differences> channels, FrameSelection selection);

  /// The total noise-to-mask ratio, which needs just one frame.
  std::optional<double> nmr_db() const;
  /// Fails, saying why, if some variable has no frames.
  Result<Variables> variables() const;

 private:
  struct Mean {
    double total = 0;
    double weight = 0;

    void add(double term, double term_weight = 1) {
      total += term * term_weight;
      weight += term_weight;
    }
    bool empty() const { return weight == 0; }
    double value() const { return empty() ? 0 : total / weight; }
  };

  struct Channel {
    Mean reference_bandwidth, test_bandwidth;
    Mean noise_to_mask, disturbed;
    Mean windowed_modulation, modulation1, modulation2;
    Mean squared_noise_loudness;
    Mean harmonic_structure;
    std::array<double, 4> modulation_window{};
    int64_t settled_frames = 0;

    void add(const Differences& frame, FrameSelection selection);
  };

  void add_detection(std::span<const Differences> channels);
  std::span<const Channel> channels() const { return {channels_.data(), channel_count_}; }

  std::array<Channel, kMaxMeterChannels> channels_;
  size_t channel_count_ = 0;
  Mean steps_when_detected_;
  double filtered_detection_ = 0;
  double highest_filtered_detection_ = 0;
};

}  // namespace sone::peaq

// The psychoacoustic model of TS 26.403 (5.4.2 and 5.4.3), for one window at a time.
#pragma once

#include <span>
#include <vector>

#include "codec/aac/parameters.h"

namespace sone::aac::baseline {

/// The width in Bark of each band.
std::vector<float> bark_widths(const Bands& bands, int sample_rate_hz);

/// For the windows of one length in one channel. Spans hold a value for each coded band.
class TgppModel {
 public:
  TgppModel(const Bands& bands, int sample_rate_hz, int channel_bitrate_bps);

  /// `follows` says that the window before had this length too, so that pre-echo control can compare the two.
  void thresholds(std::span<const float> energies, bool follows, std::span<float> result);
  void spread_energies(std::span<const float> energies, std::span<float> result) const;

 private:
  /// From band n - 1 to band n, and back.
  struct Slopes {
    std::vector<float> upward;
    std::vector<float> downward;

    void spread(std::span<float> values) const;
  };

  Slopes threshold_slopes_;
  Slopes energy_slopes_;
  std::vector<float> quiet_;
  std::vector<float> previous_;
};

}  // namespace sone::aac::baseline

#include "psycho/peaq/tables.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace sone::peaq {
namespace {

constexpr double kBinWidthHz = double{kSampleRateHz} / kFrameLength;
constexpr double kLowestHz = 80;
constexpr double kHighestHz = 18000;

double bark(double hz) { return 7 * std::asinh(hz / 650); }
double hertz(double bark) { return 650 * std::sinh(bark / 7); }
double hann(int i, int length) { return 0.5 * (1 - std::cos(2 * std::numbers::pi * i / (length - 1))); }
double power_of(double db) { return std::pow(10, db / 10); }

void fill_spectrum_tables(Tables& t) {
  // The highest bin of a full-scale sine at 1019.5 Hz comes out at the listening level.
  constexpr double kListeningLevelDb = 92;
  constexpr double kSinePeak = 0.84971762641205 * (kFrameLength - 1) / 4;
  const double gain = std::sqrt(power_of(kListeningLevelDb)) / kSinePeak;
  for (int i = 0; i < kFrameLength; ++i) t.window[i] = static_cast<float>(gain * hann(i, kFrameLength));
  for (int i = 0; i < kErrorLags; ++i)
    t.lag_window[i] = static_cast<float>(std::sqrt(8.0 / 3) * hann(i, kErrorLags) / kErrorLags);

  for (int k = 1; k < kBins; ++k) {
    const double khz = k * kBinWidthHz / 1000;
    const double resonance_db = 6.5 * std::exp(-0.6 * (khz - 3.3) * (khz - 3.3));
    t.ear_gain[k] =
        static_cast<float>(power_of(-2.184 * std::pow(khz, -0.8) + resonance_db - 0.001 * std::pow(khz, 3.6)));
  }
}

Tables::Group make_group(double low_hz, double high_hz, dsp::AlignedVector<float>& shares) {
  const double low = low_hz / kBinWidthHz + 0.5;  // on this scale, bin k covers k to k + 1
  const double high = high_hz / kBinWidthHz + 0.5;
  const int first = static_cast<int>(low);
  const Tables::Group group{first, (static_cast<int>(high) - first) / 8 * 8 + 8, static_cast<int>(shares.size())};
  for (int k = first; k < first + group.bins; ++k)
    shares.push_back(static_cast<float>(std::max(0.0, std::min<double>(high, k + 1) - std::max<double>(low, k))));
  return group;
}

/// The coefficient of a first-order smoother whose time constant falls from its value at 100 Hz towards 8 ms.
float decay(double centre_hz, double seconds_at_100_hz) {
  constexpr double kShortestSeconds = 0.008;
  const double seconds = kShortestSeconds + 100 / centre_hz * (seconds_at_100_hz - kShortestSeconds);
  return static_cast<float>(std::exp(-1 / (kFramesPerSecond * seconds)));
}

void fill_band_tables(Tables& t) {
  const double lower_step = power_of(-kLowerSlopeDbPerBark * kBandWidthBark);
  for (int i = 0; i < kPaddedBands; ++i) {
    const int b = std::min(i, kBands - 1);
    const double low = bark(kLowestHz) + double{kBandWidthBark} * b;
    const double high = std::min(low + kBandWidthBark, bark(kHighestHz));
    const double centre_hz = hertz((low + high) / 2);
    if (i < kBands) t.groups[i] = make_group(hertz(low), hertz(high), t.shares);
    t.is_band[i] = i < kBands ? 1 : 0;
    t.centre_hz[i] = static_cast<float>(centre_hz);
    t.internal_noise[i] = static_cast<float>(power_of(1.456 * std::pow(centre_hz / 1000, -0.8)));
    t.lower_spread_sum[i] = static_cast<float>(lower_step * (1 - std::pow(lower_step, b)) / (1 - lower_step));
    t.masking_decay[i] = decay(centre_hz, 0.030);
    t.adaptation_decay[i] = decay(centre_hz, 0.050);
    t.mask_offset[i] = static_cast<float>(power_of(std::max(3.0, b / 16.0)));
    t.modulation_floor[i] = 100 * std::pow(t.internal_noise[i], 0.3F);
  }
}

}  // namespace

const Tables& tables() {
  static const Tables kTables = [] {
    Tables t{};
    fill_spectrum_tables(t);
    fill_band_tables(t);
    return t;
  }();
  return kTables;
}

}  // namespace sone::peaq

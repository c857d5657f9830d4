// The tables of ISO/IEC 11172-3's psychoacoustic models, each for the rates of kTabulatedRatesHz.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <span>

namespace sone::psycho::iso {

inline constexpr std::array kTabulatedRatesHz = {32000, 44100, 48000};

/// Which of each three tables is a sample rate's, if any.
inline std::optional<size_t> table_index(int sample_rate_hz) {
  const size_t index = std::ranges::find(kTabulatedRatesHz, sample_rate_hz) - kTabulatedRatesHz.begin();
  if (index == kTabulatedRatesHz.size()) return std::nullopt;
  return index;
}

/// ISO/IEC 11172-3, Table D.2: the top end of each critical band, as an index i of Table D.1.
extern const std::span<const uint8_t> kLayer1CriticalBands[3];
extern const std::span<const uint8_t> kLayer2CriticalBands[3];

/// A threshold calculation partition of model 2.
struct Partition {
  int lines;        ///< Of the FFT.
  float bval;       ///< Bark
  float minval_db;  ///< The least signal-to-mask ratio; in Layer III's short blocks, the constant one.
  float tmn_db;     ///< The ratio for a tone that masks noise.
  float qthr;       ///< The threshold in quiet, as an energy; 0 where it is applied line by line.
};

/// ISO/IEC 11172-3, Table D.3
extern const std::span<const Partition> kLayer12Partitions[3];
/// ISO/IEC 11172-3, Table C.7
extern const std::span<const Partition> kLayer3LongPartitions[3];
extern const std::span<const Partition> kLayer3ShortPartitions[3];

}  // namespace sone::psycho::iso

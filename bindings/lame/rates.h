// The sample rates and bitrates of Layer III, in the order in which LAME's API numbers them.
#pragma once

#include <algorithm>
#include <array>
#include <span>

namespace sone::lame {

enum Version { kMpeg2, kMpeg1, kMpeg25, kVersions };

inline constexpr std::array<std::array<int, 3>, kVersions> kSampleRatesHz = {
    {{22050, 24000, 16000}, {44100, 48000, 32000}, {11025, 12000, 8000}}};

inline constexpr size_t kHeaderBytes = 4;
/// As many as a frame's header can name.
inline constexpr int kBitrates = 14;

/// kVersions if no version has the rate.
inline Version version_of(int sample_rate_hz) {
  const auto has_rate = [&](const auto& rates) { return std::ranges::count(rates, sample_rate_hz) > 0; };
  return static_cast<Version>(std::ranges::find_if(kSampleRatesHz, has_rate) - kSampleRatesHz.begin());
}

/// Rising. LAME keeps MPEG-2.5 to the first eight of MPEG-2.
inline std::span<const int> bitrates_kbps(Version version) {
  static constexpr int kHigh[kBitrates] = {32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320};
  static constexpr int kLow[kBitrates] = {8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160};
  if (version == kMpeg1) return kHigh;
  return std::span(kLow).first(version == kMpeg2 ? kBitrates : 8);
}

inline int frame_length(int sample_rate_hz) { return version_of(sample_rate_hz) == kMpeg1 ? 1152 : 576; }

/// With padding, if the bitrate needs any.
inline int largest_frame_bytes(int sample_rate_hz, int kbps) {
  return (frame_length(sample_rate_hz) / 8 * 1000 * kbps + sample_rate_hz - 1) / sample_rate_hz;
}

}  // namespace sone::lame

// Between float samples and the little-endian ones in files.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

namespace sone::app {

enum class SampleFormat { u8, s16, s24, s32, f32, f64 };

constexpr int bytes_per_sample(SampleFormat format) {
  constexpr int kBytes[] = {1, 2, 3, 4, 4, 8};
  return kBytes[static_cast<int>(format)];
}

constexpr std::string_view sample_format_name(SampleFormat format) {
  constexpr std::string_view kNames[] = {"u8", "s16", "s24", "s32", "f32", "f64"};
  return kNames[static_cast<int>(format)];
}

void unpack_samples(const uint8_t* bytes, SampleFormat format, std::span<float> pcm);
/// To s16, s24 or f32. Integers are rounded to the nearest and saturate.
void pack_samples(std::span<const float> pcm, SampleFormat format, uint8_t* bytes);

struct Levels {
  float peak = 0;
  int64_t beyond_full_scale = 0;  ///< Values, whichever channel they are in.

  void add(std::span<const float> pcm);
};

}  // namespace sone::app

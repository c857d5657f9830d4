// A codec library that can be timed. Each peer has a file, which is built if its library is installed.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "codec/format.h"
#include "sone/encoder_config.h"

namespace sone::bench {

inline constexpr int kRateHz = 44100;
inline constexpr int kChannels = 2;

/// The same interleaved samples twice, so that no library pays for a conversion that it does not need.
struct Music {
  std::vector<float> floats;
  std::vector<int16_t> shorts;

  size_t samples() const { return floats.size() / kChannels; }
  double seconds() const { return static_cast<double>(samples()) / kRateHz; }
};

struct Job {
  Codec codec;
  int bitrate_bps;
};

using Bytes = std::vector<uint8_t>;

/// Gives a running encoder the samples of the music's frame number `frame`, and returns how many bytes came out.
using FrameCoder = std::function<size_t(size_t frame)>;

inline size_t frame_samples(Codec codec) {
  return is_mpa(codec) ? 1152 : is_he_aac(codec) ? 2048 : is_low_delay(codec) ? 512 : 1024;
}

struct Contestant {
  std::string name;
  std::vector<Codec> encodes;
  /// To ADTS, LOAS (for a low delay) or MPEG audio frames, at a constant bitrate, on one thread.
  Bytes (*encode)(const Music& music, Job job);
  std::vector<Codec> decodes;
  /// To the library's own sample format, which is thrown away. Returns the number of samples per channel.
  size_t (*decode)(std::span<const uint8_t> stream, Codec codec);
  /// Like `encode`, a frame at a time. Null if the library is not timed that way.
  FrameCoder (*start_live)(const Music& music, Job job) = nullptr;
};

/// Returns true, so that a file can call it to initialise a constant.
bool enter(Contestant contestant);

/// Throws unless a library's call has succeeded.
void require(bool success, const char* call);

}  // namespace sone::bench

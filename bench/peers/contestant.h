// A codec library that can be timed. Each peer has a file, which is built if its library is installed.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "sone/encoder_config.h"

namespace sone::bench {

inline constexpr int kRateHz = 44100;
inline constexpr int kChannels = 2;

/// The same interleaved samples twice, so that no library pays for a conversion that it does not need.
struct Music {
  std::vector<float> floats;
  std::vector<int16_t> shorts;
};

struct Job {
  Codec codec;
  int bitrate_bps;
};

using Bytes = std::vector<uint8_t>;

struct Contestant {
  std::string name;
  std::vector<Codec> encodes;
  /// To ADTS or MPEG audio frames, at a constant bitrate, on one thread.
  Bytes (*encode)(const Music& music, Job job);
  std::vector<Codec> decodes;
  /// To the library's own sample format, which is thrown away. Returns the number of samples per channel.
  size_t (*decode)(std::span<const uint8_t> stream, Codec codec);
};

/// Returns true, so that a file can call it to initialise a constant.
bool enter(Contestant contestant);

/// Throws unless a library's call has succeeded.
void require(bool success, const char* call);

}  // namespace sone::bench

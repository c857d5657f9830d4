// How much a stream may ask of a reader. docs/limits.md gives the same figures to users.
#pragma once

#include <cstddef>
#include <cstdint>

namespace sone::limits {

inline constexpr size_t kMebibyte = size_t{1} << 20;

/// Of an input that cannot seek, such as the audio of an MP4 file whose index comes last.
inline constexpr size_t kHeldBytes = 128 * kMebibyte;
/// Before the first frame; tags do not count.
inline constexpr uint64_t kLeadingJunkBytes = 8 * kMebibyte;
/// Before the first frame that decodes.
inline constexpr int kLeadingBadFrames = 1000;
inline constexpr int kRiffChunks = 1024;
/// An MP4 moov or moof box.
inline constexpr size_t kIndexBytes = 64 * kMebibyte;
inline constexpr size_t kFragmentSamples = size_t{1} << 20;
inline constexpr size_t kSampleDescriptions = 256;
inline constexpr size_t kTracks = 256;
/// One AAC frame in MP4 or ADIF. The standard's own limit is 36,864 bytes, for 48 channels.
inline constexpr size_t kPacketBytes = size_t{128} << 10;

}  // namespace sone::limits

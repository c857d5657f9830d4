// What stays the same through a stream and decides how its blocks are parsed.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

namespace sone::aac {

/// MPEG-4's audio object types. MPEG-2's `profile` field is one less.
enum class ObjectType : uint8_t { main = 1, lc = 2, ssr = 3, ltp = 4, ld = 23, eld = 39 };

constexpr bool is_low_delay(ObjectType type) { return type == ObjectType::ld || type == ObjectType::eld; }

enum class WindowSequence : uint8_t { only_long, long_start, eight_short, long_stop };
/// AAC-LD has a window of low overlap in place of the Kaiser-Bessel one. AAC-ELD has only one window.
enum class WindowShape : uint8_t { sine, kbd, low_overlap = kbd };

/// Samples and lines in a frame. MPEG-4 also has frames of kFrameLength960.
inline constexpr int kFrameLength = 1024;
inline constexpr int kFrameLength960 = 960;
/// The low-delay types have frames of half these lengths, and no short windows.
inline constexpr int kFrameLength512 = 512;
inline constexpr int kFrameLength480 = 480;
inline constexpr int kShortWindows = 8;
/// A frame of AAC-ELD overlaps so many after it, where other types overlap one.
inline constexpr int kEldOverlapFrames = 3;
/// The decoder's input buffer, for each channel but the LFE (ISO/IEC 13818-7, 8.2.3).
inline constexpr int kMaxBitsPerChannel = 6144;

/// The scalefactor bands of one window length.
struct Bands {
  std::span<const uint16_t> offsets;  ///< swb_offset: the first line of each band, and then the window's length.
  int tns_max_bands = 0;
  int tns_max_order = 0;

  int count() const { return static_cast<int>(offsets.size()) - 1; }
  int lines() const { return offsets.back(); }
  int width(int sfb) const { return offsets[sfb + 1] - offsets[sfb]; }
};

struct StreamParameters {
  StreamParameters(ObjectType type, int sample_rate_hz, int length = kFrameLength);

  const Bands& bands(WindowSequence sequence) const {
    return sequence == WindowSequence::eight_short ? short_bands : long_bands;
  }

  ObjectType object_type;
  int frame_length;
  int pred_sfb_max;
  Bands long_bands;
  Bands short_bands;
};

/// The rate of a sampling_frequency_index; nothing if the index is reserved.
std::optional<int> sample_rate_of_index(int index);
/// The sampling_frequency_index of exactly this rate.
std::optional<int> index_of_sample_rate(int sample_rate_hz);
/// The sampling_frequency_index, 0 to 11, whose tables serve any rate (ISO/IEC 13818-7, Table 38).
int nearest_rate_index(int sample_rate_hz);

}  // namespace sone::aac

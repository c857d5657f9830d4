// The four bytes that open every MPEG audio frame (ISO/IEC 11172-3, 2.4.1.3 and 2.4.2.3).
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>

#include "sone/format.h"

namespace sone::mpa {

inline constexpr int kHeaderBytes = 4;
inline constexpr int kCrcBytes = 2;
inline constexpr int kSubbands = 32;
/// The most that a free-format frame may have here: 640 kbit/s at 32 kHz, padded.
inline constexpr int kMaxFrameBytes = 2881;

enum class Version : uint8_t { mpeg1, mpeg2, mpeg25 };
enum class Mode : uint8_t { stereo, joint_stereo, dual_channel, single_channel };
enum class Emphasis : uint8_t { none, us_50_15, reserved, ccitt_j17 };

/// The bits of mode_extension in Layer III.
inline constexpr int kIntensityStereoBit = 1;
inline constexpr int kMsStereoBit = 2;

struct Header {
  Version version = Version::mpeg1;
  int layer = 3;
  bool has_crc = false;   ///< The inverse of protection_bit.
  int bitrate_index = 0;  ///< 0 is free format.
  int sampling_frequency = 0;
  bool padding_bit = false;
  bool private_bit = false;
  Mode mode = Mode::stereo;
  int mode_extension = 0;
  bool copyright = false;
  bool original = false;
  Emphasis emphasis = Emphasis::none;

  bool operator==(const Header&) const = default;

  Codec codec() const { return layer == 1 ? Codec::mp1 : layer == 2 ? Codec::mp2 : Codec::mp3; }
  /// The low sampling frequencies of MPEG-2 and 2.5.
  bool is_lsf() const { return version != Version::mpeg1; }
  bool is_free_format() const { return bitrate_index == 0; }
  int channels() const { return mode == Mode::single_channel ? 1 : 2; }
  /// 0 to 8, for tables that have a row for each sample rate.
  int rate_index() const { return 3 * static_cast<int>(version) + sampling_frequency; }
  int sample_rate_hz() const;
  /// 0 in free format.
  int bitrate_bps() const;
  int samples_per_frame() const { return layer == 1 ? 384 : layer == 3 && is_lsf() ? 576 : 1152; }

  /// Frames are whole numbers of slots, and padding_bit adds one.
  int slot_bytes() const { return layer == 1 ? 4 : 1; }
  /// With header and padding. Not for free format, where only the distance between sync words tells.
  int frame_bytes() const { return frame_bytes_at(bitrate_bps()); }
  int frame_bytes_at(int bitrate) const;
  /// Where the audio data starts: after the header and any CRC.
  int audio_data_offset() const { return kHeaderBytes + (has_crc ? kCrcBytes : 0); }

  // Layer III only.
  int granules() const { return is_lsf() ? 1 : 2; }
  int side_info_bytes() const { return is_lsf() ? (channels() == 1 ? 9 : 17) : (channels() == 1 ? 17 : 32); }
  int main_data_offset() const { return audio_data_offset() + side_info_bytes(); }
  int max_main_data_begin() const { return is_lsf() ? 255 : 511; }
  bool ms_stereo() const { return mode == Mode::joint_stereo && (mode_extension & kMsStereoBit) != 0; }
  bool intensity_stereo() const { return mode == Mode::joint_stereo && (mode_extension & kIntensityStereoBit) != 0; }
};

/// Nothing if the bytes are too few, lack the sync word, or hold a forbidden version, layer, bitrate or sample rate.
std::optional<Header> parse_header(std::span<const uint8_t> bytes);
std::array<uint8_t, kHeaderBytes> header_bytes(const Header& header);

/// A header with its version, layer and sampling_frequency set; nothing if the layer lacks the rate.
std::optional<Header> header_for(int layer, int sample_rate_hz);
/// Those that a layer has.
std::span<const int> sample_rates_hz(int layer);
/// For the header's version and layer, by bitrate_index; the first is 0, for free format.
std::span<const int16_t> bitrates_kbps(const Header& header);
/// MPEG-1 Layer II forbids low bitrates for two channels and high ones for one (ISO/IEC 11172-3, 2.4.2.3).
bool is_bitrate_allowed(const Header& header);

}  // namespace sone::mpa

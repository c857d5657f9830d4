// The silent Layer III frame that opens a stream and describes it: Xing or Info with LAME's extension, or VBRI.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "codec/container/bytes.h"
#include "codec/mpa/header.h"

namespace sone::container {

/// A decoder's share of Layer III's delay, which the recorded delay leaves out.
inline constexpr int kLayer3DecoderDelay = 529;

struct InfoFrame {
  struct Gapless {
    int delay;
    int padding;
  };

  std::optional<int64_t> frames;  ///< Without this one.
  std::optional<uint64_t> bytes;  ///< With this one.
  std::optional<Gapless> gapless;
};

/// Nothing if the frame is an ordinary one.
std::optional<InfoFrame> parse_info_frame(const mpa::Header& header, Bytes frame);

/// What a Xing or Info frame with LAME's extension is to say.
struct InfoFrameFields {
  /// By LAME's numbers.
  enum class Method { unknown = 0, constant = 1, average = 2, quality = 4 };

  /// What is known only at the end of the stream.
  struct Totals {
    int64_t frames = 0;  ///< Without the info frame.
    uint64_t bytes = 0;  ///< With it.
    int64_t padding = 0;
    uint16_t audio_crc = 0;
    /// Where each hundredth of the stream's time begins, in 256ths of its bytes.
    std::array<uint8_t, 100> seek_table{};
  };

  mpa::Header header;
  size_t frame_bytes = 0;           ///< At least least_info_frame_bytes().
  Method method = Method::unknown;  ///< At a constant bitrate the frame is named Info, and else Xing.
  int quality = 0;                  ///< 0 to 100.
  int bitrate_bps = 0;
  int bandwidth_hz = 0;
  int delay = 0;                       ///< Without kLayer3DecoderDelay.
  std::optional<float> track_gain_db;  ///< ReplayGain.
  std::optional<float> peak;           ///< With full scale at 1.
  std::optional<Totals> totals;
};

int least_info_frame_bytes(const mpa::Header& header);
/// Replaces what the writer holds.
void write_info_frame(ByteWriter& writer, const InfoFrameFields& fields);
/// Goes on from `crc` with the check that LAME's extension uses.
uint16_t lame_crc(uint16_t crc, Bytes bytes);

}  // namespace sone::container

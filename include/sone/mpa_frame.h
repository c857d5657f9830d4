// Single frames of MPEG audio, for callers that cut, count or label streams themselves.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "sone/encoder.h"

namespace sone {

/// What a Xing, Info or VBRI frame says of the stream behind it. Such a frame holds no audio.
struct InfoFrameContents {
  std::optional<int64_t> frames;       ///< Without this one.
  std::optional<int> delay_samples;    ///< As EncoderInfo::delay_samples.
  std::optional<int> padding_samples;  ///< As Encoder::padding_samples(). Below 0 if the end does not decode.
};

struct MpaFrameInfo {
  Codec codec = Codec::mp3;
  PcmFormat format;
  int frame_length = 0;    ///< Samples that it decodes to.
  int bitrate_bps = 0;     ///< 0 in free format.
  int bytes = 0;           ///< 0 in free format, where only the distance to the next frame tells.
  int padding_bytes = 0;   ///< Those that the header's padding_bit adds.
  int mode = 0;            ///< The header's field: 0 stereo, 1 joint stereo, 2 dual channel, 3 single channel.
  int mode_extension = 0;  ///< Likewise. In Layer III, 1 stands for intensity stereo and 2 for mid/side.

  // These two are for Layer III, and need the whole frame.

  /// How many granules of all channels have normal, start, short, stop and mixed blocks.
  std::array<int, 5> block_counts{};
  std::optional<InfoFrameContents> info_frame;
};

/// Describes the frame that `bytes` begin with. Nothing if their first four are not a header.
SONE_API std::optional<MpaFrameInfo> inspect_mpa_frame(std::span<const uint8_t> bytes);

/// What is known of a track's level.
struct ReplayGain {
  std::optional<float> gain_db;
  std::optional<float> peak;  ///< With full scale at 1.
};

inline namespace SONE_LAYOUT {

/// Makes the Xing or Info frame for any run of MP3 frames, such as one of several files that a live stream is cut into.
/// For all the packets of one encoder, Encoder::info_frame() is simpler.
class SONE_API InfoFrameWriter {
 public:
  /// The frame will state the rate control of `config`, and the bandwidth and the delay of `info`.
  InfoFrameWriter(const EncoderConfig& config, const EncoderInfo& info);
  InfoFrameWriter(InfoFrameWriter&&) noexcept;
  InfoFrameWriter& operator=(InfoFrameWriter&&) noexcept;
  ~InfoFrameWriter();

  /// Takes note of the next whole frame.
  Status add(std::span<const uint8_t> frame);
  /// The frame to put before those added, of which `length_samples` after the delay are to be played. Its size does not
  /// change after the first add(). It is empty before that, and if a free-format frame is too small to hold it.
  std::vector<uint8_t> info_frame(int64_t length_samples, const ReplayGain& level = {}) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace SONE_LAYOUT

}  // namespace sone

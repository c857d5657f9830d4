// The silent Layer III frame that opens a stream and describes it: Xing or Info with LAME's extension, or VBRI.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "codec/container/bytes.h"
#include "codec/mpa/header.h"
#include "sone/encoder.h"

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

/// Watches an encoder's frames, in constant memory, and makes the Xing or Info frame for them.
class InfoFrameBuilder {
 public:
  InfoFrameBuilder(const EncoderConfig& config, const EncoderInfo& info) : config_(config), info_(info) {}

  void add(Bytes frame);
  /// Its size does not change after the first add(); it is 0 before, and if a free-format frame is too small.
  /// Without `input_samples`, the frame states the delay and no length.
  std::vector<uint8_t> build(std::optional<int64_t> input_samples) const;

 private:
  void choose_header(Bytes first_frame);
  void write_xing(ByteWriter& writer, bool is_complete) const;
  void write_lame(ByteWriter& writer, std::optional<int64_t> input_samples) const;

  EncoderConfig config_;
  EncoderInfo info_;
  mpa::Header header_;
  size_t size_ = 0;

  int64_t frames_ = 0;
  uint64_t audio_bytes_ = 0;
  uint16_t audio_crc_ = 0;
  std::vector<uint64_t> offsets_;  // of every `stride_`th frame
  int64_t stride_ = 1;
};

}  // namespace sone::container

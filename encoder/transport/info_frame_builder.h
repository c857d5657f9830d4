#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "codec/container/info_frame.h"
#include "sone/encoder.h"

namespace sone::transport {

/// Watches an encoder's Layer III frames and makes the Xing or Info frame for them, in the memory that it starts with.
class InfoFrameBuilder {
 public:
  InfoFrameBuilder(const EncoderConfig& config, const EncoderInfo& info);

  void add(container::Bytes frame);
  void set_level(std::optional<float> gain_db, std::optional<float> peak);
  /// The frame lasts until the next call. Its size does not change after the first add(); it is 0 before, and if a
  /// free-format frame is too small. Without `input_samples`, the frame states the delay and no length.
  container::Bytes build(std::optional<int64_t> input_samples);

 private:
  void choose_header(const mpa::Header& first, size_t unpadded_bytes);
  void note_offset();
  container::InfoFrameFields::Totals totals(int64_t input_samples) const;

  container::InfoFrameFields fields_;
  container::ByteWriter frame_;

  size_t first_unpadded_bytes_ = 0;
  int64_t frames_ = 0;
  uint64_t audio_bytes_ = 0;
  uint16_t audio_crc_ = 0;
  std::vector<uint64_t> offsets_;  // of every `stride_`th frame
  int64_t stride_ = 1;
};

}  // namespace sone::transport

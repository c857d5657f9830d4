#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "sone/mpa_frame.h"

namespace sone::lame {

/// Cuts bytes into MPEG audio frames, passing over tags and junk.
///
/// hip's API cannot say that the input has ended, so a frame must be given out as soon as its last byte is in; sone's
/// StreamDecoder would wait for the next. Only after junk does a frame need the next one's header to be believed.
class FrameFinder {
 public:
  struct Frame {
    MpaFrameInfo info;
    std::span<const uint8_t> bytes;  ///< They last until the next write().
  };

  void write(std::span<const uint8_t> bytes);
  /// The next whole frame, if it has come in.
  std::optional<Frame> peek();
  void consume(const Frame& frame);

 private:
  /// The size of the frame that `bytes` begin with: 0 if they are junk, and nothing if that cannot be told yet.
  std::optional<size_t> frame_size(std::span<const uint8_t> bytes) const;

  std::vector<uint8_t> bytes_;
  size_t position_ = 0;  // past the end while a tag is being skipped
  bool follows_junk_ = false;
  size_t free_format_bytes_ = 0;  // of the frame before, without its padding
};

}  // namespace sone::lame

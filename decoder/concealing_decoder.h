#pragma once

#include <memory>
#include <optional>

#include "codec/container/demuxer.h"
#include "decoder/frame/frame_decoder.h"

namespace sone {

Status check_config(const DecoderConfig& config);

/// A FrameDecoder for whatever the stream's configuration is now, which makes up for the frames that fail.
class ConcealingDecoder {
 public:
  explicit ConcealingDecoder(const DecoderConfig& config) : config_(config) {}

  /// Sets up for the frames that follow, unless that has been done.
  Status configure(const container::SharedAacConfig& stream);
  /// An error tells what was concealed. `decoded` is always set; its length is 0 if no frame has yet decoded.
  Status decode(const CodedFrame& frame, DecodedFrame& decoded);
  /// `next_frame` may be empty if it is not known.
  void conceal(DecodedFrame& decoded, std::span<const uint8_t> next_frame = {});
  /// Clears the signal's history, but keeps the layout and the SBR headers that the stream has brought.
  void reset();
  /// See FrameDecoder::reset_like().
  void reset_like(const ConcealingDecoder& model);

  /// See FrameDecoder::memory_frames().
  std::optional<int> memory_frames() const { return decoder_ ? decoder_->memory_frames() : std::nullopt; }
  LastingState lasting_state() const { return decoder_ ? decoder_->lasting_state() : LastingState(); }
  /// Since the last damage, reset or change of configuration.
  int64_t good_frames_in_a_row() const { return good_frames_in_a_row_; }

 private:
  DecoderConfig config_;
  container::SharedAacConfig stream_;
  std::unique_ptr<FrameDecoder> decoder_;
  bool has_decoded_ = false;
  int64_t good_frames_in_a_row_ = 0;
};

}  // namespace sone

#pragma once

#include "encoder/pipeline/pipeline.h"

namespace sone {

/// Runs one chain for ever on the caller's thread, and codes each frame as soon as its look-ahead has come in.
class LivePipeline final : public Pipeline {
 public:
  LivePipeline(std::unique_ptr<FormatEncoder> format, int channels, int sample_rate_hz);

  void write(std::span<const float> pcm) override;
  void flush() override;

  /// As FormatEncoder::change_rate(), from the next frame on.
  Status change_rate(const EncoderConfig& config);
  void request_join_point();
  Status add_ancillary_data(std::span<const uint8_t> bytes);
  int64_t next_frame() const { return next_frame_; }

 private:
  /// Where the PCM that the next frame needs ends.
  int64_t needed_end() const { return start_of(next_frame_ + 1) + framing_.lookahead; }
  void code_frame();

  Pcm pcm_;
  Loudness loudness_;
  AncillaryData ancillary_;
  std::unique_ptr<Chain> chain_;
  int64_t next_frame_ = 0;
  PacketQueue coded_;
};

}  // namespace sone

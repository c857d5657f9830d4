// Tells a stream's container by its content.
#pragma once

#include <memory>
#include <optional>

#include "codec/container/demuxer.h"
#include "codec/container/frame_sync.h"
#include "codec/container/itunes_gapless.h"

namespace sone::container {

class Detector {
 public:
  /// The input must outlive the demuxer.
  Detector(Input& input, bool ignore_crc) : input_(&input), ignore_crc_(ignore_crc) {}

  /// Null if the input was interrupted; call again when it has resumed. Other formats are refused by name.
  Result<std::unique_ptr<Demuxer>> open();

 private:
  void skip_id3v2_tags();
  Result<std::unique_ptr<Demuxer>> open_by_signature();
  Status enter_riff();
  Result<std::unique_ptr<Demuxer>> open_by_frames();

  Input* input_;
  bool ignore_crc_;
  uint64_t start_ = 0;  // after the leading tags
  std::optional<ItunesGapless> itunes_;
  std::optional<FrameSync> sync_;  // once no signature has matched
};

}  // namespace sone::container

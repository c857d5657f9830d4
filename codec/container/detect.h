// Tells a stream's container by its content.
#pragma once

#include <memory>
#include <optional>
#include <string_view>

#include "codec/container/demuxer.h"
#include "codec/container/frame_sync.h"
#include "codec/container/itunes_gapless.h"

namespace sone::container {

/// As in DecoderConfig.
struct ReadOptions {
  bool ignore_crc = false;
  int track = 0;
};

/// How much of a stream's start foreign_format() looks at: four packets of a transport stream.
inline constexpr size_t kSignatureBytes = 4 * 192;

/// The name of the format that these bytes begin, if it is one that holds audio and that sone does not read.
std::optional<std::string_view> foreign_format(Bytes front);

class Detector {
 public:
  /// The input must outlive the demuxer.
  Detector(Input& input, const ReadOptions& options) : input_(&input), options_(options) {}

  /// Null if the input was interrupted; call again when it has resumed. Other formats are refused by name.
  Result<std::unique_ptr<Demuxer>> open();

 private:
  void skip_id3v2_tags();
  Result<std::unique_ptr<Demuxer>> open_by_signature();
  Status enter_riff();
  Result<std::unique_ptr<Demuxer>> open_by_frames();

  Input* input_;
  ReadOptions options_;
  uint64_t start_ = 0;  // after the leading tags
  std::optional<ItunesGapless> itunes_;
  std::optional<FrameSync> sync_;  // once no signature has matched
};

}  // namespace sone::container

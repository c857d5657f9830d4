#pragma once

#include <cstddef>
#include <optional>

#include "codec/container/block_scanner.h"
#include "sone/format.h"

namespace sone::container {

/// Finds the frames of ADTS, LOAS or ADIF in bytes that the caller keeps, each as soon as it is whole.
///
/// A demuxer waits for the following frames before it believes one. This cannot, so it believes a header that comes
/// where the last frame ended. Any other must be followed by a second header, or by the end of the bytes.
class FrameCutter {
 public:
  struct Cut {
    size_t used_bytes = 0;  ///< 0 if more bytes are needed.
    Bytes frame;            ///< Empty if the used bytes are junk. ADIF's header is left out.
  };

  explicit FrameCutter(Container container) : container_(container) {}

  /// `bytes` start where the last cut ended.
  Cut next(Bytes bytes);
  /// The next bytes come from another place in the stream.
  void lose_step() { in_step_ = false; }

  /// Set once ADIF's header has been read.
  const std::optional<aac::AudioSpecificConfig>& adif_config() const { return adif_config_; }

 private:
  size_t frame_bytes(Bytes bytes) const;
  Cut next_synced_frame(Bytes bytes);
  Cut next_adif_block(Bytes bytes);

  Container container_;
  bool in_step_ = false;
  std::optional<aac::AudioSpecificConfig> adif_config_;
  BlockScanner scanner_;
};

}  // namespace sone::container

#pragma once

#include <fdk-aac/FDK_audio.h>

#include <array>
#include <cstdint>
#include <span>

#include "sone/format.h"

namespace sone::fdk {

/// The decoder's parameters that concern channels. Mixing down to one or two is left to sone.
struct ChannelSettings {
  int least = 0;  ///< 0 for no limit.
  int most = 6;   ///< Likewise.
  int dual_mode = 0;
  bool wav_order = true;
};

/// Makes the channels that the caller wants of those that sone has decoded, and describes them.
class OutputChannels {
 public:
  /// With `is_doubled_mono`, the two decoded channels are copies of the stream's only one.
  void arrange(const PcmFormat& decoded, bool is_doubled_mono, const ChannelSettings& settings);
  /// `output` has room for count() channels.
  void render(std::span<const float> decoded, int16_t* output) const;

  int count() const { return count_; }
  AUDIO_CHANNEL_TYPE* types() { return types_.data(); }
  UCHAR* indices() { return indices_.data(); }

 private:
  /// The sum of two of the decoded channels.
  struct Mix {
    uint32_t speaker = 0;
    std::array<int, 2> sources{};
    std::array<float, 2> gains{};

    bool is_silent() const { return gains[0] == 0; }
  };

  std::span<Mix> mixes() { return std::span(mixes_).first(count_); }
  uint32_t mask() const;
  Mix* find(uint32_t speaker);
  void fold_into_5_point_1();
  void extend_to(int channels);
  void choose_from_dual(int mode);
  void describe();

  int decoded_channels_ = 0;
  int count_ = 0;
  std::array<Mix, kMaxChannels> mixes_{};
  std::array<AUDIO_CHANNEL_TYPE, kMaxChannels> types_{};
  std::array<UCHAR, kMaxChannels> indices_{};
};

}  // namespace sone::fdk

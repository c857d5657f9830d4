// A live encoder that is fed piece by piece, with all that it has given out.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "tests/support/streams.h"

namespace sone::test {

inline constexpr int kLiveRateHz = 44100;
inline constexpr std::array kLiveCodecs = {Codec::mp1,    Codec::mp2,       Codec::mp3,    Codec::aac,
                                           Codec::he_aac, Codec::he_aac_v2, Codec::aac_ld, Codec::aac_eld};

/// Stereo bare packets at the normal effort, at a constant bitrate that suits the codec.
EncoderConfig live_config(Codec codec);
/// Stereo music with sharp attacks, so that every kind of window is used.
std::vector<float> lively_music(size_t samples);

class LiveRun {
 public:
  struct KeptPacket {
    Stream bytes;
    std::optional<int> reservoir_bits;
    bool is_join_point;

    bool operator==(const KeptPacket&) const = default;
  };

  /// Every failure throws.
  explicit LiveRun(const EncoderConfig& config);

  void feed(std::span<const float> pcm);
  void finish();
  /// Takes the packets that are waiting, as feed() and finish() do.
  void collect();

  /// What a strict decoder makes of the packets from `first` on, the encoder's delay included.
  std::vector<float> decode(size_t first = 0) const;
  /// The same from the first packet on, in line with the input.
  std::vector<float> decode_in_place() const;
  double bitrate_bps(size_t first, size_t end) const;

  Encoder encoder;
  std::vector<KeptPacket> packets;

 private:
  PcmFormat format_;
};

}  // namespace sone::test

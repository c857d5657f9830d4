// Chooses a frame's stereo envelopes by cost and writes them. It keeps to the tools of the baseline decoder: 20 bands,
// procedure Ra and no phases.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>

#include "encoder/ps/image.h"
#include "encoder/ps/moments.h"

namespace sone::ps {

/// The blocks of a frame, and of the next one.
using ImageWindow = std::array<Image, 2 * kBlocksPerFrame>;

class ParameterEncoder {
 public:
  /// What a frame can always be cut down to: a header and one envelope of zeros.
  static constexpr int kLeastBytes = 8;

  explicit ParameterEncoder(const Tuning& tuning);

  /// `richness` is the bitrate over the one at which the constants of tuning.h hold.
  void set_richness(float richness);
  /// Forgets all earlier frames. The next one must have a header.
  void restart();
  /// An SBR frame's extended data, which lasts until the next call. A decoder can start at a frame with a header.
  std::span<const uint8_t> encode(const ImageWindow& images, bool has_header, int max_bytes);

 private:
  struct Candidate {
    Frame frame;
    Cues last;
    float cost = 0;
  };

  /// Returns whether it has changed, which takes a header.
  bool choose_grid(const ImageWindow& images);
  StereoRow weigh_bands(const ImageWindow& images) const;
  Candidate choose_envelopes(const ImageWindow& images, const StereoRow& weights, bool has_header) const;
  Candidate try_envelopes(std::span<const int> borders, const ImageWindow& images, const StereoRow& weights,
                          bool has_header) const;
  float ramp_error(std::span<const Image> blocks, const Cues& from, const Cues& to, const StereoRow& weights) const;

  const Tuning& tuning() const { return tunings_[static_cast<int>(grid_)]; }

  std::array<Tuning, 2> tunings_;  // by IidGrid
  StereoRow precision_{};
  IidGrid grid_ = IidGrid::coarse;
  std::optional<Cues> previous_;
  BitWriter writer_;
};

}  // namespace sone::ps

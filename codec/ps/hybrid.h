// The hybrid filterbank, which splits the lowest QMF bands further (ISO/IEC 14496-3, 8.6.4.3).
#pragma once

#include <array>
#include <span>

#include "codec/dsp/qmf.h"
#include "codec/ps/tables.h"

namespace sone::ps {

/// The most QMF slots in a frame.
inline constexpr int kMaxSlots = 32;
/// How many slots the hybrid filters reach to either side.
inline constexpr int kHybridReach = 6;
inline constexpr int kMaxSplitQmfBands = 5;
/// The 91 bands of the finer layout, and room to finish a vector.
inline constexpr int kHybridRowLength = 96;

/// One value for each hybrid band.
using HybridRow = std::array<float, kHybridRowLength>;

struct alignas(dsp::kVectorAlignment) HybridSlot {
  HybridRow re{};
  HybridRow im{};

  bool operator==(const HybridSlot&) const = default;
};

/// The hybrid bands for 20 stereo bands, which also serve 10, or for 34.
struct Layout {
  std::span<const HybridBand> bands;
  int parameter_bands;
  int phase_bands;      ///< The lowest parameter bands, which can have phases.
  int split_qmf_bands;  ///< The lowest QMF bands, which are split,
  int split_bands;      ///< and the hybrid bands that they become. Each band above is one QMF band.

  int count() const { return static_cast<int>(bands.size()); }
  bool operator==(const Layout& other) const { return parameter_bands == other.parameter_bands; }
};
inline constexpr Layout kLayout20 = {kHybridBands20, 20, 11, 3, 10};
inline constexpr Layout kLayout34 = {kHybridBands34, 34, 17, 5, 32};

/// It adds no delay, since it looks ahead. The layout may change from one call to the next.
class HybridAnalysis {
 public:
  /// For kHybridReach to kMaxSlots slots. The lowest bands of the kHybridReach slots after those are read too.
  void analyse(const dsp::QmfSlot* input, int slots, const Layout& layout, HybridSlot* output);

  /// The samples of one QMF band in time order, from kHybridReach slots before the frame.
  struct Track {
    std::array<float, kMaxSlots + 2 * kHybridReach> re{};
    std::array<float, kMaxSlots + 2 * kHybridReach> im{};

    bool operator==(const Track&) const = default;
  };
  bool operator==(const HybridAnalysis&) const = default;

 private:
  std::array<Track, kMaxSplitQmfBands> tracks_;
};

/// Adds up the parts of each split band.
void hybrid_synthesis(const HybridSlot* input, int slots, const Layout& layout, dsp::QmfSlot* output);

}  // namespace sone::ps

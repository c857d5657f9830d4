// One frame of one element, between the analysis and the search.
#pragma once

#include <array>
#include <span>

#include "codec/aac/frame.h"
#include "encoder/aac/tuning.h"
#include "encoder/search/step_trials.h"
#include "encoder/search/stereo_price.h"

namespace sone::aac {

/// The coded bands of a frame, in the order of spectral_data: by group, then by scalefactor band, each band with its
/// lines from all the group's windows together (ISO/IEC 13818-7, 8.3.5).
struct BandLayout {
  IcsInfo info;  ///< max_sfb is the most that the bandwidth allows.
  std::array<int, search::kMaxBands + 1> edges{};

  int count() const { return info.num_window_groups() * info.max_sfb; }
  std::span<const int> all_edges() const { return std::span(edges).first(count() + 1); }
  bool is_predicted(int band) const { return info.prediction && info.prediction->used[band]; }
  int width(int band) const { return edges[band + 1] - edges[band]; }
  /// The least that a section's codebook and length take.
  float section_bits() const { return info.is_short() ? 4 + 3 : 4 + 5; }
  /// Sets `edges` from `info`.
  void arrange(const Bands& bands);
};

using search::Signal;
using enum search::Signal;

struct BandSums {
  search::BandValues energy;
  search::BandValues companded_sum;
};

struct ElementSpectrum {
  int channels = 0;
  BandLayout layout;
  TnsData tns;                                          ///< The same for both channels, and already applied.
  std::optional<GainControl> gain_control;              ///< Likewise.
  alignas(32) std::array<search::LineValues, 2> lines;  ///< In the layout's order.
  std::array<search::BandValues, 2> weights;
  std::array<BandSums, kSignals> sums;
  /// If the layout has predicted bands, and `lines` are thus the error: the sums of the signal itself.
  const std::array<BandSums, kSignals>* unpredicted = nullptr;

  int signals() const { return channels == 2 ? kSignals : 1; }
  /// Of the signal itself, whether or not it is predicted.
  const search::BandValues& own_energy(int signal) const {
    return (layout.info.prediction ? *unpredicted : sums)[signal].energy;
  }
  /// Sets `sums` from `lines`, from one band on.
  void measure(int first_band = 0);
};

}  // namespace sone::aac

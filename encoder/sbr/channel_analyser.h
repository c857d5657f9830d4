// Measures one channel's frame: its energies, its tonality, and how well the patch follows it in time.
#pragma once

#include <array>

#include "encoder/sbr/kernels.h"
#include "encoder/sbr/tonality.h"

namespace sone::sbr {

/// The most QMF slots in a frame.
inline constexpr int kFrameSlots = kSlotsPerTimeSlot * kMaxTimeSlots;

struct ChannelAnalysis {
  SlotEnergies energies;
  dsp::QmfRow masked_energy{};  ///< What is not heard in each QMF band.
  /// What it would cost, in bits, to make each span of time slots one envelope. This is the transient detector and the
  /// frame splitter in one: a span is dear if the original's level changes within it and the patch's does not.
  SpanCosts span_costs;
  Texture texture;
  /// The share of its energy that the high band may have if it is to peak no higher than the original; mostly 1.
  float safe_share = 1;
};

class ChannelAnalyser {
 public:
  /// Forgets what it has learnt from earlier frames.
  void restart() { tonality_.restart(); }
  /// Moves on by a frame. Returns where the newest frame's worth of slots must be written.
  dsp::QmfSlot* advance(const Setup& setup);
  /// The result lasts until the next call.
  const ChannelAnalysis& analyse(const Setup& setup);

 private:
  void estimate_masking(const dsp::QmfRow& mean, const Setup& setup);
  void trace_courses(const dsp::QmfRow& mean, const Setup& setup);

  std::array<dsp::QmfSlot, kPredictorOrder + 2 * kFrameSlots> slots_;
  Predictors predictors_;
  TonalityTracker tonality_;
  Courses courses_;
  ChannelAnalysis analysis_;
};

}  // namespace sone::sbr

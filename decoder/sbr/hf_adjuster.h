// The envelope adjuster of one channel (ISO/IEC 14496-3, 4.6.18.7).
#pragma once

#include <cstdint>
#include <optional>

#include "codec/sbr/prediction.h"
#include "decoder/sbr/gains.h"

namespace sone::sbr {

/// What all channels of a frame share.
struct FrameSetup {
  const FrequencyTables& tables;
  AdjusterSettings settings;
  bool reset;  ///< The frequency tables are new.
};

/// Averages gains and noise levels over five slots. An envelope has two at least, so two envelopes are enough history.
class GainSmoother {
 public:
  /// How many of an envelope's slots feel the envelopes before it.
  static constexpr int kSettlingSlots = 4;

  /// As if these levels had held for ever.
  void restart(const Levels& levels);
  /// For a slot of the envelope that has `levels`, counted from its start.
  Levels smoothed(const Levels& levels, int slot) const;
  void finish_envelope(const Levels& levels, int slots);
  bool operator==(const GainSmoother&) const = default;

 private:
  Levels last_;
  Levels before_last_;
  int last_slots_ = kSettlingSlots;
};

class HfAdjuster {
 public:
  explicit HfAdjuster(dsp::QmfKind kind) : low_power_(kind == dsp::QmfKind::real) {}

  /// Whether it reduces aliasing, as low-power SBR does. Only then does adjust() read the predictors.
  bool reduces_aliasing() const { return low_power_; }
  /// Turns the patched bands into the output, in place. `matrix` starts at the frame's slot 0, the stream's
  /// `first_slot`.
  void adjust(const ChannelParameters& parameters, const FrameSetup& setup, const Predictors& predictors,
              int64_t first_slot, std::span<dsp::QmfSlot> matrix);

  /// The next frame goes on with the model's oscillators, as if they had run through all the slots between.
  void keep_phases_of(const HfAdjuster& model);
  bool operator==(const HfAdjuster&) const = default;

 private:
  void assemble(const Levels& levels, const MappedEnvelope& envelope, const FrameSetup& setup,
                std::span<dsp::QmfSlot> slots);

  bool low_power_;
  GainSmoother smoother_;
  Oscillators oscillators_;
  std::optional<int64_t> end_slot_;  // in the stream, of the last envelope
  bool resumes_ = false;
  uint64_t running_sines_ = 0;        // the QMF bands that had a sinusoid at the end of the last frame
  bool starts_at_transient_ = false;  // the last frame's grid put its transient at this frame's start
};

}  // namespace sone::sbr

// Chooses left/right, mid/side or intensity stereo for each band of a pair (ISO/IEC 13818-7, 12.1 and 12.2).
#pragma once

#include <array>
#include <cstdint>

#include "encoder/aac/channel_coding.h"
#include "encoder/aac/pricing.h"

namespace sone::aac {

class StereoCoder {
 public:
  explicit StereoCoder(const StreamPlan& plan)
      : frames_per_choice_(plan.config.effort == Effort::fast ? static_cast<int>(plan.tuning.aac_quick_stereo_frames)
                                                              : 1) {}

  /// Forgets the last frame's choices.
  void start() { last_ = {}; }

  /// Makes the two signals to quantise, and sets the element's M/S fields. Estimates choose as well as true costs do.
  void choose(const ElementSpectrum& spectrum, const Pricing& pricing, float log2_lambda,
              std::array<ChannelTarget, 2>& targets, ChannelElement& element);
  /// Makes the last choice the one that later frames lean towards.
  void commit() { last_ = choice_; }

 private:
  enum Mode : uint8_t { left_right, mid_side, intensity, kModes };

  using ModeCosts = std::array<search::BandValues, kModes>;

  struct Choice {
    std::array<Mode, search::kMaxBands> modes{};
    bool is_of_long_window = false;
    int age = 0;  ///< In frames.
  };

  void fill_terms(const ElementSpectrum& spectrum, const Pricing& pricing);
  bool suits_intensity(const BandLayout& layout, int band) const;
  void estimate_modes(const BandLayout& layout, const Pricing& pricing, float log2_lambda, ModeCosts& costs) const;
  void make_targets(const ElementSpectrum& spectrum, std::array<ChannelTarget, 2>& targets) const;
  void choose_modes(const BandLayout& layout, const ModeCosts& costs);
  void code_as_mid_side(int band, const BandLayout& layout, std::array<ChannelTarget, 2>& targets) const;
  void code_as_intensity(int band, const ElementSpectrum& spectrum, std::array<ChannelTarget, 2>& targets) const;

  int frames_per_choice_;
  std::array<search::BandTerms, kSignals> terms_;
  search::BandTerms intensity_terms_;
  Choice choice_;
  Choice last_;
};

}  // namespace sone::aac

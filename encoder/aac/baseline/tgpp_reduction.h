// Raises the thresholds until the bitrate can meet them (3GPP TS 26.403, 5.6.1).
#pragma once

#include <vector>

#include "encoder/aac/baseline/element.h"
#include "encoder/aac/stream_plan.h"

namespace sone::aac::baseline {

/// Perceptual entropy for each bit (3GPP TS 26.403, 5.6.1.1.3).
inline constexpr float kEntropyPerBit = 1.18F;

/// A band's perceptual entropy for each line that is not zero, from log2 of its energy over its threshold.
float entropy_per_line(float log2_ratio);
/// The estimated number of a band's lines that will not be zero.
float active_lines(const Channel& channel, const BandLayout& layout, int band);

/// How many bits a frame should take, as a multiple of the mean (3GPP TS 26.403, 5.6.1.2).
class BitDemandRule {
 public:
  explicit BitDemandRule(float mean_entropy) : least_(0.8F * mean_entropy), most_(1.2F * mean_entropy) {}

  /// `fullness` of the reservoir is from 0 to 1.
  float bit_factor(float entropy, float fullness, bool is_short);

 private:
  float least_;  // peMin
  float most_;   // peMax
};

class ThresholdReducer {
 public:
  ThresholdReducer(const StreamPlan& plan, const LayoutElement& element, int bitrate_bps);

  /// Starts on a frame, and returns its perceptual entropy as the model left it.
  float prepare(Element& element);
  /// Raises that frame's thresholds so that its perceptual entropy comes near `desired`.
  void reduce(float desired);

 private:
  struct Band {
    float* threshold;
    float loudness;  // of the model's threshold: its fourth root
    float energy;
    float lines;  // active
    float min_snr;
    bool avoids_hole;
    bool is_held;  // by min_snr
    bool is_weaker_of_mid_side;
    int sfb;

    float entropy() const;
    float slope() const;  // b(n) of 3GPP TS 26.403, 5.6.1.3.1
  };

  Band make_band(Element& element, int channel, int band) const;
  float entropy() const;
  void add_loudness(float loudness);
  float more_loudness(float desired) const;
  void linearise(float desired);
  void allow_more_holes(float desired);

  std::vector<float> long_min_snr_;
  std::vector<float> short_min_snr_;
  float entropy_offset_;
  std::vector<Band> bands_;
};

}  // namespace sone::aac::baseline

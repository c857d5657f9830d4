#include "encoder/aac/baseline/tgpp_scalefactors.h"

#include <algorithm>
#include <cmath>

#include "codec/fixed_list.h"
#include "encoder/aac/baseline/tgpp_reduction.h"
#include "encoder/aac/code_lengths.h"

namespace sone::aac::baseline {
namespace {

/// How far from its estimate a scalefactor is tried, which the text leaves open.
constexpr int kReach = 2;

class ScalefactorSearch {
 public:
  ScalefactorSearch(const Channel& channel, const BandLayout& layout) : channel_(channel), layout_(layout) {
    for (int band = 0; band < layout.count(); ++band) {
      if (channel.energy[band] > channel.threshold[band]) bands_.push_back(improved(estimated(band)));
    }
    for (size_t i = 0; i < bands_.size(); ++i) {
      for (int step = 1; step <= kReach; ++step) assimilate(i, i + 1, bands_[i].scalefactor - step);
    }
    for (size_t first = 0; first < bands_.size(); ++first) raise_region(first);
  }

  Scalefactors result() const {
    Scalefactors scalefactors;
    scalefactors.fill(kDropped);
    for (const Band& band : bands_) scalefactors[band.index] = band.scalefactor;
    return scalefactors;
  }

 private:
  struct Band {
    int index;
    int scalefactor;
    int finest;
    float noise;
    float lines;  // active
  };

  float noise_at(const Band& band, int scalefactor) const {
    return quantisation_noise(channel_, layout_, band.index, scalefactor);
  }

  /// 3GPP TS 26.403, 5.6.2.1
  Band estimated(int index) const {
    const float gain = std::floor(
        8.8585F * (std::log10(6.75F * channel_.threshold[index]) - std::log10(form_factor(channel_, layout_, index))));
    Band band{index, 0, finest_scalefactor(channel_, layout_, index), 0, active_lines(channel_, layout_, index)};
    band.scalefactor = std::clamp(static_cast<int>(gain) + kScalefactorOffset, band.finest, kMaxScalefactor);
    band.noise = noise_at(band, band.scalefactor);
    return band;
  }

  /// 3GPP TS 26.403, 5.6.2.2
  Band improved(Band band) const {
    const bool is_audible = band.noise > channel_.threshold[band.index];
    const int last = std::min(band.scalefactor + (is_audible ? kReach : 0), kMaxScalefactor);
    for (int scalefactor = std::max(band.scalefactor - 1, band.finest); scalefactor <= last; ++scalefactor) {
      const float noise = noise_at(band, scalefactor);
      if (noise < band.noise) band = {band.index, scalefactor, band.finest, noise, band.lines};
    }
    return band;
  }

  float spectrum_bits(const Band& band, int scalefactor) const {
    return 0.7F * band.lines *
           entropy_per_line(std::log2(channel_.energy[band.index]) -
                            0.375F * static_cast<float>(scalefactor - kScalefactorOffset));
  }

  /// 3GPP TS 26.403, 5.6.2.3: gives some bands one scalefactor, if that saves bits and lessens their noise.
  void assimilate(size_t first, size_t end, int scalefactor) {
    const CodeLengths& lengths = code_lengths();
    float more_bits = 0;
    for (size_t i = first; i <= std::min(end, bands_.size() - 1); ++i) {
      if (i < end && scalefactor < bands_[i].finest) return;
      if (i < end) more_bits += spectrum_bits(bands_[i], scalefactor) - spectrum_bits(bands_[i], bands_[i].scalefactor);
      if (i == 0) continue;
      const int delta =
          (i < end ? scalefactor : bands_[i].scalefactor) - (i > first ? scalefactor : bands_[i - 1].scalefactor);
      more_bits += lengths.delta_bits(delta) - lengths.delta_bits(bands_[i].scalefactor - bands_[i - 1].scalefactor);
    }
    if (more_bits >= 0) return;
    float more_noise = 0;
    for (size_t i = first; i < end; ++i)
      more_noise += (noise_at(bands_[i], scalefactor) - bands_[i].noise) / channel_.threshold[bands_[i].index];
    if (more_noise >= 0) return;
    for (size_t i = first; i < end; ++i) {
      bands_[i].scalefactor = scalefactor;
      bands_[i].noise = noise_at(bands_[i], scalefactor);
    }
  }

  /// Tries to lift the dip that follows a band to that band's scalefactor.
  void raise_region(size_t before) {
    const int level = bands_[before].scalefactor;
    size_t end = before + 1;
    while (end < bands_.size() && bands_[end].scalefactor < level && bands_[end].scalefactor >= level - kReach) ++end;
    if (end > before + 1) assimilate(before + 1, end, level);
  }

  const Channel& channel_;
  const BandLayout& layout_;
  FixedList<Band, search::kMaxBands> bands_;  // those that are coded
};

}  // namespace

Scalefactors tgpp_scalefactors(const Channel& channel, const BandLayout& layout) {
  return ScalefactorSearch(channel, layout).result();
}

}  // namespace sone::aac::baseline

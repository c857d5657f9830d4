#include "psycho/stereo_image.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace sone::psycho {
namespace {

constexpr double kNyquistHz = 24000;
/// The ear follows the phase between the channels only below this.
constexpr double kPhaseLockingHz = 1500;
/// The level difference that counts as much as one unit of stretched coherence, as in the model eMoBi-Q.
constexpr double kDbPerUnit = 6.5;
/// A channel this far below the two together is as good as silent.
constexpr double kSilentShare = 1e-3;
/// A tile's energy, in the scale of the unnormalised FFT, below which it does not count.
constexpr double kLeastEnergy = 1e-3;

/// The inverse of Glasberg and Moore's ERB-number scale.
double hz_of_erb_number(double number) { return (std::pow(10, number / 21.4) - 1) / 0.00437; }

struct Cues {
  double level_db;
  std::complex<double> coherence;  ///< Stretched near 1, where the ear is keenest.
};

Cues cues_of(double left, double right, std::complex<double> cross) {
  constexpr double kMostCoherence = 0.95;
  const double floor = kSilentShare * (left + right + kLeastEnergy);
  const std::complex<double> coherence = cross / std::sqrt((left + floor) * (right + floor));
  return {10 * std::log10((left + floor) / (right + floor)),
          std::polar(std::atanh(kMostCoherence * std::abs(coherence)), std::arg(coherence))};
}

}  // namespace

ImageMeter::ImageMeter() : window_(kWindow) {
  constexpr int kLowestErbNumber = 6;
  for (int n = 0; n < kWindow; ++n)
    window_[n] = static_cast<float>(0.5 - 0.5 * std::cos(2 * std::numbers::pi * n / (kWindow - 1)));
  for (int band = 0; band <= kBands; ++band)
    edges_[band] = static_cast<int>(std::ceil(hz_of_erb_number(kLowestErbNumber + 2 * band) * kHop / kNyquistHz));
}

ImageMeter::Moments ImageMeter::Signal::tile(int band) const {
  Moments sum;
  for (const BandMoments& hop : hops) {
    sum.left += hop[band].left;
    sum.right += hop[band].right;
    sum.cross += hop[band].cross;
  }
  return sum;
}

void ImageMeter::write(std::span<const float> reference, std::span<const float> test) {
  for (size_t i = 0; i + 1 < reference.size(); i += 2) {
    for (size_t channel = 0; channel < 2; ++channel) {
      reference_.samples[channel][filled_] = reference[i + channel];
      test_.samples[channel][filled_] = test[i + channel];
    }
    if (++filled_ < kWindow) continue;
    measure_hop(reference_);
    measure_hop(test_);
    filled_ = kWindow - kHop;
    if (++hops_ >= kHopsPerTile && hops_ % (kHopsPerTile / 2) == 0) compare_tiles();
  }
}

void ImageMeter::measure_hop(Signal& signal) {
  std::array<float, kWindow> windowed, re[2], im[2];
  for (size_t channel = 0; channel < 2; ++channel) {
    std::array<float, kWindow>& samples = signal.samples[channel];
    std::ranges::transform(samples, window_, windowed.begin(), std::multiplies());
    fft_.transform(windowed.data(), {re[channel].data(), im[channel].data()});
    std::copy(samples.begin() + kHop, samples.end(), samples.begin());
  }
  for (int band = 0; band < kBands; ++band) {
    Moments sum;
    for (int bin = edges_[band]; bin < edges_[band + 1]; ++bin) {
      const std::complex<double> left(re[0][bin], im[0][bin]), right(re[1][bin], im[1][bin]);
      sum.left += std::norm(left);
      sum.right += std::norm(right);
      sum.cross += left * std::conj(right);
    }
    if (edges_[band] * kNyquistHz / kHop >= kPhaseLockingHz) sum.cross.imag(0);
    signal.hops[hops_ % kHopsPerTile][band] = sum;
  }
}

void ImageMeter::compare_tiles() {
  for (int band = 0; band < kBands; ++band) {
    const Moments wanted = reference_.tile(band), heard = test_.tile(band);
    if (wanted.left + wanted.right <= kLeastEnergy) continue;
    const Cues from = cues_of(wanted.left, wanted.right, wanted.cross);
    const Cues to = cues_of(heard.left, heard.right, heard.cross);
    const double loudness = std::pow(std::min(wanted.left + wanted.right, heard.left + heard.right), 0.25);
    weighted_error_ +=
        loudness * std::hypot(std::abs(to.coherence - from.coherence), (to.level_db - from.level_db) / kDbPerUnit);
    weight_ += loudness;
  }
}

std::optional<double> ImageMeter::error() const {
  return weight_ > 0 ? std::optional(100 * weighted_error_ / weight_) : std::nullopt;
}

}  // namespace sone::psycho

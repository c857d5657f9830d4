#include "encoder/aac/baseline/tgpp_reduction.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "encoder/aac/baseline/tgpp_model.h"

namespace sone::aac::baseline {
namespace {

constexpr float kC1 = 3;          // log2(8)
constexpr float kC2 = 1.321928F;  // log2(2.5)
constexpr float kC3 = 1 - kC2 / kC1;

constexpr float kOneDb = 1.259F;
constexpr float kMostMinSnr = 316;  // 25 dB
constexpr float kTiny = 1e-9F;

/// 3GPP TS 26.403, 5.6.1.1.2
std::vector<float> minimum_snrs(const StreamPlan& plan, const Bands& bands, int sfbs, int channel_bitrate_bps) {
  const std::vector<float> widths = bark_widths(bands, plan.stream.sample_rate_hz);
  const float bits = static_cast<float>(channel_bitrate_bps) * static_cast<float>(bands.lines()) /
                     static_cast<float>(plan.stream.sample_rate_hz);
  const float entropy_per_bark =
      0.6F * kEntropyPerBit * bits / std::accumulate(widths.begin(), widths.begin() + sfbs, 0.0F);
  std::vector<float> snrs(sfbs);
  for (int sfb = 0; sfb < sfbs; ++sfb) {
    snrs[sfb] = std::clamp(std::exp2(entropy_per_bark * widths[sfb] / static_cast<float>(bands.width(sfb))) - 1.5F,
                           kOneDb, kMostMinSnr);
  }
  return snrs;
}

}  // namespace

float entropy_per_line(float log2_ratio) { return log2_ratio >= kC1 ? log2_ratio : kC2 + kC3 * log2_ratio; }

float active_lines(const Channel& channel, const BandLayout& layout, int band) {
  return form_factor(channel, layout, band) /
         std::pow(channel.energy[band] / static_cast<float>(layout.width(band)) + kTiny, 0.25F);
}

float BitDemandRule::bit_factor(float entropy, float fullness, bool is_short) {
  constexpr float kClipLow = 0.2F;
  const float level = std::clamp((fullness - kClipLow) / ((is_short ? 0.75F : 0.95F) - kClipLow), 0.0F, 1.0F);
  const float save =
      is_short ? std::lerp(0.2F, 0.0F, level) : std::lerp(0.3F, -0.05F, level);  // 3GPP TS 26.403, Table 3
  const float spend = is_short ? std::lerp(-0.05F, 0.5F, level) : std::lerp(-0.1F, 0.4F, level);
  const float factor = std::lerp(1 - save, 1 + spend, std::clamp((entropy - least_) / (most_ - least_), 0.0F, 1.0F));

  // The text only says that the limits are adjusted: here they follow quickly outwards and slowly inwards.
  constexpr float kOutwards = 0.5F;
  constexpr float kInwards = 0.05F;
  least_ += (entropy < least_ ? kOutwards : kInwards) * (entropy - least_);
  most_ += (entropy > most_ ? kOutwards : kInwards) * (entropy - most_);
  most_ = std::max(most_, 1.2F * least_ + 1);
  return factor;
}

float ThresholdReducer::Band::entropy() const {
  return energy > *threshold ? lines * entropy_per_line(std::log2(energy / *threshold)) : 0;
}

float ThresholdReducer::Band::slope() const {
  return energy <= *threshold ? 0 : std::log2(energy / *threshold) >= kC1 ? lines : kC3 * lines;
}

ThresholdReducer::ThresholdReducer(const StreamPlan& plan, const LayoutElement& element, int bitrate_bps) {
  const StreamParameters parameters = plan.stream.parameters();
  const int channel_bps = bitrate_bps / element.channels();
  long_min_snr_ =
      minimum_snrs(plan, parameters.long_bands, plan.coded_sfbs(parameters.long_bands, element.id), channel_bps);
  short_min_snr_ =
      minimum_snrs(plan, parameters.short_bands, plan.coded_sfbs(parameters.short_bands, element.id), channel_bps);
  entropy_offset_ = channel_bps > 32000 ? 0 : std::max(50.0F, 100 - 100 * static_cast<float>(channel_bps) / 32000);
}

ThresholdReducer::Band ThresholdReducer::make_band(Element& element, int channel, int band) const {
  const IcsInfo& info = element.layout.info;
  Channel& own = element.channel[channel];
  const int sfb = band % info.max_sfb;
  const float energy = own.energy[band];
  float min_snr = (info.is_short() ? short_min_snr_ : long_min_snr_)[sfb];

  // More on peaks and less in valleys, and less for the weaker of mid and side. The amounts are not in the text.
  const float around =
      (own.energy[sfb > 0 ? band - 1 : band] + own.energy[sfb + 1 < info.max_sfb ? band + 1 : band]) / 2;
  min_snr =
      std::min(min_snr * std::clamp(std::pow((energy + kTiny) / (around + kTiny), 0.25F), 0.5F, 2.0F), kMostMinSnr);
  const bool is_weaker = element.is_mid_side[band] && energy < element.channel[1 - channel].energy[band];
  if (is_weaker) min_snr *= std::min(1.0F, 4 * energy / element.channel[1 - channel].energy[band]);

  const bool avoids_hole =
      own.spread_energy[band] * (info.is_short() ? 0.63F : 0.5F) <= energy && min_snr > 1;  // 3GPP TS 26.403, 5.6.1.3.3
  return {&own.threshold[band],
          std::pow(own.threshold[band], 0.25F),
          energy,
          active_lines(own, element.layout, band),
          min_snr,
          avoids_hole,
          false,
          is_weaker,
          sfb};
}

float ThresholdReducer::prepare(Element& element) {
  bands_.clear();
  for (int channel = 0; channel < element.channels; ++channel) {
    for (int band = 0; band < element.layout.count(); ++band) bands_.push_back(make_band(element, channel, band));
  }
  std::ranges::sort(
      bands_, [](const Band& a, const Band& b) { return a.sfb != b.sfb ? a.sfb > b.sfb : a.threshold < b.threshold; });
  return entropy();
}

float ThresholdReducer::entropy() const {
  return std::accumulate(bands_.begin(), bands_.end(), entropy_offset_,
                         [](float total, const Band& band) { return total + band.entropy(); });
}

/// 3GPP TS 26.403, 5.6.1.1.1 and 5.6.1.1.2
void ThresholdReducer::add_loudness(float loudness) {
  for (Band& band : bands_) {
    const float ceiling = std::max(band.energy / band.min_snr, std::pow(band.loudness, 4.0F));
    const float raised = std::pow(band.loudness + loudness, 4.0F);
    band.is_held = band.avoids_hole && raised > ceiling;
    *band.threshold = band.is_held ? ceiling : raised;
  }
}

/// 3GPP TS 26.403, 5.6.1.3.4 and 5.6.1.3.5. The loudness of the mean threshold, 2^((a - pe) / 4b), is a mean of
/// logarithms.
float ThresholdReducer::more_loudness(float desired) const {
  float slopes = kTiny;
  float logarithms = 0;
  for (const Band& band : bands_) {
    if (band.is_held) continue;
    slopes += band.slope();
    logarithms += band.slope() * std::log2(*band.threshold);
  }
  constexpr float kLog2LargestStep = 8;
  return std::exp2(logarithms / (4 * slopes)) *
         (std::exp2(std::min((entropy() - desired) / (4 * slopes), kLog2LargestStep)) - 1);
}

/// 3GPP TS 26.403, 5.6.1.3.6
void ThresholdReducer::linearise(float desired) {
  const float excess = entropy() - desired;
  const auto share = [](const Band& band) {
    return band.is_held || band.slope() == 0 ? 0 : 1 / std::pow(*band.threshold, 0.25F);
  };
  float norm = kTiny;
  for (const Band& band : bands_) norm += band.slope() * share(band);
  for (Band& band : bands_) {
    constexpr float kLog2LargestChange = 20;
    const float changed =
        *band.threshold * std::exp2(std::clamp(excess * share(band) / norm, -kLog2LargestChange, kLog2LargestChange));
    *band.threshold =
        band.avoids_hole ? std::min(changed, std::max(band.energy / band.min_snr, *band.threshold)) : changed;
  }
}

/// 3GPP TS 26.403, 5.6.1.3.7; each step goes from the highest band down.
void ThresholdReducer::allow_more_holes(float desired) {
  float excess = entropy() - desired;
  const auto raise_while_needed = [&](auto wanted_threshold) {
    for (auto band = bands_.begin(); band != bands_.end() && excess > 0; ++band) {
      excess -= band->entropy();
      *band->threshold = std::max(*band->threshold, wanted_threshold(*band));
      excess += band->entropy();
    }
  };
  raise_while_needed([](const Band& band) { return band.is_held ? band.energy / kOneDb : 0; });
  raise_while_needed([](const Band& band) { return band.is_weaker_of_mid_side ? 2 * band.energy : 0; });

  float least = std::numeric_limits<float>::max();
  float mean = 0;
  for (const Band& band : bands_) {
    if (band.entropy() > 0) least = std::min(least, band.energy);
    mean += band.energy / static_cast<float>(bands_.size());
  }
  for (const float category : {0.25F, 0.5F, 0.75F, 1.0F}) {
    const float limit = least * std::pow(mean / least, category);
    raise_while_needed([&](const Band& band) { return band.energy <= limit ? 2 * band.energy : 0; });
  }
}

void ThresholdReducer::reduce(float desired) {
  if (entropy() <= desired) return;
  float loudness = 0;
  for (int guess = 0; guess < 3 && (guess < 2 || std::abs(entropy() - desired) > 0.05F * desired); ++guess) {
    add_loudness(loudness = std::max(0.0F, loudness + more_loudness(desired)));
  }
  if (entropy() < 1.15F * desired) {
    linearise(desired);
  } else {
    allow_more_holes(desired);
  }
}

}  // namespace sone::aac::baseline

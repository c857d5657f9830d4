#include "encoder/aac/analysis.h"

#include <algorithm>
#include <utility>

#include "codec/aac/tns.h"
#include "encoder/aac/noise_shaping.h"
#include "encoder/search/block_switching.h"

namespace sone::aac {
namespace {

constexpr int kShortLength = kFrameLength / kShortWindows;
/// From the start of a frame's samples to its first short window (15.3.2).
constexpr int kFirstShortSample = (kFrameLength - kShortLength) / 2;

psycho::BandWeigher make_weigher(const psycho::MaskingModel& model, const Bands& bands, int sfbs, ObjectType type) {
  const std::vector<int> edges(bands.offsets.begin(), bands.offsets.begin() + sfbs + 1);
  return {model, edges, bands.lines(), 2.0 * bands.lines() * (type == ObjectType::ssr ? SsrAnalysis::kLineGain : 1)};
}

}  // namespace

ElementAnalyser::ElementAnalyser(const StreamPlan& plan, const LayoutElement& element)
    : plan_(plan),
      element_(element),
      parameters_(plan.stream.parameters()),
      long_sfbs_(plan.coded_sfbs(parameters_.long_bands, element.id)),
      short_sfbs_(plan.coded_sfbs(parameters_.short_bands, element.id)),
      first_tns_sfb_(plan.sfbs_below(parameters_.long_bands, plan.tuning.aac_tns_start_hz)),
      filterbank_(kFrameLength),
      model_(plan.stream.sample_rate_hz, kFrameLength, kShortWindows, plan.tuning),
      long_weigher_(make_weigher(model_, parameters_.long_bands, long_sfbs_, parameters_.object_type)),
      short_weigher_(make_weigher(model_, parameters_.short_bands, short_sfbs_, parameters_.object_type)),
      pricing_(plan, element.id) {
  static_assert(kLookahead >= (kMargin - 1) * kFrameLength + kFrameLength + SsrAnalysis::kLookahead);
  if (parameters_.object_type == ObjectType::ssr) {
    ssr_ = std::make_unique<SsrAnalysis>(parameters_, model_, plan.config.tools.gain_control);
  }
  zones_ = 1 + model_.zone_of(1.99 * plan.bandwidth_hz / plan.stream.sample_rate_hz);
  const auto short_slope = [](int index) {
    return search::WindowSlope{kFirstShortSample + index * kShortLength, kShortLength};
  };
  const auto set_profile = [&](WindowSequence sequence, search::WindowSlope rise, search::WindowSlope fall) {
    long_profiles_[static_cast<int>(sequence)] = search::window_profile(model_, kFrameLength, rise, fall, 1);
  };
  constexpr search::WindowSlope kLongRise{0, kFrameLength};
  constexpr search::WindowSlope kLongFall{kFrameLength, kFrameLength};
  set_profile(WindowSequence::only_long, kLongRise, kLongFall);
  set_profile(WindowSequence::long_start, kLongRise, short_slope(kShortWindows));
  set_profile(WindowSequence::long_stop, short_slope(0), kLongFall);
  for (int window = 0; window < kShortWindows; ++window) {
    short_profiles_[window] = search::window_profile(model_, kFrameLength, short_slope(window), short_slope(window + 1),
                                                     1.0F / kShortWindows);
  }
}

void ElementAnalyser::try_noise_shaping(int frame, const std::array<search::BandValues, 2>& spectral_weights,
                                        Frame& result) {
  ElementSpectrum& spectrum = result.spectrum;
  const Bands& bands = parameters_.long_bands;
  const Tuning& tuning = plan_.tuning;
  const int end_sfb = std::min(long_sfbs_, bands.tns_max_bands);
  if (end_sfb <= first_tns_sfb_) return;
  std::optional<TnsFilter> filter = design_tns_filter(spectrum, first_tns_sfb_, end_sfb, tuning);
  if (!filter) return;
  filter->length = static_cast<uint8_t>(bands.count() - first_tns_sfb_);

  shaped_ = spectrum;
  shaped_.tns.push_back(*filter);
  const psycho::NoiseProfile profile =
      shaped_profile(long_profiles_[static_cast<int>(spectrum.layout.info.window_sequence)], *filter, tuning);
  for (int channel = 0; channel < spectrum.channels; ++channel) {
    tns_analysis(shaped_.tns, shaped_.layout.info, bands, shaped_.lines[channel].data());
    search::BandValues weights;
    long_weigher_.expose(spectral_weights[channel].data(), psycho::exposure_of(mask(frame, channel), profile),
                         weights.data());
    std::copy(&weights[first_tns_sfb_], &weights[end_sfb], &shaped_.weights[channel][first_tns_sfb_]);
  }
  shaped_.measure(first_tns_sfb_);
  const float price =
      static_cast<float>(spectrum.channels) * (static_cast<float>(tns_bits(*filter)) + tuning.aac_tns_margin_bits);
  const float shaped_cost = pricing_.estimate(shaped_) + price;
  result.cost = std::min(shaped_cost, pricing_.estimate(spectrum));
  if (result.cost == shaped_cost) spectrum = shaped_;
}

void ElementAnalyser::transform(int frame, int channel, Window window, float* lines) {
  if (ssr_) return ssr_->transform(channel, window, lines);
  filterbank_.forward(samples(frame, channel), window, lines);
}

void ElementAnalyser::transform_long(int frame, Window window, Frame& result) {
  ElementSpectrum& spectrum = result.spectrum;
  spectrum.channels = element_.channels();
  spectrum.tns.clear();
  spectrum.layout.info = {window.sequence, window.shape, static_cast<uint8_t>(long_sfbs_), {1}, std::nullopt};
  spectrum.layout.arrange(parameters_.long_bands);
  const psycho::NoiseProfile& profile = long_profiles_[static_cast<int>(window.sequence)];
  std::array<search::BandValues, 2> spectral_weights;
  for (int channel = 0; channel < spectrum.channels; ++channel) {
    psycho::Mask& own = masks_[channel][frame + kMargin];
    float* weights = spectral_weights[channel].data();
    transform(frame, channel, window, spectrum.lines[channel].data());
    if (masks_from_lines())
      model_.analyse_lines(std::span(spectrum.lines[channel]).first(kFrameLength), 2 * kFrameLength, own);
    long_weigher_.weigh(own, weights);
    if (ssr_) ssr_->reweigh(0, own, profile, weights, long_sfbs_);
    long_weigher_.expose(weights, psycho::exposure_of(own, profile), spectrum.weights[channel].data());
  }
  spectrum.measure();
  if (plan_.config.tools.temporal_noise_shaping && plan_.config.effort != Effort::fast)
    try_noise_shaping(frame, spectral_weights, result);
}

void ElementAnalyser::transform_short(int frame, Window window, ElementSpectrum& spectrum) {
  const Bands& bands = parameters_.short_bands;
  const int coded_lines = bands.offsets[short_sfbs_];
  windows_.channels = element_.channels();
  windows_.layout.info = {
      window.sequence, window.shape, static_cast<uint8_t>(short_sfbs_), {1, 1, 1, 1, 1, 1, 1, 1}, std::nullopt};
  windows_.layout.arrange(bands);
  for (int channel = 0; channel < windows_.channels; ++channel) {
    psycho::Mask& own = masks_[channel][frame + kMargin];
    if (masks_from_lines()) model_.analyse_spectrum(samples(frame, channel) + kFrameLength, own);
    alignas(32) search::LineValues lines;
    transform(frame, channel, window, lines.data());
    search::BandValues spectral_weights;
    short_weigher_.weigh(own, spectral_weights.data());
    for (int i = 0; i < kShortWindows; ++i) {
      float* weights = &windows_.weights[channel][i * short_sfbs_];
      std::copy_n(&lines[i * kShortLength], coded_lines, &windows_.lines[channel][i * coded_lines]);
      short_weigher_.expose(spectral_weights.data(), psycho::exposure_of(own, short_profiles_[i]), weights);
      if (ssr_) ssr_->reweigh(i, own, short_profiles_[i], weights, short_sfbs_);
    }
  }
  windows_.measure();
  grouper_.group(windows_, bands, pricing_, plan_.log2_lambda, spectrum);
}

void ElementAnalyser::begin(const Segment& segment) {
  frames_.resize(segment.frames + 2 * kMargin);
  for (Frame& frame : frames_) frame.window.reset();
  for (int channel = 0; channel < element_.channels(); ++channel) {
    pcm_[channel] = segment.pcm[element_.pcm_channel[channel]];
    masks_[channel].resize(frames_.size());
    const float* first_centre = pcm_[channel] - kMargin * kFrameLength;
    if (masks_from_lines()) {
      model_.analyse_envelopes(first_centre, masks_[channel]);
    } else {
      model_.analyse(first_centre, masks_[channel]);
    }
  }
}

bool ElementAnalyser::has_attack(int frame, float gate) const {
  const auto in_channel = [&](int channel) {
    return search::has_attack(mask(frame, channel), kShortWindows, zones_, gate);
  };
  return in_channel(0) || (element_.channels() == 2 && in_channel(1));
}

void ElementAnalyser::settle(int frame, Window window) {
  Frame& result = frames_[frame + kMargin];
  if (std::exchange(result.window, window) == window) return;
  result.cost.reset();
  if (ssr_)
    result.spectrum.gain_control =
        ssr_->split({samples(frame, 0), element_.channels() == 2 ? samples(frame, 1) : nullptr}, window.sequence);
  if (window.sequence == WindowSequence::eight_short) {
    transform_short(frame, window, result.spectrum);
  } else {
    transform_long(frame, window, result);
  }
}

float ElementAnalyser::cost_with(int frame, Window window) {
  settle(frame, window);
  Frame& result = frames_[frame + kMargin];
  if (!result.cost) {
    const IcsInfo& info = result.spectrum.layout.info;
    const int groups = info.is_short() ? element_.channels() * info.num_window_groups() : 0;
    result.cost = pricing_.estimate(result.spectrum) + static_cast<float>(groups) * plan_.tuning.aac_group_bits;
  }
  return *result.cost;
}

}  // namespace sone::aac

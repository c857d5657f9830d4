#include "encoder/aac/analysis.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "codec/aac/tns.h"
#include "codec/dsp/window.h"
#include "encoder/aac/noise_shaping.h"

namespace sone::aac {
namespace {

constexpr int kShortLength = kFrameLength / kShortWindows;
/// From the start of a frame's samples to its first short window (15.3.2).
constexpr int kFirstShortSample = (kFrameLength - kShortLength) / 2;

psycho::BandWeigher make_weigher(const psycho::MaskingModel& model, const Bands& bands, int sfbs, ObjectType type) {
  const std::vector<int> edges(bands.offsets.begin(), bands.offsets.begin() + sfbs + 1);
  return {model, edges, bands.lines(), 2.0 * bands.lines() * (type == ObjectType::ssr ? SsrAnalysis::kLineGain : 1)};
}

/// The profile of a window that rises and falls over the given stretches of a frame's samples.
psycho::NoiseProfile window_profile(const psycho::MaskingModel& model, int rise_at, int rise_length, int fall_at,
                                    int fall_length, float share) {
  std::vector<float> window(2 * kFrameLength);
  std::ranges::copy(dsp::sine_slope(rise_length), &window[rise_at]);
  std::fill(&window[rise_at + rise_length], &window[fall_at], 1.0F);
  std::ranges::reverse_copy(dsp::sine_slope(fall_length), &window[fall_at]);
  return psycho::noise_profile(model, window, share);
}

}  // namespace

ElementAnalyser::ElementAnalyser(const StreamPlan& plan, const LayoutElement& element)
    : plan_(plan),
      element_(element),
      parameters_(plan.stream.parameters()),
      shape_(plan.tuning.aac_kbd > 0 && element.id != ElementId::lfe ? WindowShape::kbd : WindowShape::sine),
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
  constexpr int kLastShortSlope = kFirstShortSample + kFrameLength;
  const auto profile = [&](WindowSequence sequence) -> auto& { return long_profiles_[static_cast<int>(sequence)]; };
  profile(WindowSequence::only_long) = window_profile(model_, 0, kFrameLength, kFrameLength, kFrameLength, 1);
  profile(WindowSequence::long_start) = window_profile(model_, 0, kFrameLength, kLastShortSlope, kShortLength, 1);
  profile(WindowSequence::long_stop) =
      window_profile(model_, kFirstShortSample, kShortLength, kFrameLength, kFrameLength, 1);
  for (int window = 0; window < kShortWindows; ++window) {
    const int start = kFirstShortSample + window * kShortLength;
    short_profiles_[window] =
        window_profile(model_, start, kShortLength, start + kShortLength, kShortLength, 1.0F / kShortWindows);
  }
}

void ElementAnalyser::try_noise_shaping(int frame, const std::array<search::BandValues, 2>& spectral_weights,
                                        ElementSpectrum& spectrum) {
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
  shaped_.cost = pricing_.estimate(shaped_) + price;
  if (shaped_.cost < spectrum.cost) spectrum = shaped_;
}

void ElementAnalyser::transform(int frame, int channel, WindowSequence sequence, float* lines) {
  const Window window{sequence, shape_, shape_};
  if (ssr_) return ssr_->transform(channel, window, lines);
  filterbank_.forward(samples(frame, channel), window, lines);
}

void ElementAnalyser::transform_long(int frame, WindowSequence sequence, ElementSpectrum& spectrum) {
  spectrum.channels = element_.channels();
  spectrum.tns.clear();
  spectrum.layout.info = {sequence, shape_, static_cast<uint8_t>(long_sfbs_), {1}, std::nullopt};
  spectrum.layout.arrange(parameters_.long_bands);
  std::array<search::BandValues, 2> spectral_weights;
  for (int channel = 0; channel < spectrum.channels; ++channel) {
    transform(frame, channel, sequence, spectrum.lines[channel].data());
    long_weigher_.weigh(mask(frame, channel), spectral_weights[channel].data());
    if (ssr_)
      ssr_->reweigh(0, mask(frame, channel), long_profiles_[static_cast<int>(sequence)],
                    spectral_weights[channel].data(), long_sfbs_);
    const psycho::ZoneValues exposure =
        psycho::exposure_of(mask(frame, channel), long_profiles_[static_cast<int>(sequence)]);
    long_weigher_.expose(spectral_weights[channel].data(), exposure, spectrum.weights[channel].data());
  }
  spectrum.measure();
  spectrum.cost = pricing_.estimate(spectrum);
  if (plan_.config.tools.temporal_noise_shaping) try_noise_shaping(frame, spectral_weights, spectrum);
}

void ElementAnalyser::transform_short(int frame, ElementSpectrum& spectrum) {
  const Bands& bands = parameters_.short_bands;
  const int coded_lines = bands.offsets[short_sfbs_];
  windows_.channels = element_.channels();
  windows_.layout.info = {
      WindowSequence::eight_short, shape_, static_cast<uint8_t>(short_sfbs_), {1, 1, 1, 1, 1, 1, 1, 1}, std::nullopt};
  windows_.layout.arrange(bands);
  for (int channel = 0; channel < windows_.channels; ++channel) {
    alignas(32) search::LineValues lines;
    transform(frame, channel, WindowSequence::eight_short, lines.data());
    search::BandValues spectral_weights;
    short_weigher_.weigh(mask(frame, channel), spectral_weights.data());
    for (int window = 0; window < kShortWindows; ++window) {
      std::copy_n(&lines[window * kShortLength], coded_lines, &windows_.lines[channel][window * coded_lines]);
      const psycho::ZoneValues exposure = psycho::exposure_of(mask(frame, channel), short_profiles_[window]);
      short_weigher_.expose(spectral_weights.data(), exposure, &windows_.weights[channel][window * short_sfbs_]);
      if (ssr_)
        ssr_->reweigh(window, mask(frame, channel), short_profiles_[window],
                      &windows_.weights[channel][window * short_sfbs_], short_sfbs_);
    }
  }
  windows_.measure();
  grouper_.group(windows_, bands, pricing_, plan_.log2_lambda, spectrum);
  const int group_count = spectrum.channels * spectrum.layout.info.num_window_groups();
  spectrum.cost = pricing_.estimate(spectrum) + static_cast<float>(group_count) * plan_.tuning.aac_group_bits;
}

const ElementSpectrum& ElementAnalyser::settle(int frame, WindowSequence sequence) {
  ElementSpectrum& spectrum = spectra_[frame + kMargin];
  if (std::exchange(settled_[frame + kMargin], sequence) == sequence) return spectrum;
  if (ssr_)
    spectrum.gain_control =
        ssr_->split({samples(frame, 0), element_.channels() == 2 ? samples(frame, 1) : nullptr}, sequence);
  if (sequence == WindowSequence::eight_short) {
    transform_short(frame, spectrum);
  } else {
    transform_long(frame, sequence, spectrum);
  }
  return spectrum;
}

/// Whether the level leaps in one of the slots that this frame's short windows would cover.
bool ElementAnalyser::has_attack(int frame) const {
  constexpr int kFirstSlot = kShortWindows / 2;
  constexpr int kRiseSlots = 3;
  for (int channel = 0; channel < element_.channels(); ++channel) {
    const auto& exposure = mask(frame, channel).exposure;
    for (int slot = kFirstSlot + 1; slot <= kFirstSlot + kShortWindows; ++slot) {
      psycho::ZoneValues rises;
      for (int zone = 0; zone < psycho::kZones; ++zone)
        rises[zone] = exposure[slot - kRiseSlots][zone] / exposure[slot][zone];
      if (std::accumulate(rises.begin(), rises.begin() + zones_, 0.0F) >
          plan_.tuning.aac_transient_gate * static_cast<float>(zones_))
        return true;
    }
  }
  return false;
}

bool ElementAnalyser::wants_short_windows(int frame) {
  if (element_.id == ElementId::lfe || !plan_.config.tools.block_switching || !has_attack(frame)) return false;
  const auto cost_of = [&](WindowSequence before, WindowSequence own, WindowSequence after) {
    return settle(frame - 1, before).cost + settle(frame, own).cost + settle(frame + 1, after).cost;
  };
  const float long_cost = cost_of(WindowSequence::only_long, WindowSequence::only_long, WindowSequence::only_long);
  return cost_of(WindowSequence::long_start, WindowSequence::eight_short, WindowSequence::long_stop) <
         plan_.tuning.aac_short_share * long_cost;
}

std::span<const ElementSpectrum> ElementAnalyser::analyse(const Segment& segment) {
  const size_t span = segment.frames + 2 * kMargin;
  for (int channel = 0; channel < element_.channels(); ++channel) {
    pcm_[channel] = segment.pcm[element_.pcm_channel[channel]];
    masks_[channel].resize(span);
    model_.analyse(pcm_[channel] - kMargin * kFrameLength, masks_[channel]);
  }
  spectra_.resize(span);
  settled_.assign(span, std::nullopt);
  wants_short_.assign(span, 0);
  for (int frame = -1; frame <= segment.frames; ++frame)
    wants_short_[frame + kMargin] = wants_short_windows(frame) ? 1 : 0;

  for (int frame = 0; frame < segment.frames; ++frame) {
    const uint8_t* wants = &wants_short_[frame + kMargin];
    const bool is_short = wants[0] != 0 || (wants[-1] != 0 && wants[1] != 0);
    settle(frame, is_short         ? WindowSequence::eight_short
                  : wants[1] != 0  ? WindowSequence::long_start
                  : wants[-1] != 0 ? WindowSequence::long_stop
                                   : WindowSequence::only_long);
  }
  return std::span(spectra_).subspan(kMargin, segment.frames);
}

}  // namespace sone::aac

#include "encoder/aac/analysis.h"

#include <algorithm>

#include "codec/aac/tns.h"
#include "encoder/aac/noise_shaping.h"
#include "encoder/search/window_profile.h"

namespace sone::aac {
namespace {

/// A mask's time slots are as long as a short window.
int count_slots(const StreamPlan& plan) { return plan.is_low_delay() ? kShortWindows / 2 : kShortWindows; }

psycho::BandWeigher make_weigher(const psycho::MaskingModel& model, const Bands& bands, ObjectType type) {
  const std::vector<int> edges(bands.offsets.begin(), bands.offsets.end());
  return {model, edges, bands.lines(), 2.0 * bands.lines() * (type == ObjectType::ssr ? SsrAnalysis::kLineGain : 1)};
}

/// Whether a band of a long window's spectrum holds little but what the sine window leaks from the strongest band,
/// which at a distance of d lines is up to 1 / (16 d^4) of its energy in each line. Only very pure tones show that.
bool shows_leakage(const ElementSpectrum& spectrum) {
  constexpr float kLeakage = 1.0F / 16;
  constexpr int kNearestLines = 12;
  constexpr int kFurthestLines = 160;
  const BandLayout& layout = spectrum.layout;
  for (int channel = 0; channel < spectrum.channels; ++channel) {
    const float* energy = spectrum.sums[channel].energy.data();
    const auto peak = static_cast<int>(std::max_element(energy, energy + layout.count()) - energy);
    for (int band = peak + 1; band < layout.count(); ++band) {
      const auto distance = static_cast<float>(layout.edges[band] - layout.edges[peak]);
      if (distance > kFurthestLines) break;
      const float leaked = kLeakage * energy[peak] * static_cast<float>(layout.width(band));
      if (distance >= kNearestLines && energy[band] * (distance * distance) * (distance * distance) < leaked)
        return true;
    }
  }
  return false;
}

}  // namespace

WindowSequence sequence_of(search::WindowSlopes slopes) {
  using enum WindowSequence;
  if (slopes.rise == search::kShortSlope) return slopes.fall == search::kShortSlope ? eight_short : long_stop;
  return slopes.fall == search::kShortSlope ? long_start : only_long;
}

search::WindowSlopes slopes_of(WindowSequence sequence) {
  const auto slope = [sequence](WindowSequence transition) {
    return sequence == transition || sequence == WindowSequence::eight_short ? search::kShortSlope : search::kLongSlope;
  };
  return {slope(WindowSequence::long_stop), slope(WindowSequence::long_start)};
}

int ElementAnalyser::history(const StreamPlan& plan) {
  return plan.stream.frame_length + psycho::MaskingModel::reach_back(plan.stream.frame_length);
}

int ElementAnalyser::lookahead(const StreamPlan& plan) {
  static_assert(psycho::MaskingModel::reach_ahead(kFrameLength) <= kFrameLength);
  if (plan.is_low_delay()) return 0;
  return plan.stream.frame_length + (plan.stream.object_type == ObjectType::ssr ? SsrAnalysis::kLookahead : 0);
}

ElementAnalyser::ElementAnalyser(const StreamPlan& plan, const LayoutElement& element)
    : BlockSpectra(
          {.decides_by_cost = plan.config.effort != Effort::fast, .short_surcharge = -plan.tuning.aac_short_discount}),
      plan_(plan),
      element_(element),
      parameters_(plan.stream.parameters()),
      first_tns_sfb_(plan.sfbs_below(parameters_.long_bands, plan.tuning.aac_tns_start_hz)),
      filterbank_(parameters_.frame_length, parameters_.object_type),
      model_(plan.stream.sample_rate_hz, parameters_.frame_length, count_slots(plan), plan.tuning, plan.is_low_delay()),
      long_weigher_(make_weigher(model_, parameters_.long_bands, parameters_.object_type)),
      short_weigher_(make_weigher(model_, parameters_.short_bands, parameters_.object_type)),
      profiles_(model_, parameters_),
      pricing_(plan, element.id) {
  if (parameters_.object_type == ObjectType::ssr) {
    ssr_ = std::make_unique<SsrAnalysis>(parameters_, model_, plan.config.tools.gain_control);
  }
  adopt_bandwidth();
}

void ElementAnalyser::adopt_bandwidth() {
  long_sfbs_ = plan_.coded_sfbs(parameters_.long_bands, element_.id);
  short_sfbs_ = plan_.coded_sfbs(parameters_.short_bands, element_.id);
  long_weigher_.keep_to(long_sfbs_);
  short_weigher_.keep_to(short_sfbs_);
  zones_ = model_.zones_below(2.0 * plan_.bandwidth_hz / plan_.stream.sample_rate_hz);
}

void ElementAnalyser::start(const Segment& segment) {
  segment_ = segment;
  slots_ = {};
  frames_.restart(segment.first_in_view(), segment.view_size());
  restart(segment.first_in_view(), segment.view_size());
}

void ElementAnalyser::analyse(int64_t frame) {
  const Tuning& tuning = plan_.tuning;
  const bool may_switch =
      element_.id != ElementId::lfe && plan_.config.tools.block_switching && parameters_.object_type != ObjectType::eld;
  const bool is_ld = parameters_.object_type == ObjectType::ld;
  const float gate = is_ld               ? tuning.aac_low_overlap_gate
                     : decides_by_cost() ? tuning.aac_transient_gate
                                         : tuning.aac_quick_transient_gate;
  bool with_attack = false;
  model_.set_loudness(segment_.loudness->at(frame));
  for (int channel = 0; channel < element_.channels(); ++channel) {
    psycho::Mask& own = frames_[frame].masks[channel];
    const float* centre = samples(frame, channel) + parameters_.frame_length;
    model_.analyse_envelope(centre, frame, slots_[channel], own);
    if (!is_fast()) model_.analyse_spectrum(centre, own);
    with_attack =
        with_attack || (may_switch && search::has_attack(own, model_.slots_per_frame(), zones_, gate, is_ld ? 1 : 0));
  }
  frames_[frame].kbd_saving_bits.reset();
  frames_[frame].low_delay_shape = is_ld && with_attack ? WindowShape::low_overlap : WindowShape::sine;
  enter(frame, with_attack && !is_ld);
}

const ElementSpectrum& ElementAnalyser::spectrum_under(int64_t frame, Window window) {
  if (window == Window{window.sequence} || plan_.is_low_delay()) return spectrum(frame, slopes_of(window.sequence));
  make_spectrum(frame, window, with_kbd_);
  return with_kbd_;
}

float ElementAnalyser::kbd_saving_bits(int64_t frame) {
  std::optional<float>& saving = frames_[frame].kbd_saving_bits;
  if (!saving && plan_.config.effort != Effort::best && !shows_leakage(spectrum(frame, search::kLongWindow)))
    saving = 0;
  if (!saving) {
    const float kbd_cost =
        estimate(spectrum_under(frame, {WindowSequence::only_long, WindowShape::kbd, WindowShape::kbd}));
    saving = cost(frame, search::kLongWindow) - kbd_cost;
  }
  return *saving;
}

void ElementAnalyser::transform(int64_t frame, search::WindowSlopes slopes, ElementSpectrum& spectrum) {
  make_spectrum(frame, plan_.is_low_delay() ? low_delay_window(frame) : Window{sequence_of(slopes)}, spectrum);
}

float ElementAnalyser::estimate(const ElementSpectrum& spectrum) {
  const IcsInfo& info = spectrum.layout.info;
  float side_bits = info.is_short() ? static_cast<float>(info.num_window_groups()) * plan_.tuning.aac_group_bits : 0;
  for (const TnsFilter& filter : spectrum.tns)
    side_bits += static_cast<float>(tns_bits(filter)) + plan_.tuning.aac_tns_margin_bits;
  return pricing_.estimate(spectrum) + static_cast<float>(spectrum.channels) * side_bits;
}

void ElementAnalyser::make_spectrum(int64_t frame, Window window, ElementSpectrum& spectrum) {
  if (is_fast()) model_.set_loudness(segment_.loudness->at(frame));
  if (ssr_) {
    const float* second = element_.channels() == 2 ? samples(frame, 1) : nullptr;
    spectrum.gain_control = ssr_->split({samples(frame, 0), second}, window.sequence);
  }
  if (window.sequence == WindowSequence::eight_short) {
    make_short_spectrum(frame, window, spectrum);
  } else {
    make_long_spectrum(frame, window, spectrum);
  }
}

void ElementAnalyser::make_lines(int64_t frame, int channel, Window window, float* lines) {
  if (ssr_) return ssr_->transform(channel, window, lines);
  filterbank_.forward(samples(frame, channel), window, lines);
}

void ElementAnalyser::make_long_spectrum(int64_t frame, Window window, ElementSpectrum& spectrum) {
  spectrum.channels = element_.channels();
  spectrum.tns.clear();
  spectrum.layout.info = {window.sequence, window.shape, static_cast<uint8_t>(long_sfbs_), {1}, std::nullopt};
  spectrum.layout.arrange(parameters_.long_bands);
  const psycho::NoiseProfile& profile = profiles_.of_long(window);
  std::array<search::BandValues, 2> spectral_weights;
  for (int channel = 0; channel < spectrum.channels; ++channel) {
    const psycho::Mask& own = mask(frame, channel);
    float* weights = spectral_weights[channel].data();
    make_lines(frame, channel, window, spectrum.lines[channel].data());
    if (is_fast())
      model_.analyse_lines(std::span(spectrum.lines[channel]).first(kFrameLength), 2 * kFrameLength, fast_mask_);
    long_weigher_.weigh(is_fast() ? fast_mask_ : own, weights);
    if (ssr_) ssr_->reweigh(0, own, profile, weights, long_sfbs_);
    long_weigher_.apply_temporal_weights(weights, psycho::temporal_weight_of(own, profile),
                                         spectrum.weights[channel].data());
  }
  spectrum.measure();
  if (plan_.config.tools.temporal_noise_shaping && (plan_.config.effort != Effort::fast || plan_.is_low_delay()))
    try_noise_shaping(frame, window, spectral_weights, spectrum);
}

void ElementAnalyser::try_noise_shaping(int64_t frame, Window window,
                                        const std::array<search::BandValues, 2>& spectral_weights,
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
  const psycho::NoiseProfile profile = shaped_profile(profiles_.of_long(window), profiles_.folding(), *filter, tuning);
  for (int channel = 0; channel < spectrum.channels; ++channel) {
    tns_analysis(shaped_.tns, shaped_.layout.info, bands, shaped_.lines[channel].data());
    search::BandValues weights;
    long_weigher_.apply_temporal_weights(spectral_weights[channel].data(),
                                         psycho::temporal_weight_of(mask(frame, channel), profile), weights.data());
    std::copy(&weights[first_tns_sfb_], &weights[end_sfb], &shaped_.weights[channel][first_tns_sfb_]);
  }
  shaped_.measure(first_tns_sfb_);
  if (estimate(shaped_) <= estimate(spectrum)) spectrum = shaped_;
}

void ElementAnalyser::make_short_spectrum(int64_t frame, Window window, ElementSpectrum& spectrum) {
  const Bands& bands = parameters_.short_bands;
  const int coded_lines = bands.offsets[short_sfbs_];
  windows_.channels = element_.channels();
  windows_.layout.info = {
      window.sequence, window.shape, static_cast<uint8_t>(short_sfbs_), {1, 1, 1, 1, 1, 1, 1, 1}, std::nullopt};
  windows_.layout.arrange(bands);
  for (int channel = 0; channel < windows_.channels; ++channel) {
    const psycho::Mask& own = mask(frame, channel);
    if (is_fast()) model_.analyse_spectrum(samples(frame, channel) + kFrameLength, fast_mask_);
    alignas(32) search::LineValues lines;
    make_lines(frame, channel, window, lines.data());
    search::BandValues spectral_weights;
    short_weigher_.weigh(is_fast() ? fast_mask_ : own, spectral_weights.data());
    for (int i = 0; i < kShortWindows; ++i) {
      float* weights = &windows_.weights[channel][i * short_sfbs_];
      std::copy_n(&lines[i * bands.lines()], coded_lines, &windows_.lines[channel][i * coded_lines]);
      short_weigher_.apply_temporal_weights(spectral_weights.data(),
                                            psycho::temporal_weight_of(own, profiles_.of_short(i)), weights);
      if (ssr_) ssr_->reweigh(i, own, profiles_.of_short(i), weights, short_sfbs_);
    }
  }
  windows_.measure();
  grouper_.group(windows_, bands, pricing_, plan_.log2_lambda, spectrum);
}

}  // namespace sone::aac

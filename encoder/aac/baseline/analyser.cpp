#include "encoder/aac/baseline/analyser.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "codec/aac/tns.h"
#include "encoder/search/linear_prediction.h"

namespace sone::aac::baseline {
namespace {

constexpr float kTinyEnergy = 1e-3F;

/// switch_pe, which ISO/IEC 13818-7 leaves to the encoder. Lower switches to short windows more often.
constexpr float kSwitchPe = 1200;

std::span<float> window_part(PerBand<float>& values, int window, const IcsInfo& info) {
  return std::span(values).subspan(band_index(window, 0), info.max_sfb);
}

float sum_of_squares(const float* values, int count) {
  return std::inner_product(values, values + count, values, 0.0F);
}

/// 3GPP TS 26.403, 5.5.2
void choose_mid_side(Element& element) {
  auto& [left, right] = element.channel;
  for (int band = 0; band < element.layout.count(); ++band) {
    const int first = element.layout.edges[band];
    const int end = element.layout.edges[band + 1];
    double mid_energy = 0;
    double side_energy = 0;
    for (int i = first; i < end; ++i) {
      mid_energy += std::pow((left.lines[i] + right.lines[i]) / 2, 2);
      side_energy += std::pow((left.lines[i] - right.lines[i]) / 2, 2);
    }
    // A band that is below its threshold costs nothing, however far below.
    const auto margin = [](double threshold, double energy) { return threshold / std::max(energy, threshold); };
    const float threshold = std::min(left.threshold[band], right.threshold[band]);
    element.is_mid_side[band] =
        margin(threshold, mid_energy) * margin(threshold, side_energy) >=
        margin(left.threshold[band], left.energy[band]) * margin(right.threshold[band], right.energy[band]);
    if (!element.is_mid_side[band]) continue;
    for (int i = first; i < end; ++i) {
      right.lines[i] = (left.lines[i] - right.lines[i]) / 2;
      left.lines[i] -= right.lines[i];
    }
    left.energy[band] = static_cast<float>(mid_energy);
    right.energy[band] = static_cast<float>(side_energy);
    left.threshold[band] = right.threshold[band] = threshold;
    left.spread_energy[band] = right.spread_energy[band] =
        std::min(left.spread_energy[band], right.spread_energy[band]);
  }
}

}  // namespace

Analyser::Analyser(const StreamPlan& plan, const LayoutElement& element, int bitrate_bps)
    : plan_(plan),
      element_(element),
      bitrate_bps_(bitrate_bps),
      parameters_(plan.stream.parameters()),
      filterbank_(kFrameLength),
      switcher_(element.channels(), bitrate_bps) {
  const int rate_hz = plan.stream.sample_rate_hz;
  const int channel_bps = bitrate_bps / element.channels();
  channels_.resize(element.channels(),
                   {{parameters_.long_bands, rate_hz, channel_bps}, {parameters_.short_bands, rate_hz, channel_bps}});
  for (int channel = 0; channel < element.channels(); ++channel)
    channels_[channel].pcm_channel = element.pcm_channel[channel];
  if (plan.config.psy_model != PsyModel::iso2) return;
  const auto edges = [](const Bands& bands) { return std::vector<int>(bands.offsets.begin(), bands.offsets.end()); };
  for (ChannelState& state : channels_) {
    state.iso_model.emplace(psycho::iso::BlockModel2::Standard::aac, rate_hz, edges(parameters_.long_bands),
                            edges(parameters_.short_bands));
  }
}

/// 3GPP TS 26.403, 5.2, on the lines instead of the samples. The text says which way each influence goes, but not how
/// far.
void Analyser::narrow_stereo(float hardness) {
  constexpr float kActiveBelowBps = 60000;
  constexpr float kMostAttenuationDb = 12;
  constexpr float kSmoothing = 0.1F;
  if (channels_.size() < 2 || static_cast<float>(bitrate_bps_) >= kActiveBelowBps) return;
  float* left = channels_[0].lines.data();
  float* right = channels_[1].lines.data();
  const float left_energy = sum_of_squares(left, kFrameLength);
  const float right_energy = sum_of_squares(right, kFrameLength);
  const float both = left_energy + right_energy + kTinyEnergy;
  const float product = 2 * std::inner_product(left, left + kFrameLength, right, 0.0F);
  side_to_mid_ += kSmoothing * ((product > 0 ? (both - product) / (both + product) : 1) - side_to_mid_);
  imbalance_ += kSmoothing * (std::abs(left_energy - right_energy) / both - imbalance_);

  const float need = std::clamp(hardness - 1, 0.0F, 1.0F) * (1 - static_cast<float>(bitrate_bps_) / kActiveBelowBps);
  const float factor = std::pow(10.0F, -kMostAttenuationDb / 20 * need * (1 - side_to_mid_) * (1 - imbalance_));
  for (int i = 0; i < kFrameLength; ++i) {
    const float moved = (1 - factor) / 2 * (left[i] - right[i]);
    left[i] -= moved;
    right[i] += moved;
  }
}

/// 3GPP TS 26.403, 5.4.2.1
void Analyser::measure(const IcsInfo& info, ChannelState& state) const {
  const Bands& bands = parameters_.bands(info.window_sequence);
  for (int window = 0; window < info.num_windows(); ++window) {
    for (int sfb = 0; sfb < info.max_sfb; ++sfb) {
      state.values.energy[band_index(window, sfb)] =
          sum_of_squares(&state.lines[window * bands.lines() + bands.offsets[sfb]], bands.width(sfb));
    }
  }
}

/// 3GPP TS 26.403, 5.5.1.1 and 5.5.1.3
Analyser::Prediction Analyser::predict(const IcsInfo& info, int window, const ChannelState& state) const {
  const Bands& bands = parameters_.bands(info.window_sequence);
  const int first_sfb = plan_.sfbs_below(bands, info.is_short() ? 2750 : 1275);
  const int end_sfb = std::min<int>(info.max_sfb, bands.tns_max_bands);
  Prediction prediction{{static_cast<uint8_t>(window),
                         static_cast<uint8_t>(info.is_short() ? 3 : 4),
                         static_cast<uint8_t>(bands.count() - first_sfb),
                         false,
                         {}},
                        1};
  if (first_sfb >= end_sfb) return prediction;

  const int first = bands.offsets[first_sfb];
  const int end = bands.offsets[end_sfb];
  search::LineValues weighted;
  for (int sfb = first_sfb; sfb < end_sfb; ++sfb) {
    std::fill_n(&weighted[bands.offsets[sfb]], bands.width(sfb),
                1 / std::sqrt(state.values.energy[band_index(window, sfb)] + kTinyEnergy));
  }
  for (int k = end - 2; k >= first; --k) weighted[k] = (weighted[k] + weighted[k + 1]) / 2;
  for (int k = first + 1; k < end; ++k) weighted[k] = (weighted[k] + weighted[k - 1]) / 2;
  for (int k = first; k < end; ++k) weighted[k] *= state.lines[window * bands.lines() + k];

  std::array<float, kMaxTnsOrder + 1> correlation{};
  std::array<float, kMaxTnsOrder> reflections{};
  int order = bands.tns_max_order;
  search::add_autocorrelation(std::span(weighted).subspan(first, end - first), std::span(correlation).first(order + 1));
  prediction.gain = search::fit_reflections(correlation, std::span(reflections).first(order));
  while (order > 0 && std::abs(reflections[order - 1]) <= 0.1F) --order;
  for (int i = 0; i < order; ++i)
    prediction.filter.coef.push_back(
        static_cast<int8_t>(quantise_tns_reflection(reflections[i], prediction.filter.coef_res_bits)));
  return prediction;
}

/// 3GPP TS 26.403, 5.5.1
void Analyser::shape_noise(Element& element) {
  const IcsInfo& info = element.layout.info;
  const Bands& bands = parameters_.bands(info.window_sequence);
  const float least_gain = bitrate_bps_ / element.channels < 24000 ? 1.2F : 1.41F;
  for (int window = 0; window < info.num_windows(); ++window) {
    Prediction left{};
    for (int channel = 0; channel < element.channels; ++channel) {
      Prediction own = predict(info, window, channels_[channel]);
      if (channel == 0) left = own;
      if (std::abs(own.gain - left.gain) < 0.03F * left.gain) own = left;
      if (own.gain <= least_gain || own.filter.coef.empty()) continue;
      element.channel[channel].tns.push_back(own.filter);
      for (int sfb = plan_.sfbs_below(bands, 380); sfb < bands.count() - own.filter.length; ++sfb)
        channels_[channel].values.threshold[band_index(window, sfb)] *= 0.25F;
    }
  }
  for (int channel = 0; channel < element.channels; ++channel) {
    tns_analysis(element.channel[channel].tns, info, bands, channels_[channel].lines.data());
    measure(info, channels_[channel]);
  }
}

/// 3GPP TS 26.403, 5.4.4
void Analyser::group(const ChannelState& state, const BandLayout& layout, Channel& channel) const {
  float* line = channel.lines.data();
  const Bands& bands = parameters_.bands(layout.info.window_sequence);
  channel.energy = channel.threshold = channel.spread_energy = {};
  int band = 0;
  for_each_window_band(layout.info, bands, [&](const WindowBand& part) {
    if (line == &channel.lines[layout.edges[band + 1]]) ++band;
    const int from = band_index(part.first / bands.lines(), band % layout.info.max_sfb);
    channel.energy[band] += state.values.energy[from];
    channel.threshold[band] += state.values.threshold[from];
    channel.spread_energy[band] += state.values.spread_energy[from];
    line = std::copy_n(&state.lines[part.first], part.width, line);
  });
}

void Analyser::run_iso_model(int64_t frame, ChannelState& state) const {
  const float* centre = samples(frame, state) + kFrameLength;
  if (frame == segment_.first_frame) return state.iso_model->analyse(centre, state.iso_ratios);
  state.iso_ratios[0] = state.iso_ratios[1];
  state.iso_model->analyse_next(centre + kFrameLength, state.iso_ratios[1]);
}

void Analyser::choose_window(int64_t frame, IcsInfo& info) {
  if (!plan_.config.tools.block_switching || element_.id == ElementId::lfe) return;
  std::optional<bool> next_is_short;
  if (plan_.config.psy_model == PsyModel::iso2) {
    next_is_short = std::ranges::any_of(
        channels_, [&](const ChannelState& state) { return state.iso_ratios[1].long_pe > kSwitchPe; });
  }
  switcher_.decide({samples(frame, channels_.front()), samples(frame, channels_.back())}, next_is_short, info);
}

void Analyser::find_thresholds(const IcsInfo& info, ChannelState& state, Channel& channel) const {
  for (int window = 0; window < info.num_windows(); ++window) {
    const std::span<float> energies = window_part(state.values.energy, window, info);
    const std::span<float> thresholds = window_part(state.values.threshold, window, info);
    if (state.iso_model) {
      const psycho::iso::BlockRatios& ratios = state.iso_ratios[0];
      const float* ratio = info.is_short() ? ratios.short_ratio[window].data() : ratios.long_ratio.data();
      for (size_t sfb = 0; sfb < energies.size(); ++sfb) thresholds[sfb] = ratio[sfb] * energies[sfb] + kTinyEnergy;
      channel.model_entropy = std::max(0.0F, info.is_short() ? ratios.short_pe : ratios.long_pe);
    } else {
      (info.is_short() ? state.short_model : state.long_model)
          .thresholds(energies, window > 0 || info.is_short() == previous_was_short_, thresholds);
    }
  }
}

void Analyser::analyse(int64_t frame, float hardness, Element& element) {
  const CodingTools& tools = plan_.config.tools;
  IcsInfo& info = element.layout.info;
  for (ChannelState& state : channels_) {
    if (state.iso_model) run_iso_model(frame, state);
  }
  choose_window(frame, info);
  const Bands& bands = parameters_.bands(info.window_sequence);
  info.max_sfb = static_cast<uint8_t>(plan_.coded_sfbs(bands, element_.id));
  element.layout.arrange(bands);
  element.channels = element_.channels();

  for (ChannelState& state : channels_) {
    filterbank_.forward(samples(frame, state), {info.window_sequence, info.window_shape, previous_shape_},
                        state.lines.data());
  }
  narrow_stereo(hardness);
  for (int channel = 0; channel < element.channels; ++channel) {
    measure(info, channels_[channel]);
    find_thresholds(info, channels_[channel], element.channel[channel]);
    element.channel[channel].tns.clear();
  }
  if (tools.temporal_noise_shaping && element_.id != ElementId::lfe) shape_noise(element);
  for (int channel = 0; channel < element.channels; ++channel) {
    ChannelState& state = channels_[channel];
    for (int window = 0; window < info.num_windows(); ++window) {
      (info.is_short() ? state.short_model : state.long_model)
          .spread_energies(window_part(state.values.energy, window, info),
                           window_part(state.values.spread_energy, window, info));
    }
    group(state, element.layout, element.channel[channel]);
  }
  element.is_mid_side.fill(false);
  if (element.channels == 2 && tools.mid_side) choose_mid_side(element);
  previous_shape_ = info.window_shape;
  previous_was_short_ = info.is_short();
}

}  // namespace sone::aac::baseline

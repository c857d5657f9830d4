#include "psycho/masking.h"

#include <algorithm>
#include <bit>
#include <cassert>
#include <cmath>
#include <numbers>
#include <numeric>

#include "codec/format.h"
#include "psycho/masking_kernels.h"
#include "psycho/scales.h"

namespace sone::psycho {
namespace {

/// The excitation, 60 dB SPL, at which loudness_exponent changes nothing.
constexpr double kMiddlingExcitation = 1e6;

constexpr double kPartitionBarks = 0.36;
constexpr std::array<double, kZones - 1> kZoneEdgesHz = {600, 1300, 2300, 3700, 5800, 8800, 13000};
/// What a zone's level adds to the next one's envelope: a coarse upward spread of masking.
constexpr float kZoneLeak = 0.01F;

/// The outer and middle ear in dB: the shape of Terhardt's threshold in quiet, less the part that is the ear's own
/// noise. As in ITU-R BS.1387, Annex 2, 2.1.4 and 2.1.6, the 3.64 dB of its bass term are split into 2.184 here
/// and 1.456 in internal_noise().
double ear_gain_db(double hz, const MaskingTuning& tuning) {
  constexpr double kMostLossDb = 70;
  const double khz = std::max(hz, 30.0) / 1000;
  const double resonance = 6.5 * std::exp(-0.6 * (khz - 3.3) * (khz - 3.3));
  return std::max(-kMostLossDb,
                  resonance - 2.184 * std::pow(khz, -0.8) - tuning.treble_loss_db * std::pow(khz / 16, 3.6));
}

double internal_noise(double hz, const MaskingTuning& tuning) {
  return from_db(tuning.internal_noise_db + 1.456 * std::pow(std::max(hz, 30.0) / 1000, -0.8));
}

double importance_db(double z, const MaskingTuning& tuning) {
  const std::array<double, 6> knots = {tuning.importance_0_db,  tuning.importance_5_db, tuning.importance_10_db, 0,
                                       tuning.importance_20_db, tuning.importance_25_db};
  const double place = std::min(z / 5, 4.999);
  const auto knot = static_cast<size_t>(place);
  return std::lerp(knots[knot], knots[knot + 1], place - static_cast<double>(knot));
}

/// Zwicker's scale stops growing at the top of hearing, where the ear's filters do not: go on in proportion to log f.
double extended_bark(double hz) {
  constexpr double kJoinHz = 8000;
  constexpr double kBarksPerOctave = 3.6;
  return hz < kJoinHz ? bark(hz) : bark(kJoinHz) + kBarksPerOctave * std::log2(hz / kJoinHz);
}

/// Scaled so that white noise of variance 1 gives each bin a power of 1.
dsp::AlignedVector<float> hann_window(int size) {
  dsp::AlignedVector<float> window(size);
  const double scale = std::sqrt(8.0 / (3 * size));
  for (int n = 0; n < size; ++n)
    window[n] = static_cast<float>(scale * (0.5 - 0.5 * std::cos(2 * std::numbers::pi * (n + 0.5) / size)));
  return window;
}

Partitions make_partitions(int sample_rate_hz, int bins, const MaskingTuning& tuning) {
  const double bin_hz = sample_rate_hz / (2.0 * bins);
  Partitions partitions{};
  for (int i = 0; i < kPartitions; ++i) {
    const int first = partitions.edges[i];
    const double low = extended_bark(first * bin_hz);
    int end = i == kPartitions - 1 ? bins : std::min(first + 1, bins);
    while (end < bins && extended_bark(end * bin_hz) < low + kPartitionBarks) ++end;
    partitions.edges[i + 1] = end;

    const int width = std::max(end - first, 1);
    const double hz = (first + width / 2.0) * bin_hz;
    const double barks = extended_bark((first + width) * bin_hz) - low;
    const double to_intensity = kIntensityOfUnitVariance * from_db(ear_gain_db(hz, tuning)) / (bins * barks);
    const auto decay = [&](double slope_db) {
      return static_cast<float>(from_db(-slope_db * barks * tuning.addition_exponent));
    };
    partitions.bins[i] = static_cast<float>(width);
    partitions.barks[i] = static_cast<float>(barks);
    partitions.to_intensity[i] = static_cast<float>(to_intensity);
    partitions.internal_noise[i] = static_cast<float>(internal_noise(hz, tuning));
    partitions.downward[i] = decay(tuning.downward_slope_db);
    partitions.soft_upward[i] = decay(tuning.soft_upward_slope_db);
    partitions.loud_upward[i] = decay(tuning.loud_upward_slope_db);
    partitions.log2_weight[i] = static_cast<float>(std::log2(barks * from_db(importance_db(low + barks / 2, tuning))) +
                                                   tuning.noise_exponent * std::log2(width * to_intensity) -
                                                   tuning.loudness_exponent * std::log2(kMiddlingExcitation));
  }
  return partitions;
}

/// The mean square of a window in each of `slots` equal parts.
std::vector<float> slot_powers(std::span<const float> window, int slots) {
  std::vector<float> powers(slots);
  for (size_t n = 0; n < window.size(); ++n) powers[n * slots / window.size()] += window[n] * window[n];
  return powers;
}

void scale_to_sum(std::span<float> values, float total) {
  const float scale = total / std::accumulate(values.begin(), values.end(), 0.0F);
  for (float& value : values) value *= scale;
}

}  // namespace

MaskingModel::MaskingModel(int sample_rate_hz, int frame_length, int slots_per_frame, const MaskingTuning& tuning,
                           bool is_low_delay)
    : tuning_(tuning),
      frame_length_(frame_length),
      slots_per_frame_(slots_per_frame),
      is_low_delay_(is_low_delay),
      fft_size_(static_cast<int>(std::bit_floor(9U * frame_length / 4))),  // so that 960 and 480 round up
      fft_start_(std::min(-fft_size_ / 2, frame_length - fft_size_)),
      frame_fft_(fft_size_),
      slot_fft_(kSlotFftSize),
      frame_window_(hann_window(fft_size_)),
      slot_window_(hann_window(kSlotFftSize)),
      partitions_(make_partitions(sample_rate_hz, fft_size_ / 2, tuning)),
      power_(fft_size_ / 2 + dsp::kVectorAlignment) {
  constexpr int kSlotBins = kSlotFftSize / 2;
  const double bin_hz = static_cast<double>(sample_rate_hz) / kSlotFftSize;
  zone_edges_[0] = 0;
  for (int zone = 0; zone < kZones; ++zone) {
    const int wanted = zone + 1 < kZones ? static_cast<int>(std::lround(kZoneEdgesHz[zone] / bin_hz)) : kSlotBins;
    zone_edges_[zone + 1] = std::min(std::max(wanted, zone_edges_[zone] + 1), kSlotBins);
    const double low_hz = zone_edges_[zone] * bin_hz;
    const double high_hz = std::max(zone_edges_[zone + 1] * bin_hz, low_hz + bin_hz);
    const double hz = low_hz + (high_hz - low_hz) / 4;
    const double intensity = internal_noise(hz, tuning) * (extended_bark(high_hz) - extended_bark(low_hz));
    zone_floor_[zone] =
        static_cast<float>(intensity * kSlotBins / (kIntensityOfUnitVariance * from_db(ear_gain_db(hz, tuning))));
  }

  std::vector<float> centred(2 * static_cast<size_t>(frame_length));
  const int start = frame_length + fft_start_;
  std::copy(frame_window_.begin() + std::max(-start, 0), frame_window_.end(), centred.begin() + std::max(start, 0));
  slot_shares_ = slot_powers(centred, 2 * slots_per_frame);
  scale_to_sum(slot_shares_, 1);

  const double slot_ms = 1000.0 * frame_length / slots_per_frame / sample_rate_hz;
  forward_decay_ = static_cast<float>(from_db(-tuning.forward_decay_db * slot_ms));
  backward_decay_ = static_cast<float>(from_db(-tuning.backward_decay_db * slot_ms));
}

int MaskingModel::zone_of(double frequency) const {
  const double bin = frequency * kSlotFftSize / 2;
  return static_cast<int>(std::upper_bound(zone_edges_.begin() + 1, zone_edges_.end() - 1, bin) - zone_edges_.begin() -
                          1);
}

int MaskingModel::zones_below(double frequency) const {
  constexpr double kJustBelow = 0.995;  // leaves out a zone that starts at the frequency itself
  return 1 + zone_of(kJustBelow * frequency);
}

void MaskingModel::set_loudness(float mean_square) {
  const auto usual = static_cast<float>(kFullScale * kFullScale * from_db(tuning_.usual_loudness_db));
  volume_ = usual / std::clamp(mean_square, usual / static_cast<float>(from_db(tuning_.most_volume_db)), usual);
}

void MaskingModel::measure_slot(const float* centre, ZoneValues& levels) {
  slot_fft_.power(centre - kSlotFftSize / 2, slot_window_.data(), power_.data());
  sum_zones(power_.data(), zone_edges_, levels);
  for (int zone = kZones - 1; zone >= 0; --zone)
    levels[zone] += zone_floor_[zone] / volume_ + (zone > 0 ? kZoneLeak * levels[zone - 1] : 0);
}

void MaskingModel::analyse(const float* centre, int64_t frame, SlotMemory& memory, Mask& mask) {
  analyse_envelope(centre, frame, memory, mask);
  analyse_spectrum(centre, mask);
}

void MaskingModel::analyse_spectrum(const float* centre, Mask& mask) {
  frame_fft_.power(centre + fft_start_, frame_window_.data(), power_.data());
  spectral_weights(power_.data(), partitions_, tuning_, volume_, mask.weight);
}

void MaskingModel::analyse_lines(std::span<const float> lines, float line_gain, Mask& mask) {
  assert(std::ssize(lines) == fft_size_ / 2);
  std::ranges::transform(lines, power_.begin(), [scale = 1 / line_gain](float line) { return scale * line * line; });
  spectral_weights(power_.data(), partitions_, tuning_, volume_, mask.weight);
}

void MaskingModel::analyse_envelope(const float* centre, int64_t frame, SlotMemory& memory, Mask& mask) {
  const SlotMemory::Frame& before = memory.frames[(frame - 1) & 1];
  SlotMemory::Frame& own = memory.frames[frame & 1];
  own.number = frame;
  const int last = 3 * slots_per_frame_ - 1;
  const int known = before.number == frame - 1 ? last - slots_per_frame_ : 0;
  std::copy_n(&before.levels[slots_per_frame_], known, own.levels.begin());
  const int slot_length = frame_length_ / slots_per_frame_;
  for (int slot = known; slot < last; ++slot)
    measure_slot(centre - 2 * frame_length_ + slot * slot_length + slot_length / 2, own.levels[slot]);
  // The last slot's FFT would reach past the frame's window. It hardly counts, so it takes the level of the slot
  // before. With a low delay it is measured, since no later frame is there to show an attack in it.
  own.levels[last] = own.levels[last - 1];
  if (is_low_delay_) measure_slot(centre + frame_length_ - kSlotFftSize / 2, own.levels[last]);

  const EnvelopeRule rule{slot_shares_, forward_decay_, backward_decay_,
                          tuning_.envelope_exponent * tuning_.noise_exponent};
  temporal_weights(&own.levels[slots_per_frame_], rule, mask.temporal_weight.data());
}

NoiseProfile noise_profile(const MaskingModel& model, std::span<const float> window, float share) {
  NoiseProfile profile{};
  const std::vector<float> powers = slot_powers(window, 2 * model.slots_per_frame());
  std::transform(powers.begin(), powers.end(), profile.begin(),
                 [&](float power) { return std::pow(power, model.tuning().noise_exponent); });
  scale_to_sum(profile, share);
  return profile;
}

ZoneValues temporal_weight_of(const Mask& mask, const NoiseProfile& profile) {
  ZoneValues mean{};
  for (size_t slot = 0; slot < profile.size(); ++slot) {
    if (profile[slot] == 0) continue;
#pragma omp simd
    for (int zone = 0; zone < kZones; ++zone) mean[zone] += profile[slot] * mask.temporal_weight[slot][zone];
  }
  return mean;
}

BandWeigher::BandWeigher(const MaskingModel& model, std::span<const int> edges, int lines, double line_gain) {
  const Partitions& partitions = model.partitions();
  const double bins_per_line = static_cast<double>(partitions.edges.back()) / lines;
  const double scale = std::pow(line_gain, -model.tuning().noise_exponent);
  for (int band = 0; band + 1 < std::ssize(edges); ++band) {
    const double low = edges[band] * bins_per_line;
    const double high = edges[band + 1] * bins_per_line;
    for (int i = 0; i < kPartitions; ++i) {
      const double shared =
          std::min<double>(high, partitions.edges[i + 1]) - std::max<double>(low, partitions.edges[i]);
      if (shared > 0) overlaps_.push_back({band, i, static_cast<float>(scale * shared / partitions.bins[i])});
    }
    zones_.push_back(model.zone_of((edges[band] + edges[band + 1]) / (2.0 * lines)));
  }
  keep_to(static_cast<int>(zones_.size()));
}

void BandWeigher::keep_to(int bands) {
  kept_bands_ = bands;
  kept_overlaps_ = std::ranges::lower_bound(overlaps_, bands, {}, &Overlap::band) - overlaps_.begin();
}

void BandWeigher::weigh(const Mask& mask, float* weights) const {
  std::fill_n(weights, kept_bands_, 0.0F);
  for (const Overlap& overlap : std::span(overlaps_).first(kept_overlaps_))
    weights[overlap.band] += overlap.factor * mask.weight[overlap.partition];
}

void BandWeigher::apply_temporal_weights(const float* spectral, const ZoneValues& temporal_weight,
                                         float* weights) const {
  for (size_t band = 0; band < kept_bands_; ++band) weights[band] = spectral[band] * temporal_weight[zones_[band]];
}

}  // namespace sone::psycho

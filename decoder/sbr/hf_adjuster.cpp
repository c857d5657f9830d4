#include "decoder/sbr/hf_adjuster.h"

#include <bit>
#include <cmath>
#include <utility>

#include "codec/sbr/tables.h"
#include "decoder/sbr/aliasing.h"

namespace sone::sbr {
namespace {

/// The middle QMF band of each high-resolution band that is flagged.
uint64_t sine_bands(uint64_t add_harmonic, const BandTable& high) {
  uint64_t sines = 0;
  for (; add_harmonic != 0; add_harmonic &= add_harmonic - 1) {
    const int band = std::countr_zero(add_harmonic);
    sines |= uint64_t{1} << (high[band] + high[band + 1]) / 2;
  }
  return sines;
}

void take_square_roots(Levels& levels) {
  for (HighRow* row : {&levels.gain, &levels.noise, &levels.sine}) {
    for (float& value : *row) value = std::sqrt(value);
  }
}

/// A sinusoid or a transient takes the noise's place.
Levels without_displaced_noise(Levels levels, const MappedEnvelope& envelope) {
  const float allowed = envelope.transient ? 0 : 1;
  for (int m = 0; m < kMaxBands; ++m) levels.noise[m] *= allowed * (1 - envelope.has_sine[m]);
  return levels;
}

}  // namespace

void GainSmoother::restart(const Levels& levels) { finish_envelope(levels, kSettlingSlots); }

Levels GainSmoother::smoothed(const Levels& levels, int slot) const {
  float current = 0;
  float last = 0;
  float before_last = 0;
  for (int age = 0; age <= kSettlingSlots; ++age) {
    (age <= slot ? current : age <= slot + last_slots_ ? last : before_last) += kSmoothingFilter[age];
  }
  Levels mean = {.sine = levels.sine};
  for (int m = 0; m < kMaxBands; ++m) {
    mean.gain[m] = current * levels.gain[m] + last * last_.gain[m] + before_last * before_last_.gain[m];
    mean.noise[m] = current * levels.noise[m] + last * last_.noise[m] + before_last * before_last_.noise[m];
  }
  return mean;
}

void GainSmoother::finish_envelope(const Levels& levels, int slots) {
  before_last_ = last_;
  last_ = levels;
  last_slots_ = slots;
}

void HfAdjuster::adjust(const ChannelParameters& parameters, const FrameSetup& setup, const Predictors& predictors,
                        int64_t first_slot, std::span<dsp::QmfSlot> matrix) {
  const TimeGrid& grid = parameters.grid;
  const FrequencyTables& tables = setup.tables;
  const uint64_t flagged_sines = sine_bands(parameters.add_harmonic, tables.high);
  const HighRow degrees = low_power_ ? aliasing_degrees(predictors, tables) : HighRow{};
  if (std::exchange(resumes_, false)) {
    oscillators_.advance(first_slot + grid.first_slot(0) - *end_slot_, tables.width());
  } else if (setup.reset) {
    oscillators_.noise_index = 0;
  }
  end_slot_ = first_slot + grid.first_slot(grid.envelopes);

  uint64_t sines = flagged_sines & running_sines_;
  for (int index = 0; index < grid.envelopes; ++index) {
    if (index >= grid.transient) sines = flagged_sines;  // new ones wait for the transient
    const auto slots = matrix.first(grid.first_slot(index + 1)).subspan(grid.first_slot(index));
    const HighRow present = measure_energy(slots, tables, low_power_ ? 2 : 1);
    MappedEnvelope envelope = map_envelope(parameters, index, tables, setup.settings, sines, present);
    envelope.transient = index == grid.transient || (index == 0 && starts_at_transient_);

    Levels levels = calculate_powers(envelope, tables, setup.settings);
    if (low_power_) reduce_aliasing(degrees, envelope, tables.width(), levels.gain);
    take_square_roots(levels);
    if (setup.reset && index == 0) smoother_.restart(levels);
    assemble(levels, envelope, setup, slots);
    smoother_.finish_envelope(levels, static_cast<int>(slots.size()));
  }
  running_sines_ = sines;
  starts_at_transient_ = grid.transient == grid.envelopes;
}

void HfAdjuster::keep_phases_of(const HfAdjuster& model) {
  oscillators_ = model.oscillators_;
  end_slot_ = model.end_slot_;
  resumes_ = end_slot_.has_value();
}

void HfAdjuster::assemble(const Levels& levels, const MappedEnvelope& envelope, const FrameSetup& setup,
                          std::span<dsp::QmfSlot> slots) {
  const bool smooth = !setup.settings.smoothing_mode && !envelope.transient && !low_power_;
  for (int slot = 0; smooth && slot < GainSmoother::kSettlingSlots && !slots.empty(); ++slot) {
    const Levels smoothed = without_displaced_noise(smoother_.smoothed(levels, slot), envelope);
    apply_levels(smoothed, setup.tables, oscillators_, slots.first(1));
    slots = slots.subspan(1);
  }
  const int first_sine_index = oscillators_.sine_index;
  apply_levels(without_displaced_noise(levels, envelope), setup.tables, oscillators_, slots);
  if (low_power_) cancel_sine_aliases(levels.sine, setup.tables, first_sine_index, slots);
}

}  // namespace sone::sbr

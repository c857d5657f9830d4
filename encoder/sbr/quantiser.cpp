#include "encoder/sbr/quantiser.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace sone::sbr {
namespace {

/// How one kind of value is quantised: its code counts `origin + slope * log2_value`, from 0 to `highest`.
struct Scale {
  const ValueCoding& coding;
  float origin;
  float slope;
  int highest;
};

Scale balance_scale(const ValueCoding& coding, int steps) {
  const int centre = kPanOffset * steps / coding.step;
  return {coding, static_cast<float>(centre), static_cast<float>(steps) / static_cast<float>(coding.step), 2 * centre};
}

Scale envelope_scale(AmpRes amp_res, bool balance) {
  const int steps = steps_per_doubling(amp_res);
  if (balance) return balance_scale(envelope_coding(amp_res, true), steps);
  const auto slope = static_cast<float>(steps);
  return {envelope_coding(amp_res, false), -slope * std::log2(kLowestEnergy), slope, kMaxLevelDoublings * steps};
}

Scale noise_scale(bool balance) {
  if (balance) return balance_scale(noise_coding(true), 1);
  return {noise_coding(false), kNoiseFloorOffset, -1, kMaxNoiseValue};
}

struct Coded {
  Deltas deltas;
  BandValues values{};
  float cost = 0;
};

/// Band by band, it weighs the nearest value against those on the way to a delta of 0. Over frequency if `previous` is
/// null.
Coded code_values(const Targets& targets, int bands, const Scale& scale, const BandValues* previous, float bit_price) {
  const ValueCoding& coding = scale.coding;
  const DeltaCode& code = (previous != nullptr ? coding.over_time : coding.over_frequency).code;
  const int shift = coding.step - 1;
  const float per_step_squared = 1 / (scale.slope * scale.slope);
  Coded coded = {{previous != nullptr}};
  for (int band = 0, base = 0; band < bands; ++band) {
    if (previous != nullptr) base = (*previous)[band] >> shift;
    const float wanted = scale.origin + scale.slope * targets.log2_value[band];
    const float weight = per_step_squared * targets.weight[band];
    const auto cost_of = [&](int delta, int bits) {
      const float error = static_cast<float>(base + delta) - wanted;
      return weight * error * error + bit_price * static_cast<float>(bits);
    };
    int best = static_cast<int>(std::lrint(std::clamp(wanted, 0.0F, static_cast<float>(scale.highest)))) - base;
    float least = cost_of(best, coding.start_bits);
    if (previous != nullptr || band > 0) {
      const int nearest = std::clamp(best, code.lowest, -code.lowest);
      best = 0;
      least = cost_of(0, code[0].length);
      for (const int delta : {nearest - (nearest > 0) + (nearest < 0), nearest}) {
        const float cost = cost_of(delta, code[delta].length);
        best = cost < least ? delta : best;
        least = std::min(cost, least);
      }
    }
    base += best;
    coded.deltas.values[band] = static_cast<int16_t>(best);
    coded.values[band] = static_cast<int16_t>(base << shift);
    coded.cost += least;
  }
  return coded;
}

/// `values` comes as the base for time deltas, which only counts if `has_base`, and leaves as the decoder will have it.
float code_cheaper_way(const Targets& targets, int bands, const Scale& scale, bool has_base, float bit_price,
                       BandValues& values, Deltas& deltas) {
  Coded best = code_values(targets, bands, scale, nullptr, bit_price);
  if (has_base) {
    const Coded over_time = code_values(targets, bands, scale, &values, bit_price);
    if (over_time.cost < best.cost) best = over_time;
  }
  values = best.values;
  deltas = best.deltas;
  return best.cost;
}

}  // namespace

float quantise_channel(const ChannelTargets& targets, const FrequencyTables& tables, float bit_price, int channel,
                       Frame& frame, DeltaHistory& history) {
  ChannelData& data = frame.channels[channel];
  const AmpRes amp_res = amp_res_of(frame.header, data.grid);
  const Scale envelopes = envelope_scale(amp_res, frame.is_balance(channel));
  const Scale noise = noise_scale(frame.is_balance(channel));
  float cost = 0;
  for (int i = 0; i < data.grid.num_env; ++i) {
    const bool high = data.grid.freq_res[i];
    const bool has_base = i > 0 || (history.valid && history.amp_res == amp_res);
    history.envelope = at_resolution(history.envelope, history.high_resolution, high, tables);
    history.high_resolution = high;
    cost += code_cheaper_way(targets.envelopes[i], tables.envelope_bands(high).count, envelopes, has_base, bit_price,
                             history.envelope, data.envelopes[i]);
  }
  for (int i = 0; i < data.grid.num_noise(); ++i) {
    cost += code_cheaper_way(targets.noise[i], tables.noise.count, noise, i > 0 || history.valid, bit_price,
                             history.noise, data.noise[i]);
  }
  history.valid = true;
  history.amp_res = amp_res;
  return cost;
}

}  // namespace sone::sbr

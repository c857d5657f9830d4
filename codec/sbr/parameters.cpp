#include "codec/sbr/parameters.h"

#include <algorithm>
#include <bit>
#include <numbers>

#include "codec/status.h"

namespace sone::sbr {
namespace {

bool limit(BandValues& values, int highest) {
  const BandValues before = values;
  for (int16_t& value : values) value = std::clamp<int16_t>(value, 0, static_cast<int16_t>(highest));
  return values == before;
}

/// 2^(halves / 2)
float power_of_root_two(int halves) {
  const float whole = std::bit_cast<float>((127 + (halves >> 1)) << 23);
  return halves % 2 == 0 ? whole : whole * std::numbers::sqrt2_v<float>;
}

int halves_per_step(AmpRes amp_res) { return 2 / steps_per_doubling(amp_res); }

using Reals = std::array<float, kMaxBands>;

/// A quantised value q stands for at_zero * 2^(q * halves / 2).
struct Scale {
  float at_zero;
  int halves;

  void apply(const BandValues& values, int bands, Reals& reals) const {
    for (int band = 0; band < bands; ++band) reals[band] = at_zero * power_of_root_two(halves * values[band]);
  }
};

void convert(const QuantisedChannel& channel, const FrequencyTables& tables, Scale envelope_scale, Scale noise_scale,
             ChannelParameters& parameters) {
  const TimeGrid& grid = parameters.grid = channel.grid;
  parameters.invf_mode = channel.invf_mode;
  parameters.add_harmonic = channel.add_harmonic;
  for (int i = 0; i < grid.envelopes; ++i) {
    envelope_scale.apply(channel.envelopes[i], tables.envelope_bands(grid.high_resolution[i]).count,
                         parameters.envelopes[i]);
  }
  for (int i = 0; i < grid.noise_floors(); ++i)
    noise_scale.apply(channel.noise[i], tables.noise.count, parameters.noise[i]);
}

/// Turns the pair's mean, in `left`, and the ratio of left to right, in `right`, into the two channels' values.
void pan(int bands, Reals& left, Reals& right) {
  for (int band = 0; band < bands; ++band) {
    const float ratio = right[band];
    right[band] = 2 * left[band] / (1 + ratio);
    left[band] = right[band] * ratio;
  }
}

}  // namespace

Status resolve_channel(const Frame& frame, int channel, const FrequencyTables& tables, int time_slots,
                       const QuantisedChannel& previous, QuantisedChannel& resolved) {
  const ChannelData& data = frame.channels[channel];
  const bool balance = frame.is_balance(channel);
  const Result<TimeGrid> grid = make_time_grid(data.grid, time_slots);
  SONE_TRY(grid);
  resolved.grid = *grid;
  resolved.invf_mode = data.invf_mode;
  resolved.add_harmonic = data.add_harmonic;
  resolved.amp_res = amp_res_of(frame.header, data.grid);

  for (int envelope = 0; envelope < grid->envelopes; ++envelope) {
    const QuantisedChannel& before = envelope == 0 ? previous : resolved;
    const int last = envelope == 0 ? previous.grid.envelopes - 1 : envelope - 1;
    const bool high = grid->high_resolution[envelope];
    const BandValues base = at_resolution(before.envelopes[last], before.grid.high_resolution[last], high, tables);
    resolved.envelopes[envelope] = apply_deltas(data.envelopes[envelope], base, tables.envelope_bands(high).count,
                                                envelope_coding(resolved.amp_res, balance));
  }
  for (int floor = 0; floor < grid->noise_floors(); ++floor) {
    const BandValues& base = floor == 0 ? previous.noise[previous.grid.noise_floors() - 1] : resolved.noise[0];
    resolved.noise[floor] = apply_deltas(data.noise[floor], base, tables.noise.count, noise_coding(balance));
  }
  return {};
}

bool limit_values(QuantisedChannel& channel, bool balance) {
  const int highest = (balance ? 2 * kPanOffset : kMaxLevelDoublings) * steps_per_doubling(channel.amp_res);
  bool legal = true;
  for (int i = 0; i < channel.grid.envelopes; ++i) legal &= limit(channel.envelopes[i], highest);
  for (int i = 0; i < channel.grid.noise_floors(); ++i) legal &= limit(channel.noise[i], kMaxNoiseValue);
  return legal;
}

void dequantise(const QuantisedChannel& channel, const FrequencyTables& tables, ChannelParameters& parameters) {
  convert(channel, tables, {kLowestEnergy, halves_per_step(channel.amp_res)}, {1 << kNoiseFloorOffset, -2}, parameters);
}

void dequantise_pair(const QuantisedChannel& level, const QuantisedChannel& balance, const FrequencyTables& tables,
                     ChannelParameters& left, ChannelParameters& right) {
  constexpr float kLowestRatio = 1.0F / (1 << kPanOffset);
  dequantise(level, tables, left);
  convert(balance, tables, {kLowestRatio, halves_per_step(balance.amp_res)}, {kLowestRatio, 2}, right);
  const TimeGrid& grid = level.grid;
  for (int i = 0; i < grid.envelopes; ++i) {
    pan(tables.envelope_bands(grid.high_resolution[i]).count, left.envelopes[i], right.envelopes[i]);
  }
  for (int i = 0; i < grid.noise_floors(); ++i) pan(tables.noise.count, left.noise[i], right.noise[i]);
}

}  // namespace sone::sbr

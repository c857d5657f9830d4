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

/// Splits the mean in `left` so that left / right = ratio.
void pan(float ratio, float& left, float& right) {
  right = 2 * left / (1 + ratio);
  left = right * ratio;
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
  const TimeGrid& grid = channel.grid;
  parameters.grid = grid;
  parameters.invf_mode = channel.invf_mode;
  parameters.add_harmonic = channel.add_harmonic;
  const int halves = halves_per_step(channel.amp_res);
  for (int envelope = 0; envelope < grid.envelopes; ++envelope) {
    const int bands = tables.envelope_bands(grid.high_resolution[envelope]).count;
    for (int band = 0; band < bands; ++band) {
      parameters.envelopes[envelope][band] =
          kLowestEnergy * power_of_root_two(halves * channel.envelopes[envelope][band]);
    }
  }
  for (int floor = 0; floor < grid.noise_floors(); ++floor) {
    for (int band = 0; band < tables.noise.count; ++band) {
      parameters.noise[floor][band] = power_of_root_two(2 * (kNoiseFloorOffset - channel.noise[floor][band]));
    }
  }
}

void dequantise_pair(const QuantisedChannel& level, const QuantisedChannel& balance, const FrequencyTables& tables,
                     ChannelParameters& left, ChannelParameters& right) {
  dequantise(level, tables, left);
  const TimeGrid& grid = level.grid;
  right.grid = grid;
  right.invf_mode = level.invf_mode;
  right.add_harmonic = balance.add_harmonic;
  const int halves = halves_per_step(level.amp_res);
  for (int envelope = 0; envelope < grid.envelopes; ++envelope) {
    const int bands = tables.envelope_bands(grid.high_resolution[envelope]).count;
    for (int band = 0; band < bands; ++band) {
      const float ratio = power_of_root_two(halves * balance.envelopes[envelope][band] - 2 * kPanOffset);
      pan(ratio, left.envelopes[envelope][band], right.envelopes[envelope][band]);
    }
  }
  for (int floor = 0; floor < grid.noise_floors(); ++floor) {
    for (int band = 0; band < tables.noise.count; ++band) {
      const float ratio = power_of_root_two(2 * (balance.noise[floor][band] - kPanOffset));
      pan(ratio, left.noise[floor][band], right.noise[floor][band]);
    }
  }
}

}  // namespace sone::sbr

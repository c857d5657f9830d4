#include "decoder/sbr/mono_downmix.h"

#include <algorithm>

namespace sone::sbr {
namespace {

using Pair = std::array<ChannelParameters, 2>;

/// In time slots.
constexpr int kShortestEnvelope = 2;
constexpr int kExpendableEnvelope = 4;

/// The envelope that holds a time slot, or the nearest one.
int envelope_at(const TimeGrid& grid, int time_slot) {
  int envelope = 0;
  while (envelope + 1 < grid.envelopes && grid.borders[envelope + 1] <= time_slot) ++envelope;
  return envelope;
}

/// The later start, the later end, and between them as many borders of either grid as fit.
TimeGrid merge_borders(const TimeGrid& left, const TimeGrid& right) {
  std::array<int, 2 * kMaxEnvelopes + 2> borders = {std::max(left.borders[0], right.borders[0])};
  const int end = std::max(left.end(), right.end());
  const auto has_border = [](const TimeGrid& grid, int time_slot) {
    return std::count(grid.borders.begin(), grid.borders.begin() + grid.envelopes + 1, time_slot) > 0;
  };
  int count = 0;
  for (int time_slot = 0; time_slot + kShortestEnvelope <= end; ++time_slot) {
    if (time_slot < borders[count] + kShortestEnvelope) continue;
    if (has_border(left, time_slot) || has_border(right, time_slot)) borders[++count] = time_slot;
  }
  borders[++count] = end;

  for (; count > kMaxEnvelopes; --count) {
    int dropped = count - 1;
    while (dropped > 1 && borders[dropped + 1] - borders[dropped] >= kExpendableEnvelope) --dropped;
    std::shift_left(borders.begin() + dropped, borders.end(), 1);
  }
  TimeGrid grid = {.envelopes = count};
  std::copy_n(borders.begin(), count + 1, grid.borders.begin());
  return grid;
}

/// The envelope of `grid` in which the earlier transient of the two falls.
int merge_transients(const Pair& pair, const TimeGrid& grid) {
  int earliest = TimeGrid::kNoTransient;
  for (const ChannelParameters& channel : pair) {
    if (channel.grid.transient == TimeGrid::kNoTransient) continue;
    const int time_slot = channel.grid.borders[channel.grid.transient];
    const int envelope = time_slot == grid.end() ? grid.envelopes : envelope_at(grid, time_slot);
    if (earliest == TimeGrid::kNoTransient || envelope < earliest) earliest = envelope;
  }
  return earliest;
}

void merge_envelope(const Pair& pair, int envelope, const FrequencyTables& tables, ChannelParameters& mono) {
  const int first = mono.grid.borders[envelope];
  const int end = mono.grid.borders[envelope + 1];
  bool& high = mono.grid.high_resolution[envelope];
  for (const ChannelParameters& channel : pair) {
    for (int source = envelope_at(channel.grid, first); source <= envelope_at(channel.grid, end - 1); ++source) {
      high |= channel.grid.high_resolution[source];
    }
  }
  const BandTable& bands = tables.envelope_bands(high);
  for (const ChannelParameters& channel : pair) {
    for (int time_slot = first, next = first; time_slot < end; time_slot = next) {
      const int source = envelope_at(channel.grid, time_slot);
      while (next < end && envelope_at(channel.grid, next) == source) ++next;
      const float weight = static_cast<float>(next - time_slot) / static_cast<float>(2 * (end - first));
      const BandTable& source_bands = tables.envelope_bands(channel.grid.high_resolution[source]);
      for (int band = 0; band < bands.count; ++band) {
        mono.envelopes[envelope][band] += weight * channel.envelopes[source][source_bands.band_of(bands[band])];
      }
    }
  }
}

void merge_noise_floor(const Pair& pair, int floor, int bands, ChannelParameters& mono) {
  const TimeGrid& grid = mono.grid;
  const int first = grid.borders[floor == 0 ? 0 : grid.second_floor_start];
  const int end = grid.borders[floor == 0 ? grid.second_floor_start : grid.envelopes];
  const float weight = 1 / static_cast<float>(2 * (end - first));
  for (const ChannelParameters& channel : pair) {
    for (int time_slot = first; time_slot < end; ++time_slot) {
      const auto& ratios = channel.noise[channel.grid.floor_of(envelope_at(channel.grid, time_slot))];
      for (int band = 0; band < bands; ++band) mono.noise[floor][band] += weight * ratios[band];
    }
  }
}

}  // namespace

ChannelParameters merge_channels(const Pair& pair, const FrequencyTables& tables) {
  const auto& [left, right] = pair;
  ChannelParameters mono = {.grid = merge_borders(left.grid, right.grid),
                            .add_harmonic = left.add_harmonic | right.add_harmonic};
  TimeGrid& grid = mono.grid;
  grid.transient = merge_transients(pair, grid);
  const bool inner_transient = grid.transient > 0 && grid.transient < grid.envelopes;
  grid.second_floor_start = inner_transient ? grid.transient : (grid.envelopes + 1) / 2;

  for (int band = 0; band < tables.noise.count; ++band) {
    mono.invf_mode[band] = std::max(left.invf_mode[band], right.invf_mode[band]);
  }
  for (int envelope = 0; envelope < grid.envelopes; ++envelope) merge_envelope(pair, envelope, tables, mono);
  for (int floor = 0; floor < grid.noise_floors(); ++floor) merge_noise_floor(pair, floor, tables.noise.count, mono);
  return mono;
}

}  // namespace sone::sbr

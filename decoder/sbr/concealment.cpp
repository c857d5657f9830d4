#include "decoder/sbr/concealment.h"

#include <algorithm>

namespace sone::sbr {
namespace {

void couple(BandValues& first, BandValues& second, int centre) {
  for (int band = 0; band < kMaxBands; ++band) first[band] = static_cast<int16_t>((first[band] + second[band]) / 2);
  second.fill(static_cast<int16_t>(centre));
}

}  // namespace

QuantisedChannel concealed_channel(const QuantisedChannel& previous, bool balance, const FrequencyTables& tables,
                                   int time_slots) {
  const TimeGrid& before = previous.grid;
  QuantisedChannel channel;
  channel.grid.borders = {std::max(0, before.end() - time_slots), time_slots};
  channel.grid.high_resolution[0] = true;
  channel.grid.slots_per_time_slot = before.slots_per_time_slot;
  channel.amp_res = previous.amp_res;
  channel.invf_mode = previous.invf_mode;
  channel.noise[0] = previous.noise[before.noise_floors() - 1];

  const int last = before.envelopes - 1;
  channel.envelopes[0] = at_resolution(previous.envelopes[last], before.high_resolution[last], true, tables);
  const int step = steps_per_doubling(previous.amp_res);
  const int goal = balance ? kPanOffset * step : 0;
  for (int16_t& value : channel.envelopes[0])
    value = static_cast<int16_t>(std::clamp(goal, value - step, value + step));
  return channel;
}

void convert_amp_res(QuantisedChannel& channel, AmpRes amp_res) {
  for (int16_t& value : channel.envelopes[0]) {
    value = static_cast<int16_t>(value * steps_per_doubling(amp_res) / steps_per_doubling(channel.amp_res));
  }
  channel.amp_res = amp_res;
}

void convert_coupling(std::array<QuantisedChannel, 2>& pair, bool to_coupled) {
  auto& [first, second] = pair;
  if (to_coupled) {
    couple(first.envelopes[0], second.envelopes[0], kPanOffset * steps_per_doubling(first.amp_res));
    couple(first.noise[0], second.noise[0], kPanOffset);
  } else {
    const AmpRes amp_res = second.amp_res;
    second = first;
    convert_amp_res(second, amp_res);
  }
}

}  // namespace sone::sbr

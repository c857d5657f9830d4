#include "codec/sbr/grid.h"

#include <algorithm>
#include <bit>

#include "codec/status.h"

namespace sone::sbr {
namespace {

bool has_variable_start(FrameClass type) { return type == FrameClass::varfix || type == FrameClass::varvar; }
bool has_variable_end(FrameClass type) { return type == FrameClass::fixvar || type == FrameClass::varvar; }
int pointer_bits(const Grid& grid) { return static_cast<int>(std::bit_width(static_cast<unsigned>(grid.num_env))); }

/// The envelope that the i-th bs_freq_res belongs to.
int freq_res_order(const Grid& grid, int i) {
  return grid.frame_class == FrameClass::fixvar ? grid.num_env - 1 - i : i;
}

/// The index of the border between the two noise floors.
int middle_border(const Grid& grid) {
  if (grid.num_env == 1) return 1;
  if (grid.is_fixfix()) return grid.num_env / 2;
  if (has_variable_end(grid.frame_class)) return grid.pointer > 1 ? grid.num_env + 1 - grid.pointer : grid.num_env - 1;
  return grid.pointer == 0 ? 1 : grid.pointer == 1 ? grid.num_env - 1 : grid.pointer - 1;
}

/// LD_TRAN joins fewer time slots than this, before or after the transient's envelope, to that envelope.
constexpr int kLeastRestSlots = 2;

int transient_envelope(const Grid& grid) {
  if (grid.frame_class == FrameClass::low_delay_transient) return grid.transient_position < kLeastRestSlots ? 0 : 1;
  if (has_variable_end(grid.frame_class) && grid.pointer > 0) return grid.num_env + 1 - grid.pointer;
  if (grid.frame_class == FrameClass::varfix && grid.pointer > 1) return grid.pointer - 1;
  return TimeGrid::kNoTransient;
}

Status read_fixfix(BitReader& reader, Grid& grid) {
  grid.num_env = 1 << reader.read(2);
  if (grid.num_env > kMaxEnvelopes) return invalid_data("an SBR frame has too many envelopes");
  if (grid.is_low_delay() && grid.num_env == 1) grid.amp_res = static_cast<AmpRes>(reader.read(1));
  std::fill_n(grid.freq_res.begin(), grid.num_env, reader.read_flag());
  return {};
}

Status read_transient(BitReader& reader, int time_slots, Grid& grid) {
  grid = transient_grid(reader.read_int(4), time_slots);
  if (grid.transient_position >= time_slots) return invalid_data("an SBR frame's transient lies beyond it");
  for (int i = 0; i < grid.num_env; ++i) grid.freq_res[i] = reader.read_flag();
  return {};
}

}  // namespace

TimeBase time_base_of(int core_length) {
  constexpr int kCoreSamplesPerSlot = 32;
  const int slots = core_length / kCoreSamplesPerSlot;
  return slots <= kMaxTimeSlots ? TimeBase{slots, true} : TimeBase{slots / kSlotsPerTimeSlot, false};
}

Grid transient_grid(int position, int time_slots) {
  const bool has_rest_before = position >= kLeastRestSlots;
  const bool has_rest_after = position + kTransientSlots + kLeastRestSlots <= time_slots;
  return {.frame_class = FrameClass::low_delay_transient,
          .num_env = has_rest_before && has_rest_after ? 3 : 2,
          .transient_position = position};
}

Status read_grid(BitReader& reader, Grid& grid, TimeBase time_base) {
  if (time_base.is_low_delay && reader.read_flag()) return read_transient(reader, time_base.time_slots, grid);
  grid = {time_base.is_low_delay ? FrameClass::low_delay_fixfix : static_cast<FrameClass>(reader.read(2))};
  if (grid.is_fixfix()) return read_fixfix(reader, grid);

  const int leading_bits = has_variable_start(grid.frame_class) ? 2 : 0;
  const int trailing_bits = has_variable_end(grid.frame_class) ? 2 : 0;
  grid.leading.var_bord = reader.read_int(leading_bits);
  grid.trailing.var_bord = reader.read_int(trailing_bits);
  grid.leading.num_rel = reader.read_int(leading_bits);
  grid.trailing.num_rel = reader.read_int(trailing_bits);
  grid.num_env = grid.leading.num_rel + grid.trailing.num_rel + 1;
  if (grid.num_env > kMaxEnvelopes) return invalid_data("an SBR frame has too many envelopes");
  for (GridEdge* edge : {&grid.leading, &grid.trailing}) {
    for (int i = 0; i < edge->num_rel; ++i) edge->rel_bord[i] = 2 * reader.read_int(2) + 2;
  }
  grid.pointer = reader.read_int(pointer_bits(grid));
  for (int i = 0; i < grid.num_env; ++i) grid.freq_res[freq_res_order(grid, i)] = reader.read_flag();
  return {};
}

void write_grid(const Grid& grid, BitWriter& writer) {
  if (grid.is_low_delay()) {
    writer.write_flag(!grid.is_fixfix());
  } else {
    writer.write(static_cast<int>(grid.frame_class), 2);
  }
  if (grid.frame_class == FrameClass::low_delay_transient) {
    writer.write(grid.transient_position, 4);
    for (int i = 0; i < grid.num_env; ++i) writer.write_flag(grid.freq_res[i]);
    return;
  }
  if (grid.is_fixfix()) {
    writer.write(std::countr_zero(static_cast<unsigned>(grid.num_env)), 2);
    if (grid.is_low_delay() && grid.num_env == 1) writer.write(static_cast<int>(grid.amp_res), 1);
    writer.write_flag(grid.freq_res[0]);
    return;
  }
  const int leading_bits = has_variable_start(grid.frame_class) ? 2 : 0;
  const int trailing_bits = has_variable_end(grid.frame_class) ? 2 : 0;
  writer.write(grid.leading.var_bord, leading_bits);
  writer.write(grid.trailing.var_bord, trailing_bits);
  writer.write(grid.leading.num_rel, leading_bits);
  writer.write(grid.trailing.num_rel, trailing_bits);
  for (const GridEdge* edge : {&grid.leading, &grid.trailing}) {
    for (int i = 0; i < edge->num_rel; ++i) writer.write(edge->rel_bord[i] / 2 - 1, 2);
  }
  writer.write(grid.pointer, pointer_bits(grid));
  for (int i = 0; i < grid.num_env; ++i) writer.write_flag(grid.freq_res[freq_res_order(grid, i)]);
}

Result<TimeGrid> make_time_grid(const Grid& grid, int time_slots) {
  const int count = grid.num_env;
  if (grid.pointer > count + 1) return invalid_data("an SBR frame points past its envelopes");
  TimeGrid time{count, {}, grid.freq_res, middle_border(grid), transient_envelope(grid)};
  if (grid.is_low_delay()) time.slots_per_time_slot = 1;
  auto& borders = time.borders;
  borders[0] = grid.leading.var_bord;
  borders[count] = time_slots + grid.trailing.var_bord;
  if (grid.is_fixfix()) {
    for (int i = 1; i < count; ++i) borders[i] = i * ((time_slots + count / 2) / count);
  } else if (grid.is_low_delay()) {
    if (time.transient > 0) borders[1] = grid.transient_position;
    if (time.transient + 1 < count) borders[time.transient + 1] = grid.transient_position + kTransientSlots;
  }
  for (int i = 0; i < grid.leading.num_rel; ++i) borders[i + 1] = borders[i] + grid.leading.rel_bord[i];
  for (int i = 0; i < grid.trailing.num_rel; ++i)
    borders[count - i - 1] = borders[count - i] - grid.trailing.rel_bord[i];
  for (int i = 0; i < count; ++i) {
    if (borders[i] >= borders[i + 1]) return invalid_data("an SBR frame's envelopes are out of order");
  }
  return time;
}

}  // namespace sone::sbr

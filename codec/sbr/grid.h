// How a frame is cut into envelopes: sbr_grid() and what it means (ISO/IEC 14496-3, 4.4.2.8 and 4.6.18.3.3).
#pragma once

#include <array>

#include "codec/bits/bit_reader.h"
#include "codec/bits/bit_writer.h"
#include "sone/result.h"

namespace sone::sbr {

inline constexpr int kMaxEnvelopes = 5;
inline constexpr int kMaxNoiseFloors = 2;
/// QMF slots in a time slot, the unit of all borders. A frame has 16 time slots, or 15 with a 960-sample core.
inline constexpr int kSlotsPerTimeSlot = 2;
inline constexpr int kMaxTimeSlots = 16;

/// Whether the first and the last border are fixed to the frame's edges, or variable.
enum class FrameClass { fixfix, fixvar, varfix, varvar };

/// One end of a grid, where that is variable.
struct GridEdge {
  int var_bord = 0;               ///< How many time slots the border lies after the frame's edge, 0 to 3.
  int num_rel = 0;                ///< How many envelopes are counted off from this end, 0 to 3.
  std::array<int, 3> rel_bord{};  ///< Their lengths, from this end inwards: 2, 4, 6 or 8 time slots.

  bool operator==(const GridEdge&) const = default;
};

/// As transmitted. Fields that the class lacks keep their initial values.
struct Grid {
  FrameClass frame_class = FrameClass::fixfix;
  int num_env = 1;  ///< 1, 2 or 4 for FIXFIX; otherwise one more than the two num_rel together.
  GridEdge leading{};
  GridEdge trailing{};
  int pointer = 0;
  std::array<bool, kMaxEnvelopes> freq_res{};  ///< In time order; set for high resolution. All alike for FIXFIX.

  int num_noise() const { return num_env > 1 ? 2 : 1; }
  bool operator==(const Grid&) const = default;
};

Status read_grid(BitReader& reader, Grid& grid);
void write_grid(const Grid& grid, BitWriter& writer);

struct TimeGrid {
  static constexpr int kNoTransient = -1;

  int envelopes = 1;
  std::array<int, kMaxEnvelopes + 1> borders{};  ///< tE, in time slots.
  std::array<bool, kMaxEnvelopes> high_resolution{};
  int second_floor_start = 1;    ///< The first envelope that takes the second noise floor.
  int transient = kNoTransient;  ///< lA: the envelope that a transient starts; `envelopes` for the next frame's first.

  int noise_floors() const { return envelopes > 1 ? 2 : 1; }
  int floor_of(int envelope) const { return envelope >= second_floor_start ? 1 : 0; }
  int end() const { return borders[envelopes]; }
  /// Of an envelope, in QMF slots; that of `envelopes` is where the last one ends.
  int first_slot(int envelope) const { return kSlotsPerTimeSlot * borders[envelope]; }
};

/// Fails if the borders do not ascend or the pointer is out of range.
Result<TimeGrid> make_time_grid(const Grid& grid, int time_slots);

}  // namespace sone::sbr

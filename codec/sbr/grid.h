// How a frame is cut into envelopes: sbr_grid() and what it means (ISO/IEC 14496-3, 4.4.2.8, 4.6.18.3.3 and 4.6.19.3).
#pragma once

#include <array>

#include "codec/bits/bit_reader.h"
#include "codec/bits/bit_writer.h"
#include "codec/sbr/header.h"
#include "sone/result.h"

namespace sone::sbr {

inline constexpr int kMaxEnvelopes = 5;
inline constexpr int kMaxNoiseFloors = 2;
/// QMF slots in a time slot, the unit of all borders. A frame has 16 time slots, or 15 with a 960-sample core.
inline constexpr int kSlotsPerTimeSlot = 2;
inline constexpr int kMaxTimeSlots = 16;
/// How many QMF slots a decoder's envelopes lag its analysis of the core, tHFGen - tHFAdj. It lets them reach as far
/// into the next frame. Low-delay SBR has no such lag.
inline constexpr int kEnvelopeDelaySlots = 6;

/// How a stream's frames are divided in time.
struct TimeBase {
  int time_slots = kMaxTimeSlots;
  /// In AAC-ELD a time slot is one QMF slot, and the envelopes end with the frame.
  bool is_low_delay = false;

  int slots_per_time_slot() const { return is_low_delay ? 1 : kSlotsPerTimeSlot; }
  int qmf_slots() const { return time_slots * slots_per_time_slot(); }
};

/// For a core whose frames have this many samples.
TimeBase time_base_of(int core_length);

/// Whether the first and the last border are fixed to the frame's edges, or variable. Low-delay SBR has two classes of
/// its own, its FIXFIX and LD_TRAN.
enum class FrameClass { fixfix, fixvar, varfix, varvar, low_delay_fixfix, low_delay_transient };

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

  AmpRes amp_res = AmpRes::db_1_5;  ///< Of a FIXFIX frame with one envelope. Only low-delay SBR can choose it.
  int transient_position = 0;       ///< Of LD_TRAN, in time slots. It decides num_env.

  bool is_fixfix() const { return frame_class == FrameClass::fixfix || frame_class == FrameClass::low_delay_fixfix; }
  bool is_low_delay() const { return frame_class >= FrameClass::low_delay_fixfix; }
  int num_noise() const { return num_env > 1 ? 2 : 1; }
  bool operator==(const Grid&) const = default;
};

/// LD_TRAN gives a transient an envelope of this many time slots.
inline constexpr int kTransientSlots = 4;

/// An LD_TRAN grid, all of low resolution.
Grid transient_grid(int position, int time_slots);

Status read_grid(BitReader& reader, Grid& grid, TimeBase time_base = {});
void write_grid(const Grid& grid, BitWriter& writer);

struct TimeGrid {
  static constexpr int kNoTransient = -1;

  int envelopes = 1;
  std::array<int, kMaxEnvelopes + 1> borders{};  ///< tE, in time slots.
  std::array<bool, kMaxEnvelopes> high_resolution{};
  int second_floor_start = 1;    ///< The first envelope that takes the second noise floor.
  int transient = kNoTransient;  ///< lA: the envelope that a transient starts; `envelopes` for the next frame's first.

  int slots_per_time_slot = kSlotsPerTimeSlot;

  int noise_floors() const { return envelopes > 1 ? 2 : 1; }
  int floor_of(int envelope) const { return envelope >= second_floor_start ? 1 : 0; }
  int end() const { return borders[envelopes]; }
  /// Of an envelope, in QMF slots; that of `envelopes` is where the last one ends.
  int first_slot(int envelope) const { return slots_per_time_slot * borders[envelope]; }

  bool operator==(const TimeGrid&) const = default;
};

/// Fails if the borders do not ascend or the pointer is out of range.
Result<TimeGrid> make_time_grid(const Grid& grid, int time_slots);

}  // namespace sone::sbr

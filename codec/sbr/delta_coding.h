// Envelopes and noise floors as differences over frequency or time (ISO/IEC 14496-3, 4.4.2.8 and 4.6.18.3.4).
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "codec/bits/delta_code.h"
#include "codec/sbr/frequency_tables.h"

namespace sone::sbr {

/// One quantised value for each band of an envelope or noise floor; zeros above those.
using BandValues = std::array<int16_t, kMaxBands>;

/// As transmitted: balance values are halved, and over frequency the first entry is the start value.
struct Deltas {
  bool over_time = false;
  BandValues values{};

  bool operator==(const Deltas&) const = default;
};

/// How one kind of value is coded.
struct ValueCoding {
  int start_bits;
  int step;  ///< What a delta of 1 stands for: 2 for a balance, otherwise 1.
  DeltaCodec over_time;
  DeltaCodec over_frequency;
};

/// `balance` is for the second channel of a coupled pair.
const ValueCoding& envelope_coding(AmpRes amp_res, bool balance);
const ValueCoding& noise_coding(bool balance);

/// An envelope as the base for the time deltas of the next one, which may have the other frequency resolution.
BandValues at_resolution(const BandValues& envelope, bool from_high, bool to_high, const FrequencyTables& tables);

/// `previous` matters only over time.
BandValues apply_deltas(const Deltas& deltas, const BandValues& previous, int bands, const ValueCoding& coding);
Deltas make_deltas(const BandValues& values, const BandValues& previous, int bands, const ValueCoding& coding,
                   bool over_time);

/// These three leave out the direction flag, which stands elsewhere in a frame. Reading needs it set.
void read_deltas(BitReader& reader, int bands, const ValueCoding& coding, Deltas& deltas);
void write_deltas(const Deltas& deltas, int bands, const ValueCoding& coding, BitWriter& writer);
/// Nothing if a value is too large to be written.
std::optional<int> count_bits(const Deltas& deltas, int bands, const ValueCoding& coding);

}  // namespace sone::sbr

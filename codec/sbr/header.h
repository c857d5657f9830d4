// sbr_header() (ISO/IEC 14496-3, 4.4.2.8).
#pragma once

#include "codec/bits/bit_reader.h"
#include "codec/bits/bit_writer.h"

namespace sone::sbr {

/// The step of envelope values.
enum class AmpRes { db_1_5, db_3 };

/// The fields that lay out the frequency bands. A change in any of them resets the decoder.
struct SpectrumSettings {
  int start_freq = 0;
  int stop_freq = 0;
  int xover_band = 0;
  int freq_scale = 2;
  bool alter_scale = true;
  int noise_bands = 2;

  bool operator==(const SpectrumSettings&) const = default;
};

/// The fields that steer the envelope adjuster.
struct AdjusterSettings {
  int limiter_bands = 2;
  int limiter_gains = 2;
  bool interpol_freq = true;
  bool smoothing_mode = true;  ///< Gains are smoothed over time when it is clear.

  bool operator==(const AdjusterSettings&) const = default;
};

/// The initial values of the optional fields are the standard's defaults; a group that has them is not written.
struct Header {
  AmpRes amp_res = AmpRes::db_3;
  SpectrumSettings spectrum{};
  AdjusterSettings adjuster{};

  bool operator==(const Header&) const = default;
};

Header read_header(BitReader& reader);
/// For a BitWriter or a BitCounter.
template <typename Writer>
void write_header(const Header& header, Writer& writer);

}  // namespace sone::sbr

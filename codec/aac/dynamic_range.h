// dynamic_range_info, an extension_payload of fill elements (ISO/IEC 13818-7, Tables 29 and 30, and 8.8.3).
#pragma once

#include <cstdint>
#include <optional>

#include "codec/bits/bit_reader.h"
#include "codec/bits/bit_writer.h"
#include "codec/fixed_list.h"

namespace sone::aac {

/// Levels and gains come in steps of about a quarter of a decibel: this many double an amplitude.
inline constexpr int kDrcStepsPerOctave = 24;
inline constexpr int kMaxDrcSteps = 127;
/// A band's top is in units of this many lines.
inline constexpr int kDrcLinesPerUnit = 4;

struct DynamicRangeInfo {
  struct Band {
    uint8_t top = 255;  ///< drc_band_top: the band's last unit.
    int8_t gain = 0;    ///< dyn_rng_ctl, negative if dyn_rng_sgn is set.
    bool operator==(const Band&) const = default;
  };
  using BandList = FixedList<Band, 16>;

  std::optional<uint8_t> program_tag;  ///< pce_instance_tag
  uint64_t excluded_channels = 0;      ///< exclude_mask, from the lowest bit up.
  std::optional<uint8_t> prog_ref_level;
  BandList bands = {Band{255, 0}};

  bool operator==(const DynamicRangeInfo&) const = default;
};

/// Both start after the extension_type, and end on a whole byte of the payload. The caller checks for an overrun.
DynamicRangeInfo read_dynamic_range_info(BitReader& reader);
void write_dynamic_range_info(BitWriter& writer, const DynamicRangeInfo& info);

}  // namespace sone::aac

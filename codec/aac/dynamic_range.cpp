#include "codec/aac/dynamic_range.h"

#include <cstdlib>

namespace sone::aac {
namespace {

constexpr int kMaskBitsPerByte = 7;

uint64_t read_excluded_channels(BitReader& reader) {
  uint64_t mask = 0;
  uint64_t channel = 1;  // channels beyond 64 are shifted out
  do {
    for (int i = 0; i < kMaskBitsPerByte; ++i, channel <<= 1) mask |= reader.read_flag() ? channel : 0;
  } while (reader.read_flag());
  return mask;
}

void write_excluded_channels(BitWriter& writer, uint64_t mask) {
  while (mask != 0) {
    for (int i = 0; i < kMaskBitsPerByte; ++i, mask >>= 1) writer.write(mask & 1, 1);
    writer.write_flag(mask != 0);
  }
}

}  // namespace

DynamicRangeInfo read_dynamic_range_info(BitReader& reader) {
  DynamicRangeInfo info;
  if (reader.read_flag()) info.program_tag = static_cast<uint8_t>(reader.read(8) >> 4);
  if (reader.read_flag()) info.excluded_channels = read_excluded_channels(reader);
  if (reader.read_flag()) {
    info.bands.clear();
    for (uint32_t left = (reader.read(8) >> 4) + 1; left > 0; --left) {
      info.bands.push_back({static_cast<uint8_t>(reader.read(8)), 0});
    }
  }
  if (reader.read_flag()) info.prog_ref_level = static_cast<uint8_t>(reader.read(8) >> 1);
  for (DynamicRangeInfo::Band& band : info.bands) {
    const int sign = reader.read_flag() ? -1 : 1;
    band.gain = static_cast<int8_t>(sign * reader.read_int(7));
  }
  return info;
}

void write_dynamic_range_info(BitWriter& writer, const DynamicRangeInfo& info) {
  // The low bits of the optional bytes are reserved.
  writer.write_flag(info.program_tag.has_value());
  if (info.program_tag) writer.write(*info.program_tag << 4, 8);
  writer.write_flag(info.excluded_channels != 0);
  write_excluded_channels(writer, info.excluded_channels);
  const bool drc_bands_present = info.bands.size() > 1 || info.bands[0].top != DynamicRangeInfo::Band().top;
  writer.write_flag(drc_bands_present);
  if (drc_bands_present) {
    writer.write((info.bands.size() - 1) << 4, 8);
    for (const DynamicRangeInfo::Band& band : info.bands) writer.write(band.top, 8);
  }
  writer.write_flag(info.prog_ref_level.has_value());
  if (info.prog_ref_level) writer.write(*info.prog_ref_level << 1, 8);
  for (const DynamicRangeInfo::Band& band : info.bands) {
    writer.write_flag(band.gain < 0);
    writer.write(std::abs(band.gain), 7);
  }
}

}  // namespace sone::aac

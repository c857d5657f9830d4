// Audio Data Interchange Format (ISO/IEC 13818-7, 6.1 and 8.1.2): one header, then raw_data_blocks back to back.
// Nothing marks where a block starts, so decoding ends at the first one that is damaged.
#pragma once

#include <cstdint>
#include <memory>

#include "codec/container/demuxer.h"
#include "codec/container/input.h"

namespace sone::container {

inline constexpr std::string_view kAdifId = "ADIF";
/// Sixteen program_config_elements of the largest size.
inline constexpr size_t kMaxAdifHeaderBytes = 5120;

std::unique_ptr<Demuxer> make_adif_demuxer(Input& input, uint64_t offset);

/// Of several programs, the first is decoded.
Result<aac::AudioSpecificConfig> read_adif_header(BitReader& reader);
/// Without the reservoir's level, the header says that the bitrate varies.
void write_adif_header(BitWriter& writer, const aac::ProgramConfig& program, int bitrate_bps,
                       std::optional<int> reservoir_bits);

}  // namespace sone::container

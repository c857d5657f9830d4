// The sample entry of an audio track, and the descriptors in its esds box (ISO/IEC 14496-14, 5.6; 14496-1, 7.2.6).
#pragma once

#include <cstdint>

#include "codec/container/demuxer.h"
#include "codec/container/mp4_box.h"

namespace sone::container::mp4 {

/// Null for MPEG audio. Other codecs and protected tracks are refused by name.
Result<SharedAacConfig> read_sample_entry(const Box& entry);

/// bufferSizeDB, maxBitrate and avgBitrate.
struct Rates {
  uint32_t largest_packet_bytes = 0;
  uint32_t peak_bps = 0;     ///< Over any second.
  uint32_t average_bps = 0;  ///< 0 if it is not known.
};

struct SampleEntry {
  PcmFormat format;
  std::vector<uint8_t> audio_specific_config;
  Rates rates{};
};

void write_sample_entry(ByteWriter& writer, const SampleEntry& entry);

}  // namespace sone::container::mp4

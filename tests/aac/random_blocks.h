// Seeded streams of legal raw_data_blocks, and ways to decode them.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "codec/aac/config.h"
#include "codec/aac/frame.h"
#include "decoder/frame/frame_decoder.h"

namespace sone::aac::test {

using Blocks = std::vector<RawDataBlock>;

/// The tools that not every test can use. All others that the object type has are always on.
struct Tools {
  bool noise = false;
  bool intensity = true;
  bool coupling = false;
  bool gain_control = false;
};

AudioSpecificConfig make_config(ObjectType type, int sample_rate_hz, int channels, int frame_length = kFrameLength);
Blocks random_blocks(const AudioSpecificConfig& config, Tools tools, int count, uint32_t seed);

std::vector<uint8_t> write_block(const AudioSpecificConfig& config, const RawDataBlock& block);
/// Interleaved.
std::vector<float> pcm_of(const DecodedFrame& frame);
/// Interleaved. Any damage fails the test.
std::vector<float> decode(const AudioSpecificConfig& config, const Blocks& blocks, const DecoderConfig& options = {});
std::vector<float> decode_with_ffmpeg(const AudioSpecificConfig& config, const Blocks& blocks);

}  // namespace sone::aac::test

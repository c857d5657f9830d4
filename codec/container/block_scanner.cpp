#include "codec/container/block_scanner.h"

#include <cassert>

namespace sone::container {

void BlockScanner::reserve(const aac::AudioSpecificConfig& config, int channels) {
  // A channel has at most its own element, one for SBR, and three that pad it to its 6144 bits.
  constexpr size_t kElementsPerChannel = 5;
  block_.elements.reserve(kElementsPerChannel * (channels + 1));

  // The parser builds its Huffman tables when it first meets a coded band.
  aac::ChannelStream& stream = block_.add<aac::ChannelElement>().streams[0];
  stream.info.max_sfb = 1;
  stream.codebook[0] = 1;
  BitWriter one_band;
  aac::write_raw_data_block(one_band, config.parameters(), block_);
  [[maybe_unused]] const Result<size_t> size = scan(one_band.bytes(), config);
  assert(size);
}

}  // namespace sone::container

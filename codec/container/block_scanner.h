#pragma once

#include <cstddef>

#include "codec/aac/config.h"
#include "codec/aac/syntax.h"
#include "codec/container/bytes.h"
#include "codec/status.h"

namespace sone::container {

/// A raw_data_block does not state its length, nor where the parts that ADTS protects are. This parses it to find both.
class BlockScanner {
 public:
  /// The size of the block that `bytes` begins with. Its protected parts are added to `crc`, if that is given.
  Result<size_t> scan(Bytes bytes, const aac::AudioSpecificConfig& config, Crc* crc = nullptr) {
    BitReader reader(bytes);
    const Status read = aac::read_raw_data_block(reader, config.parameters(), block_, crc);
    block_.elements.clear();  // leaves the memory, and nothing for a demuxer's clone() to copy
    SONE_TRY(read);
    return reader.position() / 8;
  }

  /// Takes all the memory that an encoder's blocks of this many channels need, so that scan() does not allocate.
  void reserve(const aac::AudioSpecificConfig& config, int channels);

 private:
  aac::RawDataBlock block_;
};

}  // namespace sone::container

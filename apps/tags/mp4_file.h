// The top level of an MP4 file (ISO/IEC 14496-12, 4.2).
#pragma once

#include <string>

#include "apps/system/input_file.h"
#include "codec/container/bytes.h"

namespace sone::app {

struct MovieBox {
  uint64_t offset = 0;
  uint64_t size = 0;  ///< With its header.
  std::string body;

  container::Bytes boxes() const { return container::as_bytes(body); }
};

/// The moov box of a file that can seek, whose first box is at `offset`. Only peeks.
Result<MovieBox> read_movie_box(InputFile& file, uint64_t offset = 0);

}  // namespace sone::app

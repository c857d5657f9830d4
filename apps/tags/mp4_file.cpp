#include "apps/tags/mp4_file.h"

#include "codec/container/limits.h"
#include "codec/container/mp4_box.h"
#include "codec/status.h"

namespace sone::app {

Result<MovieBox> read_movie_box(InputFile& file, uint64_t offset) {
  const uint64_t file_bytes = file.size().value_or(0);
  while (offset < file_bytes) {
    const auto front = file.peek(offset, container::mp4::kLongHeaderBytes);
    SONE_TRY(front);
    const auto header = container::mp4::parse_box_header(container::as_bytes(*front));
    if (!header) break;
    const uint64_t size = std::min(header->size, file_bytes - offset);
    if (header->type == "moov") {
      if (size > limits::kIndexBytes) return limit_exceeded("the MP4 index is too large");
      auto body = file.peek(offset + header->header_bytes, size - header->header_bytes);
      SONE_TRY(body);
      return MovieBox{offset, size, std::move(*body)};
    }
    offset += size;
  }
  return invalid_data("the MP4 file has no index");
}

}  // namespace sone::app

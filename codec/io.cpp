#include "sone/io.h"

#include <algorithm>

namespace sone {

Result<size_t> MemorySource::read(std::span<uint8_t> bytes) {
  const std::span<const uint8_t> rest = bytes_.subspan(std::min<uint64_t>(position_, bytes_.size()));
  const size_t count = std::min(rest.size(), bytes.size());
  std::ranges::copy(rest.first(count), bytes.begin());
  position_ += count;
  return count;
}

Status MemorySource::seek(uint64_t offset) {
  position_ = offset;
  return {};
}

Status MemorySink::write(std::span<const uint8_t> bytes) {
  bytes_.insert(bytes_.end(), bytes.begin(), bytes.end());
  return {};
}

Status MemorySink::overwrite(uint64_t offset, std::span<const uint8_t> bytes) {
  if (offset > bytes_.size() || bytes.size() > bytes_.size() - offset) {
    return Error{ErrorCode::io, "only bytes that have been written can be overwritten"};
  }
  std::ranges::copy(bytes, bytes_.data() + offset);
  return {};
}

}  // namespace sone

#include "sone/io.h"

#include <algorithm>

#include "codec/container/bytes.h"

namespace sone {

Result<size_t> MemorySource::read(std::span<uint8_t> bytes) {
  const container::Bytes next = container::at_most(container::after(bytes_, position_), bytes.size());
  std::ranges::copy(next, bytes.begin());
  position_ += next.size();
  return next.size();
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

#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "codec/container/bytes.h"
#include "sone/io.h"

namespace sone::container {

/// A stream's bytes by offset, whether they come from a file, from a pipe, or are pushed in pieces.
///
/// A reader looks at what it needs and then asks interrupted(). If so, it drops its conclusions and is called again
/// later. That is why results do not depend on how the input is cut up.
class Input {
 public:
  /// For push() and close().
  Input() = default;
  explicit Input(ByteSource& source) : source_(&source), size_(source.size()) {}

  void push(Bytes bytes);
  void close() { closed_ = true; }
  bool is_closed() const { return closed_; }

  /// `count` bytes, or fewer at the end of the stream or if interrupted. They last until the next call.
  Bytes at(uint64_t offset, size_t count) {
    const uint64_t index = offset - start_;
    if (offset >= std::max(start_, released_) && index <= filled_ && count <= filled_ - index) [[likely]]
      return {buffer_.data() + index, count};
    return fetch(offset, count);
  }
  /// Promises not to look before `offset`, unless the input can seek.
  void release(uint64_t offset) { released_ = size_ ? offset : std::max(released_, offset); }
  uint64_t released() const { return released_; }

  /// Known only if the input can seek.
  std::optional<uint64_t> size() const { return size_; }

  /// Whether at() fell short because bytes have yet to be pushed, or because of a failure().
  bool interrupted() const { return awaited_ > 0 || failure_; }
  const std::optional<Error>& failure() const { return failure_; }
  /// Ends an interruption if what was missing has come, and tells whether reading can go on.
  bool resume();

 private:
  Bytes fetch(uint64_t offset, size_t count);
  void reposition(uint64_t offset);
  void read_until(uint64_t keep_from, uint64_t wanted_end);
  void grow();
  void drop_before(uint64_t offset);
  uint64_t end() const { return start_ + filled_; }

  ByteSource* source_ = nullptr;
  std::optional<uint64_t> size_;
  std::vector<uint8_t> buffer_;
  uint64_t start_ = 0;  // the offset of buffer_[0]
  size_t filled_ = 0;
  uint64_t released_ = 0;
  uint64_t awaited_ = 0;  // the end of the first request that fell short
  bool closed_ = false;   // nothing follows the buffer
  std::optional<Error> failure_;
};

}  // namespace sone::container

#include "codec/container/input.h"

#include <algorithm>
#include <limits>
#include <string>

#include "codec/container/limits.h"
#include "codec/status.h"

namespace sone::container {
namespace {

/// Large enough to make system calls rare, and small enough to stay in the cache.
constexpr size_t kReadBytes = size_t{64} << 10;
/// No stream is this long, so sums of offsets below it cannot wrap.
constexpr uint64_t kBeyondAnyStream = std::numeric_limits<int64_t>::max();

}  // namespace

void Input::push(Bytes bytes) {
  if (released_ >= start_ + filled_ / 2) drop_before(released_);
  buffer_.resize(filled_);
  buffer_.insert(buffer_.end(), bytes.begin(), bytes.end());
  filled_ = buffer_.size();
}

bool Input::resume() {
  if (closed_ || end() >= awaited_) awaited_ = 0;
  return !interrupted();
}

Bytes Input::fetch(uint64_t offset, size_t count) {
  if (interrupted() || offset >= size_.value_or(kBeyondAnyStream)) return {};
  const uint64_t wanted_end = offset + count;
  if (size_) {
    const uint64_t keep_from = offset - released_ < kReadBytes ? released_ : offset;
    if (keep_from < start_ || keep_from > end()) reposition(keep_from);
    read_until(keep_from, wanted_end);
  } else if (offset < released_) {
    failure_ = unsupported("the stream refers back to earlier bytes, which needs an input that can seek");
  } else if (wanted_end - released_ > limits::kHeldBytes) {
    failure_ = limit_exceeded("more than " + std::to_string(limits::kHeldBytes / limits::kMebibyte) +
                              " MiB of the stream would have to be held in memory; give an input that can seek");
  } else if (source_ != nullptr) {
    read_until(released_, wanted_end);
  } else if (!closed_) {
    awaited_ = wanted_end;
  }
  if (failure_) return {};
  return at_most(after(Bytes(buffer_).first(filled_), offset - start_), count);
}

void Input::reposition(uint64_t offset) {
  if (const Status moved = source_->seek(offset); !moved) failure_ = moved.error();
  start_ = offset;
  filled_ = 0;
  closed_ = false;
}

void Input::read_until(uint64_t keep_from, uint64_t wanted_end) {
  while (end() < wanted_end && !closed_ && !failure_) {
    if (filled_ == buffer_.size()) {
      drop_before(keep_from);
      // The buffer grows only as bytes arrive, whatever size the stream claims for them.
      if (2 * filled_ >= buffer_.size()) grow();
    }
    const size_t room = std::min(buffer_.size() - filled_, kReadBytes);
    const Result<size_t> got = source_->read(std::span(buffer_).subspan(filled_, room));
    if (!got) {
      failure_ = got.error();
      return;
    }
    filled_ += std::min(*got, room);
    closed_ = *got == 0;
  }
}

void Input::grow() {
  const size_t first_size = std::min<uint64_t>(kReadBytes, size_.value_or(kReadBytes) + 1);
  buffer_.resize(std::clamp(2 * buffer_.size(), first_size, limits::kHeldBytes));
}

void Input::drop_before(uint64_t offset) {
  if (offset <= start_) return;
  const size_t count = std::min<uint64_t>(offset - start_, filled_);
  std::copy(buffer_.data() + count, buffer_.data() + filled_, buffer_.data());
  start_ += count;
  filled_ -= count;
}

}  // namespace sone::container

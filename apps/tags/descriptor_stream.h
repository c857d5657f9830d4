#pragma once

#include <sys/stat.h>
#include <tiostream.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>

namespace sone::app {

/// TagLib's view of an open file. Unlike its own FileStream, this one notices a full disk.
class DescriptorStream final : public TagLib::IOStream {
 public:
  explicit DescriptorStream(int descriptor) : descriptor_(descriptor) {}

  /// The errno of the first write that failed, or 0.
  int error() const { return error_; }

  TagLib::FileName name() const override { return ""; }
  bool readOnly() const override { return false; }
  bool isOpen() const override { return true; }
  long tell() const override { return position_; }

  long length() override {
    struct stat status {};
    return fstat(descriptor_, &status) == 0 ? status.st_size : 0;
  }

  void seek(long offset, Position from = Beginning) override {
    const long target = offset + (from == Beginning ? 0 : from == Current ? position_ : length());
    if (target >= 0) position_ = target;
  }

  TagLib::ByteVector readBlock(unsigned long count) override {
    const unsigned long available = std::max(length() - position_, 0L);
    if (std::min(count, available) > kMaxBlockBytes) return {};
    TagLib::ByteVector bytes(std::min(count, available), 0);
    bytes.resize(std::max<ssize_t>(pread(descriptor_, bytes.data(), bytes.size(), position_), 0));
    position_ += bytes.size();
    return bytes;
  }

  void writeBlock(const TagLib::ByteVector& bytes) override {
    for (size_t done = 0; done < bytes.size() && error_ == 0;) {
      const ssize_t written = pwrite(descriptor_, bytes.data() + done, bytes.size() - done, position_);
      if (written < 0) error_ = errno;
      done += written;
      position_ += written;
    }
  }

  void insert(const TagLib::ByteVector& bytes, unsigned long start, unsigned long replaced) override {
    move_tail(static_cast<long>(start + replaced), static_cast<long>(start + bytes.size()));
    seek(static_cast<long>(start));
    writeBlock(bytes);
  }

  void removeBlock(unsigned long start, unsigned long count) override { insert({}, start, count); }

  void truncate(long size) override {
    if (ftruncate(descriptor_, size) != 0 && error_ == 0) error_ = errno;
  }

 private:
  /// A tag that claims to be larger is left unread.
  static constexpr unsigned long kMaxBlockBytes = 48 << 20;

  /// Moves everything from `from` on, so that it starts at `to`.
  void move_tail(long from, long to) {
    constexpr long kStepBytes = 1 << 20;
    const long total = length() - from;
    for (long moved = 0; moved < total && from != to && error_ == 0; moved += kStepBytes) {
      const long count = std::min(kStepBytes, total - moved);
      const long offset = to > from ? total - moved - count : moved;
      seek(from + offset);
      const TagLib::ByteVector bytes = readBlock(count);
      seek(to + offset);
      writeBlock(bytes);
    }
    if (to < from) truncate(to + std::max(total, 0L));
  }

  int descriptor_;
  long position_ = 0;
  int error_ = 0;
};

}  // namespace sone::app

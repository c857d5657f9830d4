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
#if TAGLIB_MAJOR_VERSION == 1
  using Offset = long;
  using Start = unsigned long;
#else
  using Offset = TagLib::offset_t;
  using Start = TagLib::offset_t;
#endif

  explicit DescriptorStream(int descriptor) : descriptor_(descriptor) {}

  /// The errno of the first write that failed, or 0.
  int error() const { return error_; }

  TagLib::FileName name() const override { return ""; }
  bool readOnly() const override { return false; }
  bool isOpen() const override { return true; }
  Offset tell() const override { return position_; }

  Offset length() override {
    struct stat status {};
    return fstat(descriptor_, &status) == 0 ? status.st_size : 0;
  }

  void seek(Offset offset, Position from = Beginning) override {
    const Offset target = offset + (from == Beginning ? 0 : from == Current ? position_ : length());
    if (target >= 0) position_ = target;
  }

  TagLib::ByteVector readBlock(size_t count) override {
    const size_t available = std::max<Offset>(length() - position_, 0);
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

  void insert(const TagLib::ByteVector& bytes, Start start, size_t replaced) override {
    move_tail(static_cast<Offset>(start + replaced), static_cast<Offset>(start + bytes.size()));
    seek(static_cast<Offset>(start));
    writeBlock(bytes);
  }

  void removeBlock(Start start, size_t count) override { insert({}, start, count); }

  void truncate(Offset size) override {
    if (ftruncate(descriptor_, size) != 0 && error_ == 0) error_ = errno;
  }

 private:
  /// A tag that claims to be larger is left unread.
  static constexpr size_t kMaxBlockBytes = 48 << 20;

  /// Moves everything from `from` on, so that it starts at `to`.
  void move_tail(Offset from, Offset to) {
    constexpr Offset kStepBytes = 1 << 20;
    const Offset total = length() - from;
    for (Offset moved = 0; moved < total && from != to && error_ == 0; moved += kStepBytes) {
      const Offset count = std::min(kStepBytes, total - moved);
      const Offset offset = to > from ? total - moved - count : moved;
      seek(from + offset);
      const TagLib::ByteVector bytes = readBlock(count);
      seek(to + offset);
      writeBlock(bytes);
    }
    if (to < from) truncate(to + std::max<Offset>(total, 0));
  }

  int descriptor_;
  Offset position_ = 0;
  int error_ = 0;
};

}  // namespace sone::app

#pragma once

#include <string>
#include <string_view>

#include "apps/system/files.h"
#include "sone/io.h"

namespace sone::app {

/// A file or a pipe, whose start can be looked at without being consumed.
class InputFile final : public ByteSource {
 public:
  /// "-" is standard input.
  static Result<InputFile> open(const std::string& path);
  /// A reader of its own for all of a regular file that is open, and may have no name.
  static Result<InputFile> reopen(int descriptor);

  Result<size_t> read(std::span<uint8_t> bytes) override;
  /// None for a pipe.
  std::optional<uint64_t> size() const override { return size_; }
  /// A pipe can only go to bytes that peek() has reached, and only before the first read().
  Status seek(uint64_t offset) override;
  uint64_t position() const { return position_; }

  /// Up to `count` bytes, leaving the position alone. For a pipe, only before the first read().
  Result<std::string> peek(uint64_t offset, size_t count);
  /// Copies a pipe to a nameless temporary file, and from then on reads that. Only before the first read().
  Status make_seekable();

  /// Makes Ctrl-C end a pipe, after the bytes that it then holds, instead of the program.
  Status end_on_stop_request();

  int descriptor() const { return file_.number(); }

 private:
  InputFile(Descriptor file, std::optional<uint64_t> size) : file_(std::move(file)), size_(size) {}

  Result<size_t> read_at(uint64_t offset, void* bytes, size_t count);
  /// Waits for the pipe, and tells how many bytes may still be read of it.
  size_t bytes_before_stop();

  Descriptor file_;
  std::optional<uint64_t> size_;
  uint64_t position_ = 0;
  std::string pipe_start_;  ///< What peek() has taken from a pipe.
  bool ends_on_stop_request_ = false;
  std::optional<size_t> bytes_left_after_stop_;
};

/// A stretch of a file, which must outlive it. Of a pipe it is all the rest.
class FileWindow final : public ByteSource {
 public:
  FileWindow(InputFile& file, uint64_t begin, std::optional<uint64_t> end) : file_(file), begin_(begin), end_(end) {}

  Result<size_t> read(std::span<uint8_t> bytes) override;
  std::optional<uint64_t> size() const override { return end_ ? std::optional(*end_ - begin_) : std::nullopt; }
  Status seek(uint64_t offset) override { return file_.seek(begin_ + offset); }

 private:
  InputFile& file_;
  uint64_t begin_;
  std::optional<uint64_t> end_;
};

/// As ByteSource::read(), but returns fewer bytes than asked for only at the end.
Result<size_t> read_fully(ByteSource& source, std::span<uint8_t> bytes);

/// All of a small file, such as a list or a picture.
Result<std::string> read_whole_file(const std::string& path, size_t max_bytes);

}  // namespace sone::app

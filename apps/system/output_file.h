#pragma once

#include <memory>
#include <string>

#include "apps/system/temporary_file.h"
#include "sone/io.h"

namespace sone::app {

/// Buffered output. A file appears under its name only when commit() has made it whole, unless publish() is called
/// before; pipes and devices are written directly.
class OutputFile final : public ByteSink {
 public:
  static constexpr size_t kBufferBytes = 1 << 16;

  /// "-" is standard output. An existing file is an error unless `replace` is set.
  static Result<OutputFile> create(const std::string& path, bool replace);

  /// A file that nobody sees and that vanishes, to be read back through descriptor() after flush().
  static Result<OutputFile> create_nameless();

  Status write(std::span<const uint8_t> bytes) override;
  Status write(std::string_view bytes);
  bool can_overwrite() const override { return origin_.has_value(); }
  Status overwrite(uint64_t offset, std::span<const uint8_t> bytes) override;

  /// Appends up to kBufferBytes bytes that the caller fills in before the next call.
  Result<uint8_t*> extend(size_t count);
  /// Makes size() and overwrite() count from here, so that a stream need not know of the tag before it.
  void begin_stream();
  /// Replaces the last bytes before begin_stream(). Only if can_overwrite().
  Status overwrite_before_stream(std::string_view bytes);
  uint64_t size() const { return size_; }

  Status flush();
  void flush_each_write() { flushes_each_write_ = true; }
  /// Whether nobody sees the output before commit(), so that it can be edited through descriptor(), or begun again.
  bool is_private() const { return temporary_.exists(); }
  int descriptor() const { return file_.number(); }
  /// Gives the file its name, under which it stays whatever happens later.
  Status publish();
  Status commit();

 private:
  OutputFile(std::string path, bool replace) : path_(std::move(path)), replace_(replace) {}

  Status open_standard_output();
  Status open_path();
  Error write_error() const;

  std::string path_;
  bool replace_;
  TemporaryFile temporary_;
  Descriptor file_;
  std::optional<uint64_t> origin_;  ///< Of the stream within the file, if that can seek.
  uint64_t size_ = 0;
  std::unique_ptr<uint8_t[]> buffer_{new uint8_t[kBufferBytes]};
  size_t buffered_ = 0;
  bool flushes_each_write_ = false;
};

}  // namespace sone::app

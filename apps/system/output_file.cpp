#include "apps/system/output_file.h"

#include <algorithm>

#include "apps/system/process.h"
#include "apps/system/terminal.h"
#include "apps/system/text.h"
#include "codec/status.h"

namespace sone::app {

Result<OutputFile> OutputFile::create(const std::string& path, bool replace) {
  OutputFile output(path, replace);
  SONE_TRY(path == kStandardStream || path == "/dev/stdout" ? output.open_standard_output() : output.open_path());
  if (is_terminal(output.file_.number())) return invalid_argument("the output is a terminal; name a file with -o");
  return output;
}

Result<OutputFile> OutputFile::create_nameless() {
  auto file = create_nameless_file();
  SONE_TRY(file);
  OutputFile output("a temporary file", /*replace=*/false);
  output.file_ = std::move(*file);
  output.origin_ = 0;
  return output;
}

Status OutputFile::open_standard_output() {
  path_ = "standard output";
  file_ = duplicate(kStandardOutput);
  const std::optional<FileStatus> status = file_ ? status_of(file_.number()) : std::nullopt;
  if (!status) return write_error();
  if (status->type == FileType::regular) origin_ = position_of(file_);
  return {};
}

Status OutputFile::open_path() {
  const std::optional<FileStatus> existing = status_of(path_);
  if (existing && existing->type != FileType::regular) {
    file_ = open_file(path_, Access::write);
    return file_ ? Status() : write_error();
  }
  if (existing && !replace_) return Error{ErrorCode::io, text("{} exists; -f overwrites it", path_)};
  if (existing) path_ = resolve_links(path_);  // keeps a link
  file_ = temporary_.create_beside(path_);
  if (!file_) return write_error();
  if (existing) copy_permissions(path_, file_);
  origin_ = 0;
  return {};
}

Error OutputFile::write_error() const { return output_error(path_); }

Result<uint8_t*> OutputFile::extend(size_t count) {
  if (buffered_ + count > kBufferBytes) SONE_TRY(flush());
  size_ += count;
  return &buffer_[std::exchange(buffered_, buffered_ + count)];
}

Status OutputFile::write(std::span<const uint8_t> bytes) {
  while (!bytes.empty()) {
    const size_t count = std::min(bytes.size(), kBufferBytes);
    const auto space = extend(count);
    SONE_TRY(space);
    std::copy_n(bytes.begin(), count, *space);
    bytes = bytes.subspan(count);
  }
  return flushes_each_write_ ? flush() : Status();
}

Status OutputFile::write(std::string_view bytes) {
  return write({reinterpret_cast<const uint8_t*>(bytes.data()), bytes.size()});
}

Status OutputFile::overwrite(uint64_t offset, std::span<const uint8_t> bytes) {
  if (!origin_) return ByteSink::overwrite(offset, bytes);
  SONE_TRY(flush());
  return write_fully(file_, bytes, *origin_ + offset) ? Status() : write_error();
}

void OutputFile::begin_stream() {
  if (origin_) *origin_ += size_;
  size_ = 0;
}

Status OutputFile::overwrite_before_stream(std::string_view bytes) {
  SONE_TRY(flush());
  const std::span data(reinterpret_cast<const uint8_t*>(bytes.data()), bytes.size());
  return write_fully(file_, data, *origin_ - bytes.size()) ? Status() : write_error();
}

Status OutputFile::flush() {
  return write_fully(file_, {buffer_.get(), std::exchange(buffered_, 0)}) ? Status() : write_error();
}

Status OutputFile::publish() { return !is_private() || temporary_.publish(path_, replace_) ? Status() : write_error(); }

Status OutputFile::commit() {
  SONE_TRY(flush());
  if (!file_.close()) return write_error();
  return publish();
}

}  // namespace sone::app

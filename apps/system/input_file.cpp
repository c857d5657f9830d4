#include "apps/system/input_file.h"

#include <algorithm>
#include <cstdlib>
#include <vector>

#include "apps/system/interruption.h"
#include "apps/system/process.h"
#include "apps/system/text.h"
#include "codec/status.h"

namespace sone::app {
namespace {

constexpr size_t kChunkBytes = 1 << 16;
/// How much of a pipe may precede the audio, since all of it is held in memory.
constexpr uint64_t kMaxPipeHeaderBytes = 64 << 20;

}  // namespace

Result<InputFile> InputFile::open(const std::string& path) {
  Descriptor file = path == kStandardStream ? duplicate(kStandardInput) : open_file(path, Access::read);
  const std::optional<FileStatus> status = file ? status_of(file.number()) : std::nullopt;
  if (!status) return system_error("cannot open it");
  if (status->type == FileType::folder) return Error{ErrorCode::io, "it is a folder"};
  if (is_terminal(file.number())) return invalid_argument("it is a terminal; name a file, or pipe one in");
  // Standard input may be a file of which another program has read the start.
  const bool whole_file = status->type == FileType::regular && position_of(file) == 0U;
  return InputFile(std::move(file), whole_file ? std::optional(status->size_bytes) : std::nullopt);
}

Result<InputFile> InputFile::reopen(int descriptor) {
  Descriptor file = duplicate(descriptor);
  const std::optional<FileStatus> status = file ? status_of(file.number()) : std::nullopt;
  if (!status) return system_error("cannot open it again");
  return InputFile(std::move(file), status->size_bytes);
}

Status InputFile::end_on_stop_request() {
  ends_on_stop_request_ = true;
  return listen_for_stop_request();
}

size_t InputFile::bytes_before_stop() {
  if (!bytes_left_after_stop_) bytes_left_after_stop_ = wait_for_input_or_stop(file_);
  return bytes_left_after_stop_.value_or(SIZE_MAX);
}

Result<size_t> InputFile::read_at(uint64_t offset, void* bytes, size_t count) {
  if (ends_on_stop_request_) count = std::min(count, bytes_before_stop());
  if (count == 0 || (size_ && offset >= *size_)) return size_t{0};
  const auto got =
      read_some(file_, {static_cast<uint8_t*>(bytes), count}, size_ ? std::optional(offset) : std::nullopt);
  if (!got) return system_error("cannot read it");
  if (bytes_left_after_stop_) *bytes_left_after_stop_ -= *got;
  return *got;
}

Result<size_t> InputFile::read(std::span<uint8_t> bytes) {
  const Result<size_t> got = position_ < pipe_start_.size()
                                 ? pipe_start_.copy(reinterpret_cast<char*>(bytes.data()), bytes.size(), position_)
                                 : read_at(position_, bytes.data(), bytes.size());
  if (got) position_ += *got;
  return got;
}

Status InputFile::seek(uint64_t offset) {
  if (!size_ && std::max(offset, position_) > pipe_start_.size()) return ByteSource::seek(offset);
  position_ = offset;
  return {};
}

Result<std::string> InputFile::peek(uint64_t offset, size_t count) {
  if (size_) {
    std::string bytes(count, 0);
    const auto got = read_at(offset, bytes.data(), count);
    SONE_TRY(got);
    return bytes.substr(0, *got);
  }
  if (offset > kMaxPipeHeaderBytes) {
    return limit_exceeded(text("over {} MiB precede the audio, too much for a pipe", kMaxPipeHeaderBytes >> 20));
  }
  while (pipe_start_.size() < offset + count) {
    const size_t held = pipe_start_.size();
    pipe_start_.resize(held + kChunkBytes);
    const auto got = read_at(held, &pipe_start_[held], kChunkBytes);
    SONE_TRY(got);
    pipe_start_.resize(held + *got);
    if (*got == 0) break;
  }
  return offset < pipe_start_.size() ? pipe_start_.substr(offset, count) : std::string();
}

Status InputFile::make_seekable() {
  if (size_) return {};
  auto copy = create_nameless_file();
  SONE_TRY(copy);
  std::vector<uint8_t> chunk(kChunkBytes);
  while (true) {
    const auto got = read(chunk);
    SONE_TRY(got);
    if (*got == 0) break;
    if (!write_fully(*copy, {chunk.data(), *got})) return system_error("cannot copy it to a temporary file");
  }
  *this = InputFile(std::move(*copy), position_);
  return {};
}

Result<size_t> FileWindow::read(std::span<uint8_t> bytes) {
  const uint64_t left = end_ ? *end_ - std::min(*end_, file_.position()) : bytes.size();
  return file_.read(bytes.first(std::min<uint64_t>(bytes.size(), left)));
}

Result<size_t> read_fully(ByteSource& source, std::span<uint8_t> bytes) {
  size_t total = 0;
  while (total < bytes.size()) {
    const auto got = source.read(bytes.subspan(total));
    SONE_TRY(got);
    if (*got == 0) break;
    total += *got;
  }
  return total;
}

Result<std::string> read_whole_file(const std::string& path, size_t max_bytes) {
  auto file = InputFile::open(path);
  SONE_TRY(file);
  auto bytes = file->peek(0, std::min<uint64_t>(file->size().value_or(max_bytes), max_bytes) + 1);
  if (bytes && bytes->size() > max_bytes) return limit_exceeded(text("it is larger than {} MiB", max_bytes >> 20));
  return bytes;
}

}  // namespace sone::app

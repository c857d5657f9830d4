#include "apps/audio/sndfile_library.h"

#include <mutex>
#include <utility>

#include "codec/status.h"

namespace sone::app {
namespace {

Error library_error(SNDFILE* handle) {
  std::string message = sndfile().sf_strerror(handle);
  if (message.starts_with("Error : ")) message.erase(0, 8);
  if (message.ends_with('.')) message.pop_back();
  return invalid_data("libsndfile: " + message);
}

}  // namespace

const Sndfile& sndfile() {
  static const Sndfile loaded;
  return loaded;
}

sf_count_t SoundFile::on_seek(sf_count_t offset, int whence, void* file) {
  auto& self = *static_cast<SoundFile*>(file);
  const uint64_t base = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? self.position_ : self.size_bytes();
  const auto target = static_cast<sf_count_t>(base + offset);
  return target < 0 ? -1 : self.position_ = target;
}

sf_count_t SoundFile::on_transfer(void* bytes, sf_count_t count, void* file) {
  auto& self = *static_cast<SoundFile*>(file);
  const auto done = self.transfer(self.position_, static_cast<uint8_t*>(bytes), count);
  if (!done && self.io_status_) self.io_status_ = done.error();
  const auto moved = static_cast<sf_count_t>(done ? *done : 0);
  self.position_ += moved;
  return moved;
}

Status SoundFile::open(int mode, SF_INFO& description) {
  SONE_TRY(sndfile().library.status());
  SF_VIRTUAL_IO io{
      .get_filelen = [](void* file) { return static_cast<sf_count_t>(static_cast<SoundFile*>(file)->size_bytes()); },
      .seek = on_seek,
      .read = [](void* bytes, sf_count_t count, void* file) { return on_transfer(bytes, count, file); },
      .write = [](const void* bytes, sf_count_t count,
                  void* file) { return on_transfer(const_cast<void*>(bytes), count, file); },
      .tell = [](void* file) { return static_cast<SoundFile*>(file)->position_; }};
  static std::mutex mutex;  // libsndfile keeps the error of an open() in a global
  const std::lock_guard lock(mutex);
  handle_ = sndfile().sf_open_virtual(&io, mode, &description, this);
  SONE_TRY(io_status_);
  return handle_ != nullptr ? Status() : library_error(nullptr);
}

void SoundFile::close() {
  if (handle_ != nullptr) sndfile().sf_close(std::exchange(handle_, nullptr));
}

Status SoundFile::status() const {
  SONE_TRY(io_status_);
  return handle_ == nullptr || sndfile().sf_error(handle_) == 0 ? Status() : library_error(handle_);
}

}  // namespace sone::app

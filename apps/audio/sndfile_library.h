#pragma once

#include <sndfile.h>

#include <cstdint>

#include "apps/system/shared_library.h"

namespace sone::app {

struct Sndfile {
  SharedLibrary library{SONE_SNDFILE_PATH};
  SONE_IMPORT(library, sf_open_virtual);
  SONE_IMPORT(library, sf_close);
  SONE_IMPORT(library, sf_command);
  SONE_IMPORT(library, sf_error);
  SONE_IMPORT(library, sf_strerror);
  SONE_IMPORT(library, sf_seek);
  SONE_IMPORT(library, sf_readf_float);
  SONE_IMPORT(library, sf_write_int);
  SONE_IMPORT(library, sf_write_float);
};

/// Loads it. Check `library.status()` before the first call.
const Sndfile& sndfile();

/// libsndfile's position for each bit of a channel mask, from the lowest.
inline constexpr int kSpeakerPositions[] = {SF_CHANNEL_MAP_LEFT,
                                            SF_CHANNEL_MAP_RIGHT,
                                            SF_CHANNEL_MAP_CENTER,
                                            SF_CHANNEL_MAP_LFE,
                                            SF_CHANNEL_MAP_REAR_LEFT,
                                            SF_CHANNEL_MAP_REAR_RIGHT,
                                            SF_CHANNEL_MAP_FRONT_LEFT_OF_CENTER,
                                            SF_CHANNEL_MAP_FRONT_RIGHT_OF_CENTER,
                                            SF_CHANNEL_MAP_REAR_CENTER,
                                            SF_CHANNEL_MAP_SIDE_LEFT,
                                            SF_CHANNEL_MAP_SIDE_RIGHT};

/// A file that libsndfile reads or writes through the functions of a derived class.
class SoundFile {
 public:
  virtual ~SoundFile() = default;

 protected:
  Status open(int mode, SF_INFO& description);
  /// The derived class must call it before its own end.
  void close();
  /// The first failure of reading, of writing or of libsndfile.
  Status status() const;
  SNDFILE* handle() const { return handle_; }

  virtual uint64_t size_bytes() const = 0;
  /// Reads or writes, as the file was opened to, and returns how many bytes.
  virtual Result<size_t> transfer(uint64_t offset, uint8_t* bytes, size_t count) = 0;

 private:
  static sf_count_t on_seek(sf_count_t offset, int whence, void* file);
  static sf_count_t on_transfer(void* bytes, sf_count_t count, void* file);

  SNDFILE* handle_ = nullptr;
  sf_count_t position_ = 0;
  Status io_status_;
};

}  // namespace sone::app

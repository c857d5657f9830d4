#pragma once

#include "apps/libav/handles.h"
#include "sone/io.h"

namespace sone::app {

/// A file as libavformat reads it: from a ByteSource, and from nowhere else.
class MediaContainer {
 public:
  explicit MediaContainer(ByteSource& source) : source_(source) {}
  MediaContainer(const MediaContainer&) = delete;
  ~MediaContainer();

  /// Reads as far as it takes to know the tracks.
  Status open();
  AVFormatContext* context() const { return format_.get(); }
  /// Whether the demuxer has one of these names, which have commas between them.
  bool is_one_of(const char* names) const;
  /// The first failure of the source.
  const Status& source_status() const { return source_status_; }

 private:
  static int read_bytes(void* self, uint8_t* bytes, int count);
  static int64_t seek_bytes(void* self, int64_t offset, int whence);
  Result<const AVInputFormat*> recognise();

  ByteSource& source_;
  Status source_status_;
  AVIOContext* bytes_ = nullptr;
  FormatHandle format_;
};

}  // namespace sone::app

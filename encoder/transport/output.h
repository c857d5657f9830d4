#pragma once

#include <cstdint>

#include "codec/container/bytes.h"
#include "sone/io.h"

namespace sone::transport {

/// Gathers a muxer's small writes for the sink.
class Output {
 public:
  explicit Output(ByteSink& sink) : sink_(&sink) {}

  /// Makes room for what comes between two flushes.
  void reserve(size_t bytes) { pending_.reserve(bytes); }
  void append(container::Bytes bytes) { pending_.append(bytes); }
  uint64_t position() const { return flushed_ + pending_.size(); }
  Status flush();

  bool can_overwrite() const { return sink_->can_overwrite(); }
  Status overwrite(uint64_t offset, container::Bytes bytes);

 private:
  ByteSink* sink_;
  container::ByteWriter pending_;
  uint64_t flushed_ = 0;
};

}  // namespace sone::transport

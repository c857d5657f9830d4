#pragma once

#include <memory>

#include "codec/container/demuxer.h"
#include "codec/container/detect.h"
#include "codec/container/input.h"

namespace sone::container {

/// Walks through the frames of a stream in any container, without decoding them.
class StreamReader {
 public:
  /// The input must outlive the reader.
  explicit StreamReader(Input& input, const ReadOptions& options = {}) : input_(&input), detector_(input, options) {}

  /// Tells the container, if that has not been done; false while the input is too short for it.
  Result<bool> open();
  /// Opens the stream if need be. An error is final.
  Result<Item> next();

  /// Only once the stream is open.
  const Demuxer& demuxer() const { return *demuxer_; }
  /// Goes on from where a clone of demuxer() was made.
  void return_to(const Demuxer& bookmark) { demuxer_ = bookmark.clone(); }

 private:
  Input* input_;
  Detector detector_;
  std::unique_ptr<Demuxer> demuxer_;
};

}  // namespace sone::container

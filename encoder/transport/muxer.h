// What every container's writer takes: an encoder's packets, one by one.
//
// A muxer that can be live takes all of its memory when it is made, and reserves that of its Output.
#pragma once

#include <cstdint>

#include "encoder/transport/output.h"
#include "sone/encoder.h"

namespace sone::transport {

class Muxer {
 public:
  virtual ~Muxer() = default;

  virtual Status write(const Packet& packet) = 0;
  /// Lets out what it holds back, and gives the next packet all that a decoder needs of the container to start there.
  virtual void prepare_join_point() {}
  /// Comes before the packet that holds the padding.
  virtual void set_length(int64_t /*input_samples*/) {}
  /// After set_length() and the last packet; there is always at least one.
  virtual Status finish() { return {}; }
};

}  // namespace sone::transport

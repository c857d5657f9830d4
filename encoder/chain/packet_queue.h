#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "sone/encoder.h"

namespace sone {

/// Copies of packets, first in, first out. Its memory is reused once it has been drained.
class PacketQueue {
 public:
  void push(const Packet& packet);
  /// The packet's bytes last until the next push().
  std::optional<Packet> pop();

 private:
  struct Entry {
    size_t offset;
    size_t size;
    std::optional<int> reservoir_bits;
  };

  std::vector<uint8_t> bytes_;
  std::vector<Entry> entries_;
  size_t popped_ = 0;
};

}  // namespace sone

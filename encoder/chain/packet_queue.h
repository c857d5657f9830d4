#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "sone/encoder.h"

namespace sone {

/// Copies of packets, first in, first out. It reuses the memory of those that have been taken.
class PacketQueue {
 public:
  /// So that it does not allocate while no more than these are waiting.
  void reserve(size_t packets, size_t bytes_each);
  void push(const Packet& packet);
  /// The packet's bytes last until the next push().
  std::optional<Packet> pop();

 private:
  struct Entry {
    size_t size;
    std::optional<int> reservoir_bits;
    bool is_join_point;
  };

  std::vector<uint8_t> bytes_;
  std::vector<Entry> entries_;
  size_t popped_bytes_ = 0;
  size_t popped_ = 0;
};

}  // namespace sone

#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "codec/container/mp4_sample_entry.h"

namespace sone::transport {

/// Measures the rates that MP4 states of a track, in the memory that it starts with.
class RateMeter {
 public:
  explicit RateMeter(double packets_per_second);

  void add(size_t packet_bytes);
  /// Only after a packet.
  container::mp4::Rates rates() const;

 private:
  uint32_t bitrate_bps(uint64_t bytes, uint64_t packets) const;

  double packets_per_second_;
  std::vector<size_t> last_second_;  // a ring of sizes
  uint64_t packets_ = 0;
  uint64_t total_bytes_ = 0;
  uint64_t last_second_bytes_ = 0;
  uint64_t fullest_second_bytes_ = 0;
  size_t largest_packet_bytes_ = 0;
};

}  // namespace sone::transport

#include "encoder/transport/rate_meter.h"

#include <algorithm>
#include <utility>

namespace sone::transport {

RateMeter::RateMeter(double packets_per_second)
    : packets_per_second_(packets_per_second), last_second_(static_cast<size_t>(packets_per_second) + 1) {}

void RateMeter::add(size_t packet_bytes) {
  last_second_bytes_ += packet_bytes;
  last_second_bytes_ -= std::exchange(last_second_[packets_++ % last_second_.size()], packet_bytes);
  total_bytes_ += packet_bytes;
  fullest_second_bytes_ = std::max(fullest_second_bytes_, last_second_bytes_);
  largest_packet_bytes_ = std::max(largest_packet_bytes_, packet_bytes);
}

container::mp4::Rates RateMeter::rates() const {
  const uint32_t average_bps = bitrate_bps(total_bytes_, packets_);
  const uint32_t peak_bps = bitrate_bps(fullest_second_bytes_, std::min<uint64_t>(packets_, last_second_.size()));
  return {static_cast<uint32_t>(largest_packet_bytes_), std::max(peak_bps, average_bps), average_bps};
}

uint32_t RateMeter::bitrate_bps(uint64_t bytes, uint64_t packets) const {
  return static_cast<uint32_t>(8 * packets_per_second_ * static_cast<double>(bytes) / static_cast<double>(packets));
}

}  // namespace sone::transport

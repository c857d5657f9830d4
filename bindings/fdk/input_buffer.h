#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

namespace sone::fdk {

/// The bytes between aacDecoder_Fill() and aacDecoder_DecodeFrame(): one run of a stream, or a queue of packets.
class InputBuffer {
 public:
  explicit InputBuffer(bool holds_packets) : holds_packets_(holds_packets) { bytes_.reserve(kCapacity); }

  bool holds_packets() const { return holds_packets_; }
  size_t free_bytes() const { return kCapacity - (bytes_.size() - start_); }

  /// Returns how many bytes it took: of a packet, all or none.
  size_t fill(std::span<const uint8_t> bytes) {
    const size_t count = std::min(bytes.size(), free_bytes());
    if (count == 0 || (holds_packets_ && count < bytes.size())) return 0;
    if (holds_packets_) packet_sizes_.push_back(count);
    bytes_.erase(bytes_.begin(), bytes_.begin() + static_cast<ptrdiff_t>(start_));
    start_ = 0;
    bytes_.insert(bytes_.end(), bytes.begin(), bytes.begin() + static_cast<ptrdiff_t>(count));
    return count;
  }

  /// The next packet, or all that is left of the stream.
  std::span<const uint8_t> front() const {
    const std::span<const uint8_t> rest = std::span(bytes_).subspan(start_);
    return packet_sizes_.empty() ? rest : rest.first(packet_sizes_.front());
  }

  /// Of packets, `count` is the size of the first.
  void drop(size_t count) {
    start_ += count;
    if (!packet_sizes_.empty()) packet_sizes_.erase(packet_sizes_.begin());
  }

  void clear() {
    start_ = bytes_.size();
    packet_sizes_.clear();
  }

 private:
  /// That of fdk-aac, which has room for four of the longest frames.
  static constexpr size_t kCapacity = 32768;

  bool holds_packets_;
  std::vector<uint8_t> bytes_;
  size_t start_ = 0;
  std::vector<size_t> packet_sizes_;
};

}  // namespace sone::fdk

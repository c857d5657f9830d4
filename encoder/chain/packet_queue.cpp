#include "encoder/chain/packet_queue.h"

#include <utility>

namespace sone {

void PacketQueue::reserve(size_t packets, size_t bytes_each) {
  // Packets that were taken are dropped only once they are as many as those that wait, so twice the room is needed.
  entries_.reserve(2 * packets);
  bytes_.reserve(2 * packets * bytes_each);
}

void PacketQueue::push(const Packet& packet) {
  if (2 * popped_ >= entries_.size()) {
    bytes_.erase(bytes_.begin(), bytes_.begin() + static_cast<ptrdiff_t>(std::exchange(popped_bytes_, 0)));
    entries_.erase(entries_.begin(), entries_.begin() + static_cast<ptrdiff_t>(std::exchange(popped_, 0)));
  }
  entries_.push_back({packet.bytes.size(), packet.reservoir_bits, packet.is_join_point});
  bytes_.insert(bytes_.end(), packet.bytes.begin(), packet.bytes.end());
}

std::optional<Packet> PacketQueue::pop() {
  if (popped_ == entries_.size()) return std::nullopt;
  const Entry& entry = entries_[popped_++];
  const uint8_t* bytes = bytes_.data() + std::exchange(popped_bytes_, popped_bytes_ + entry.size);
  return Packet{{bytes, entry.size}, entry.reservoir_bits, entry.is_join_point};
}

}  // namespace sone

#include "encoder/chain/packet_queue.h"

namespace sone {

void PacketQueue::push(const Packet& packet) {
  if (popped_ == entries_.size()) {
    bytes_.clear();
    entries_.clear();
    popped_ = 0;
  }
  entries_.push_back({bytes_.size(), packet.bytes.size(), packet.reservoir_bits});
  bytes_.insert(bytes_.end(), packet.bytes.begin(), packet.bytes.end());
}

std::optional<Packet> PacketQueue::pop() {
  if (popped_ == entries_.size()) return std::nullopt;
  const Entry& entry = entries_[popped_++];
  return Packet{{bytes_.data() + entry.offset, entry.size}, entry.reservoir_bits};
}

}  // namespace sone

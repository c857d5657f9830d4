#include "encoder/mpa/layer3/filterbank.h"

#include <algorithm>

namespace sone::mpa::layer3 {

void Filterbank::start(int64_t first, size_t count) {
  // A granule's transform also takes the slots of the granule before.
  kept_slots_ = static_cast<int64_t>(count + 1) * kGranuleSlots;
  slots_.restart((first - 1) * kGranuleSlots, 2 * kept_slots_);
}

void Filterbank::split(const Pcm& pcm, int64_t end) {
  const int64_t first_slot = slots_.end();
  const int64_t end_slot = end * kGranuleSlots;
  if (first_slot >= end_slot) return;
  slots_.release_before(end_slot - kept_slots_);
  slots_.resize_to(end_slot);
  for (int channel = 0; channel < slots_.channels(); ++channel)
    analyse(pcm.at(channel, first_slot * kSubbands), {slots_.at(channel, first_slot), slots_.at(channel, end_slot)});
}

void Filterbank::transform(int64_t granule, int channel, BlockType type, GranuleLines& lines) const {
  const Pieces& all = pieces(type);
  forward_hybrid(slots_.at(channel, (granule - 1) * kGranuleSlots), {type, 0}, lines.data());
  to_bitstream_order(all.layout, lines.data());
  for (int piece = 0; piece < all.count(); ++piece) {
    if (all[piece].is_beyond_bandwidth) std::fill_n(&lines[all.edges[piece]], all.width(piece), 0.0F);
  }
}

}  // namespace sone::mpa::layer3

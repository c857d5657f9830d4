#include "encoder/mpa/layer3/filterbank.h"

#include <algorithm>

namespace sone::mpa::layer3 {

void Filterbank::split(const Segment& segment, int first, int end) {
  first_ = first;
  for (size_t channel = 0; channel < segment.pcm.size(); ++channel) {
    slots_[channel].resize(static_cast<size_t>(end - first + 1) * kGranuleSlots);
    analyze(segment.pcm[channel] + (first - 1) * kGranuleLines, slots_[channel]);
  }
}

void Filterbank::transform(int granule, int channel, BlockType type, GranuleLines& lines) const {
  const Pieces& all = pieces(type);
  forward_hybrid(&slots_[channel][static_cast<size_t>(granule - first_) * kGranuleSlots], {type, 0}, lines.data());
  to_bitstream_order(all.layout, lines.data());
  for (int piece = 0; piece < all.count(); ++piece) {
    if (all[piece].is_beyond_bandwidth) std::fill_n(&lines[all.edges[piece]], all.width(piece), 0.0F);
  }
}

}  // namespace sone::mpa::layer3

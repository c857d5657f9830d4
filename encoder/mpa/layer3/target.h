// What goes into the search for one channel of a granule, and what comes out.
#pragma once

#include <algorithm>
#include <array>

#include "encoder/mpa/layer3/spectrum.h"

namespace sone::mpa::layer3 {

struct ChannelTarget {
  alignas(32) GranuleLines lines{};
  search::BandTerms terms;  ///< By piece.
  const Pieces* pieces = nullptr;
  BlockType block_type = BlockType::normal;
};

struct CodedChannel {
  GranuleInfo info;  ///< With its part2_3_length, which may be more than the syntax allows.
  GranuleData data;
  std::array<bool, 4> scfsi{};
  int part2_bits = 0;  ///< Those of the scalefactors.

  void put_into(Layer3Frame& frame, int gr, int ch) const {
    frame.side.granules[gr][ch] = info;
    frame.data[gr][ch] = data;
    std::ranges::copy(scfsi, frame.side.scfsi[ch]);
  }
};

}  // namespace sone::mpa::layer3

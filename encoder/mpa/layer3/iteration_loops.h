// Layer III's part in the two-loop search of ISO/IEC 11172-3, C.1.5.4: scalefactors, preemphasis, scfsi and the
// control of the reservoir. The loops themselves are in encoder/search/two_loop.h.
#pragma once

#include <array>

#include "encoder/mpa/layer3/target.h"

namespace sone::mpa::layer3 {

/// One channel of a granule.
struct LoopTarget {
  GranuleLines lines{};
  BlockType block_type = BlockType::normal;
  std::array<float, kMaxBands> xmin{};  ///< The distortion that each band may have, as a mean square.
};

/// Where the second granule is enough like the first to use its scalefactors (ISO/IEC 11172-3, C.1.5.4.2.3).
std::array<bool, 4> choose_scfsi(const Header& header, const LoopTarget& first, const LoopTarget& second);

/// The bits that a granule's channel may take (ISO/IEC 11172-3, C.1.5.4.2.2). `pe` is its perceptual entropy.
int max_bits_for(float pe, int mean_bits, int reservoir_bits, int capacity_bits);

/// `coded` comes with its scfsi. If any is set, `first` is the same channel in the first granule.
void run_iteration_loops(const Header& header, const LoopTarget& target, int max_bits, const CodedChannel& first,
                         CodedChannel& coded);

}  // namespace sone::mpa::layer3

// Layer III's MDCT of each subband, with alias reduction and frequency inversion (ISO/IEC 11172-3, 2.4.3.4.10 and
// C.1.5.3.3).
//
// A spectrum has 18 lines for each subband. In short blocks, line k of window w is at 3 k + w; see layer3_bands.h for
// the order in the bitstream.
#pragma once

#include <cstdint>

#include "codec/mpa/polyphase.h"

namespace sone::mpa {

inline constexpr int kGranuleSlots = 18;
inline constexpr int kGranuleLines = 576;

enum class BlockType : uint8_t { normal, start, short_windows, stop };

struct BlockShape {
  BlockType type = BlockType::normal;
  /// In a mixed block, this many of the lowest subbands take the normal window whatever the type: 2, or 4 at 8 kHz.
  int normal_subbands = 0;
};

/// Transforms 36 slots, the previous granule's and this one's, to 576 lines.
void forward_hybrid(const Slot* slots, BlockShape shape, float* spectrum);

/// Turns 576 lines, which are zero from `used_lines` on and are overwritten, into 18 slots. `overlap` is 18 slots that
/// carry over from granule to granule.
void inverse_hybrid(float* spectrum, int used_lines, BlockShape shape, Slot* overlap, Slot* slots);

}  // namespace sone::mpa

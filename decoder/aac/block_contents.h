// Sorts a block's elements by what the decoder does with them, and finds their places in a layout.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "codec/aac/dynamic_range.h"
#include "codec/aac/frame.h"
#include "codec/aac/layout.h"

namespace sone::aac {

/// An element, and the SBR data that follows it, if any.
template <typename Element>
struct Extended {
  const Element* element = nullptr;
  std::span<const uint8_t> sbr_payload;
};

/// It points into the block.
struct BlockContents {
  void assign(const RawDataBlock& block);

  /// Puts `channels` in the order of the layout's elements; false if some are missing. Tags count only if `by_tag` is
  /// set, and then only as a preference, because encoders number them in many ways. Elements that are left over, such
  /// as those of other programs, come last.
  bool arrange(const Layout& layout, bool by_tag);

  std::vector<Extended<ChannelElement>> channels;
  std::vector<Extended<CouplingElement>> couplings;
  std::vector<const ProgramConfig*> programs;
  std::vector<DynamicRangeInfo> dynamic_ranges;
  std::vector<uint8_t> ancillary_data;  ///< Of all data_stream_elements.
  bool has_sbr = false;
};

}  // namespace sone::aac

// Puts a raw_data_block together.
#pragma once

#include <span>

#include "codec/bits/bit_writer.h"
#include "encoder/aac/extensions.h"
#include "encoder/aac/stream_plan.h"

namespace sone::aac {

/// Gives an element whose bands are coded its window, the least max_sfb, and the cheapest way to say its ms_used.
void complete_element(const IcsInfo& info, ChannelElement& element);

class BlockWriter {
 public:
  /// The plan, and the extensions if there are any, must outlive it.
  BlockWriter(const StreamPlan& plan, const Extensions* extensions);

  /// The size of a frame's block if it codes nothing.
  int fixed_bits(int64_t frame, std::span<const uint8_t> ancillary_data = {}) const;

  /// The ancillary data must last until the block is finished.
  void begin(int64_t frame, std::span<const uint8_t> ancillary_data = {});
  /// Appends the layout's next element and its extension. Returns false, and appends nothing, if the element would
  /// take bits that the decoder's buffer keeps for the others (ISO/IEC 13818-7, 8.2.2).
  bool add(const ChannelElement& element);
  /// The block's size if it ended here; a multiple of 8.
  int bits() const;
  /// Whether the block's extensions need those of earlier blocks.
  bool refers_back() const { return extensions_of(frame_).refers_back; }
  /// Ends the block, `padding_bits` longer than bits().
  std::span<const uint8_t> finish(int padding_bits);

 private:
  const BlockExtensions& extensions_of(int64_t frame) const {
    return extensions_ != nullptr ? (*extensions_)[frame] : no_extensions_;
  }
  /// What follows the last element.
  void add_trailing_data();

  const StreamPlan& plan_;
  StreamParameters parameters_;
  const Extensions* extensions_;
  BlockExtensions no_extensions_;
  int64_t frame_ = 0;
  std::span<const uint8_t> ancillary_data_;
  size_t next_element_ = 0;
  BitWriter block_;
  BitWriter element_;
};

}  // namespace sone::aac

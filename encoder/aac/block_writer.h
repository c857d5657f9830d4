// Puts a raw_data_block together.
#pragma once

#include <span>

#include "codec/bits/bit_writer.h"
#include "encoder/aac/stream_plan.h"

namespace sone::aac {

/// Gives an element whose bands are coded its window, the least max_sfb, and the cheapest way to say its ms_used.
void complete_element(const IcsInfo& info, ChannelElement& element);

class BlockWriter {
 public:
  explicit BlockWriter(const StreamPlan& plan);

  /// As CoreCoder::encode() takes them. They must last while the segment is coded.
  void set_extensions(std::span<const FillElement> extensions) { extensions_ = extensions; }
  /// The size of a frame's block if it codes nothing.
  int fixed_bits(int frame) const;

  void begin(int frame);
  /// Appends the layout's next element and its extension. Returns false, and appends nothing, if the element would
  /// take bits that the decoder's buffer keeps for the others (8.2.2).
  bool add(const ChannelElement& element);
  /// The block's size if it ended here; a multiple of 8.
  int bits() const;
  /// Ends the block, `padding_bits` longer than bits().
  std::span<const uint8_t> finish(int padding_bits);

 private:
  const FillElement* extension_of(int frame, size_t element) const;

  const StreamPlan& plan_;
  StreamParameters parameters_;
  std::span<const FillElement> extensions_;
  int frame_ = 0;
  size_t next_element_ = 0;
  BitWriter block_;
  BitWriter element_;
};

}  // namespace sone::aac

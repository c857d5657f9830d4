#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "codec/container/demuxer.h"
#include "codec/dsp/raw_vector.h"
#include "decoder/concealing_decoder.h"

namespace sone {

/// A stretch of a stream with its own copy of the frames, so that any thread can decode it, and its samples.
class Batch {
 public:
  struct Coded {
    container::Item item;  ///< Without its bytes.
    container::Trim trim;
    int64_t index = 0;  ///< Counts the items that take time.
    size_t first_byte = 0;
    size_t byte_count = 0;
  };
  struct Decoded {
    Codec codec = Codec::aac;
    PcmFormat format;
    int length = 0;  ///< 0 for an item that takes no time, and for a bad frame that no good one precedes.
    bool has_gain_control = false;
    size_t first_value = 0;
    std::optional<Error> damage;
  };

  void clear();
  void add(container::Item item, const container::Trim& trim, int64_t index);
  /// Adds the last `frames` frames of another batch, or all that it has.
  void add_tail_of(const Batch& other, int frames);

  /// Decodes the items that have been added since the last call.
  void decode(ConcealingDecoder& decoder);
  /// Decodes the first items for the decoder's sake, and keeps none of their samples.
  void warm_up(size_t items, ConcealingDecoder& decoder);
  /// Has decode() start again from this item.
  void forget_decoded_from(size_t first);

  std::span<const Coded> coded() const { return coded_; }
  std::span<const Decoded> decoded() const { return decoded_; }
  container::Bytes bytes_of(const Coded& coded) const {
    return bytes_.bytes().subspan(coded.first_byte, coded.byte_count);
  }
  /// Interleaved. The samples of consecutive frames follow each other.
  const float* pcm_of(const Decoded& decoded) const { return pcm_.data() + decoded.first_value; }
  int frames() const { return frames_; }

 private:
  Status decode_frame(const Coded& coded, ConcealingDecoder& decoder);
  const Decoded& decode_next(ConcealingDecoder& decoder);

  std::vector<Coded> coded_;
  container::ByteWriter bytes_;
  int frames_ = 0;

  std::vector<Decoded> decoded_;
  dsp::RawVector<float> pcm_;  // only grows
  size_t values_ = 0;
  DecodedFrame frame_;
};

}  // namespace sone

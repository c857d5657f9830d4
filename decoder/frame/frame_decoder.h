// What each format's decoder offers to the containers' side.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "codec/bits/crc.h"
#include "decoder/sbr/element_decoder.h"
#include "sone/decoder.h"

namespace sone {

struct CodedFrame {
  /// One MPEG audio frame from its sync word on, or one AAC raw_data_block.
  std::span<const uint8_t> bytes;
  /// Its place in the stream. It seeds substituted noise, so that a frame decodes alike after a seek or on any thread.
  int64_t index = 0;
  std::optional<BlockCrc> crc;
  bool is_suspect = false;  ///< As in container::Item.
};

struct DecodedFrame {
  Codec codec = Codec::aac;  ///< As found in the payload, SBR and PS included.
  PcmFormat format;
  int length = 0;
  /// One plane a channel, in WAV order, with full scale at 1. They last until the next call on the decoder.
  std::array<const float*, kMaxChannels> planes{};
  /// Set if part of the frame, such as its SBR data, was bad and has been concealed.
  std::optional<Error> partial_damage;
  bool is_suspect = false;                  ///< It parsed, but it or the frame before did not end where it should.
  bool has_gain_control = false;            ///< It has the SSR profile's gain control data.
  std::span<const uint8_t> ancillary_data;  ///< It lasts while both the planes and the coded frame do.
};

/// A copy of what a decoder may remember for longer than FrameDecoder::memory_frames(). Only SBR does.
using LastingState = std::vector<sbr::ElementDecoder>;

class FrameDecoder {
 public:
  virtual ~FrameDecoder();

  /// After a failure `decoded` is unspecified, and the caller goes on with conceal().
  virtual Status decode(const CodedFrame& frame, DecodedFrame& decoded) = 0;
  /// Stands in for one bad or lost frame. Its length is 0 if the format is not yet known.
  virtual void conceal(DecodedFrame& decoded) = 0;
  /// Shows the next conceal() the frame that follows the lost one, for a format that can make use of it.
  virtual void preview(std::span<const uint8_t> /*next_frame*/) {}
  /// Forgets the signal, as before a seek, but not the configuration.
  void reset() { reset_like(*this); }
  /// Likewise, and takes over what `model`, a decoder for the same stream, has learnt of that.
  virtual void reset_like(const FrameDecoder& model) = 0;
  /// How many undamaged frames after a reset bring back, to the bit, the state that decoding from the start gives.
  /// Nothing if no number does, as with prediction.
  virtual std::optional<int> memory_frames() const = 0;
  /// Empty if memory_frames() are enough in every stream. Otherwise a comparison tells whether they were.
  virtual LastingState lasting_state() const { return {}; }
};

}  // namespace sone

// From an element's payloads to each frame's parameters, with concealment (3GPP TS 26.402).
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>

#include "codec/sbr/frame.h"
#include "codec/sbr/parameters.h"
#include "codec/scratch.h"
#include "decoder/sbr/hf_adjuster.h"

namespace sone::sbr {

/// A bad or lost frame is replaced by the last envelope, a little quieter. The time deltas that follow are then counted
/// from that, until the stream states the values anew.
class ParameterDecoder {
 public:
  ParameterDecoder(const FrameReader& reader, int channel_count, int time_slots)
      : reader_(reader), channel_count_(channel_count), time_slots_(time_slots) {}

  /// Conceals the frame if it fails.
  Status decode(BitReader& payload);
  void conceal();

  /// False before the first header, and once concealment has given up. What follows is valid only if it is true.
  bool active() const { return spectrum_.has_value(); }
  FrameSetup setup() const { return {reader_.tables(), reader_.header()->adjuster, reset_}; }
  void dequantise(std::array<ChannelParameters, 2>& channels) const;
  /// For a pair, those of its mean.
  void dequantise_downmix(ChannelParameters& mono) const;

  /// Empty in a concealed frame.
  std::span<const uint8_t> extended_data() const { return frame_.extended_data; }
  const FrameReader& reader() const { return reader_; }
  bool operator==(const ParameterDecoder&) const = default;

 private:
  /// Whether the values that time deltas count from are those of the encoder.
  struct Synchrony {
    bool envelope = false;
    bool noise = false;

    bool operator==(const Synchrony&) const = default;
  };

  Status resolve_frame();
  void adapt_concealed_values();
  void follow_header();

  FrameReader reader_;
  int channel_count_;
  int time_slots_;
  Scratch<Frame> frame_;
  std::array<QuantisedChannel, 2> channels_;
  std::array<Synchrony, 2> synchrony_;
  bool coupling_ = false;
  std::optional<SpectrumSettings> spectrum_;  // of the latest frame
  bool reset_ = false;
  int concealed_frames_ = 0;  // in a row, up to the latest
};

}  // namespace sone::sbr

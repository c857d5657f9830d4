// Makes the SBR payloads of one single channel or channel pair, frame by frame (3GPP TS 26.404).
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "encoder/sbr/channel_analyser.h"
#include "encoder/sbr/grid_search.h"
#include "encoder/sbr/quantiser.h"

namespace sone::sbr {

struct FrameRequest {
  bool has_header = false;
  bool ends_on_edge = false;  ///< Its envelopes may not run into the next frame.
  int max_bytes = 0;          ///< At least least_payload_bytes() more than the extended data.
  std::span<const uint8_t> extended_data{};
  bool stands_alone = has_header;  ///< A decoder can start at such a frame, so nothing in it refers back.
};

/// What a payload can always be cut down to, header included.
int least_payload_bytes(const Setup& setup, int channels);

class ElementEncoder {
 public:
  /// The setup must outlive the encoder.
  ElementEncoder(const Setup& setup, int channels);

  /// Forgets all earlier frames. The last one must have ended on its edge, and the next must have a header.
  void restart();
  /// Follows a change of the setup's header. The next frame must carry it.
  void adopt_header();
  /// Moves a channel on by a frame. Returns where the newest frame's worth of slots must be written.
  dsp::QmfSlot* advance(int channel) { return analysers_[channel].advance(setup_); }
  /// The payload lasts until the next call.
  std::span<const uint8_t> encode(const FrameRequest& request);
  /// As FrameWriter::bits(), of the last payload.
  int payload_bits() const { return writer_.bits(); }

 private:
  /// What a decoder carries from one frame to the next.
  struct Carried {
    bool coupling = false;
    std::array<int, 2> start{};
    std::array<DeltaHistory, 2> history;
  };

  /// One way to code the frame.
  struct Candidate {
    Frame frame;
    Carried carried;
    float cost = 0;
  };

  int channels() const { return static_cast<int>(analysers_.size()); }
  const Candidate& choose(const FrameRequest& request, float bit_price);
  void begin(const FrameRequest& request, bool coupling, Candidate& candidate) const;
  void code_group(int first, int count, const FrameRequest& request, float bit_price, Candidate& candidate);
  const SpanCosts& span_costs(int first, int count);

  const Setup& setup_;
  std::vector<ChannelAnalyser> analysers_;
  Carried carried_;

  std::array<const ChannelAnalysis*, 2> analyses_{};
  SpanCosts pair_costs_{};
  std::array<ChannelTargets, 2> targets_;
  Candidate separate_;
  Candidate coupled_;
  FrameWriter writer_;
};

}  // namespace sone::sbr

// From ps_data() to each frame's stereo parameters, at one resolution (ISO/IEC 14496-3, 8.5.2 and 8.6.4.6.1).
#pragma once

#include <array>
#include <optional>
#include <span>

#include "codec/ps/frame.h"
#include "codec/ps/hybrid.h"
#include "codec/scratch.h"

namespace sone::ps {

struct Envelope {
  int end_slot = 0;  ///< The slot after that in which its values are reached.
  bool fine_iid = false;
  std::array<Indices, kParameterCount> indices{};  ///< For the layout's parameter bands.
};

struct FrameParameters {
  const Layout* layout = &kLayout20;
  bool mixes_by_rb = false;
  bool has_phases = false;
  int envelope_count = 0;
  Scratch<std::array<Envelope, kMaxEnvelopes + 1>> envelope_list;

  /// The last one ends with the frame.
  std::span<const Envelope> envelopes() const { return std::span(envelope_list).first(envelope_count); }

  bool operator==(const FrameParameters&) const = default;
};

/// The rows that map between two different numbers of parameter bands.
std::span<const BandMapping> band_mapping(int from_bands, int to_bands);

/// With integers the mean is cut towards zero, as the standard asks.
template <typename Value>
std::array<Value, kMaxParameterBands> map_bands(const std::array<Value, kMaxParameterBands>& values, int from_bands,
                                                int to_bands) {
  if (from_bands == to_bands) return values;
  std::array<Value, kMaxParameterBands> mapped{};
  Value* next = mapped.data();
  for (const auto& [first_source, weights, divisor] : band_mapping(from_bands, to_bands)) {
    decltype(Value() * 1) total = 0;
    for (int i = 0; i < 4 && weights[i] != 0; ++i) total += weights[i] * values[first_source + i];
    *next++ = static_cast<Value>(total / divisor);
  }
  return mapped;
}

/// A bad or lost frame holds the last parameters (3GPP TS 26.402).
class ParameterDecoder {
 public:
  /// `header` is the one in force, if any is known.
  ParameterDecoder(int slots, const std::optional<Header>& header) : slots_(slots), header_(header) {}

  /// Conceals the frame if it fails.
  Status decode(std::span<const uint8_t> extended_data);
  void conceal();

  /// False until a frame has been decoded.
  bool active() const { return parameters_.envelope_count > 0; }
  const FrameParameters& parameters() const { return parameters_; }
  const std::optional<Header>& header() const { return header_; }
  bool operator==(const ParameterDecoder&) const = default;

 private:
  /// An envelope at the resolution it was sent in, which time deltas count from.
  struct Transmitted {
    Header header;
    std::array<Indices, kParameterCount> indices{};
    std::array<bool, kParameterCount> in_synchrony{};  // these indices are the encoder's

    bool operator==(const Transmitted&) const = default;
  };

  Status resolve_frame(const Frame& frame);
  static Status resolve_envelope(const Frame& frame, int envelope, Transmitted& latest);
  void append_envelope(const Transmitted& transmitted, int end_slot);

  int slots_;
  std::optional<Header> header_;
  Transmitted latest_;
  FrameParameters parameters_;
};

}  // namespace sone::ps

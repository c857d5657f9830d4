// sbr_extension_data(), the payload of the fill element that follows an AAC element (ISO/IEC 14496-3, 4.4.2.8).
// Low-delay SBR has the same data, but with no extension_type and no length, and not in whole bytes.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "codec/sbr/delta_coding.h"
#include "codec/sbr/frequency_tables.h"
#include "codec/sbr/grid.h"
#include "codec/sbr/header.h"

namespace sone::sbr {

inline constexpr int kCrcBits = 10;

/// bs_invf_mode for each noise band, from 0 (no inverse filtering) to 3 (strong).
using InvfModes = std::array<uint8_t, kMaxNoiseBands>;

struct ChannelData {
  Grid grid;
  InvfModes invf_mode{};
  std::array<Deltas, kMaxEnvelopes> envelopes;
  std::array<Deltas, kMaxNoiseFloors> noise;
  uint64_t add_harmonic = 0;  ///< Bit i asks for a sinusoid in high-resolution band i.

  bool operator==(const ChannelData&) const = default;
};

struct Frame {
  bool has_crc = false;
  bool has_header = false;
  Header header;  ///< The one in force, whether or not this frame carries it.
  int channel_count = 1;
  /// The first channel holds the pair's level and the second its balance. Both have the first one's grid and invf_mode.
  bool coupling = false;
  std::array<ChannelData, 2> channels;
  std::vector<uint8_t> extended_data;  ///< Parametric stereo, if anything: see codec/ps/frame.h.

  bool is_balance(int channel) const { return coupling && channel == 1; }
  bool operator==(const Frame&) const = default;
};

/// The header's step, except that a FIXFIX frame with one envelope has its own.
AmpRes amp_res_of(const Header& header, const Grid& grid);

/// What AAC-ELD's configuration says of an element's payloads.
struct LowDelaySyntax {
  int time_slots = kMaxTimeSlots;
  Header first_header;
  bool has_crc = false;

  bool operator==(const LowDelaySyntax&) const = default;
};

/// Reads the successive payloads of one element, and keeps the header in force.
class FrameReader {
 public:
  /// `rate_hz` is twice the core's nominal rate.
  FrameReader(int rate_hz, int channel_count, bool ignore_crc = false,
              const std::optional<LowDelaySyntax>& low_delay = std::nullopt)
      : rate_hz_(rate_hz), channel_count_(channel_count), ignore_crc_(ignore_crc), low_delay_(low_delay) {}

  /// An ordinary payload starts with its extension_type, and is all that the reader has. False, with `frame`
  /// unspecified, until a header has come. A frame that fails leaves the header as it was.
  Result<bool> read(BitReader& reader, Frame& frame);
  Result<bool> read(std::span<const uint8_t> payload, Frame& frame) {
    BitReader reader(payload);
    return read(reader, frame);
  }

  const std::optional<Header>& header() const { return header_; }
  const FrequencyTables& tables() const { return tables_; }
  bool operator==(const FrameReader&) const = default;

 private:
  int rate_hz_;
  int channel_count_;
  bool ignore_crc_;
  std::optional<LowDelaySyntax> low_delay_;
  std::optional<Header> header_;
  FrequencyTables tables_;
};

/// It allocates only when it is made.
class FrameWriter {
 public:
  FrameWriter();

  /// The whole payload, which lasts until the next call. `tables` are those of the frame's header.
  std::span<const uint8_t> write(const Frame& frame, const FrequencyTables& tables);
  /// The last payload's length without the zeros that fill its last byte, which low-delay SBR leaves out.
  int bits() const { return static_cast<int>(writer_.position()); }

 private:
  BitWriter writer_;
  std::vector<uint8_t> payload_;
};

}  // namespace sone::sbr

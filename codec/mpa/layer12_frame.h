// A frame of Layer I or II as plain data, with its reader and writer (ISO/IEC 11172-3, 2.4.1.5 and 2.4.1.6).
//
// The layers differ little. Layer I has one part of twelve slots; Layer II has three, which may share scalefactors.
#pragma once

#include <cstdint>
#include <span>

#include "codec/bits/bit_writer.h"
#include "codec/mpa/header.h"
#include "codec/mpa/polyphase.h"
#include "codec/mpa/tables.h"
#include "sone/result.h"

namespace sone::mpa {

/// The slots that one scalefactor covers.
inline constexpr int kPartSlots = 12;
inline constexpr int kScalefactorBits = 6;
inline constexpr int kScfsiBits = 2;
/// The last legal index.
inline constexpr int kMaxScalefactor = 62;

/// Which of Layer II's three parts share a scalefactor (ISO/IEC 11172-3, 2.4.2.6).
enum class Scfsi : uint8_t { none, first_two, all, last_two };

/// Everything that is not transmitted is 0. From the bound up, both channels hold the same allocation and samples.
struct Layer12Frame {
  Header header;
  uint8_t allocation[2][kSubbands] = {};
  Scfsi scfsi[2][kSubbands] = {};
  uint8_t scalefactor[2][3][kSubbands] = {};              ///< [ch][part][sb], shared ones repeated.
  uint16_t sample[2][kMaxSlotsPerFrame][kSubbands] = {};  ///< [ch][slot][sb], 0 to steps - 1, not grouped.

  bool operator==(const Layer12Frame&) const = default;
};

/// What the header implies for the audio data.
struct SubbandLayout {
  explicit SubbandLayout(const Header& header);

  const AllocationChoices& choices(int sb) const { return *table->subbands[sb]; }
  const Quantiser& quantiser(int sb, int allocation) const { return kQuantisers[choices(sb).quantiser[allocation]]; }
  /// How many channels have an allocation and samples of their own in a subband.
  int coded_channels(int sb) const { return sb < bound ? channels : 1; }
  /// For all allocation fields.
  int allocation_bits() const;
  /// For the samples of one subband in one of the twelve granules: one sample in Layer I, three in Layer II.
  int granule_bits(const Quantiser& q) const { return q.grouping ? q.bits_per_codeword : parts * q.bits_per_codeword; }
  /// The same for the whole frame.
  int sample_bits(const Quantiser& q) const { return kPartSlots * granule_bits(q); }

  const AllocationTable* table;
  int channels;
  int parts;
  int sblimit;
  int bound;  ///< The first subband in intensity stereo, or sblimit.
};

inline constexpr auto kScalefactorValues = [] {
  constexpr double kCubeRootOfHalf = 0.79370052598409973738;
  std::array<float, 1 << kScalefactorBits> values{};
  double value = 2;
  for (float& entry : values) {
    entry = static_cast<float>(value);
    value *= kCubeRootOfHalf;
  }
  return values;
}();

/// 2^(1 - index / 3) (ISO/IEC 11172-3, Table B.1)
constexpr float scalefactor_value(int index) { return kScalefactorValues[index]; }

/// Whether a part's scalefactor is in the bitstream, rather than that of the part before.
constexpr bool is_transmitted(Scfsi scfsi, int part) {
  return part == 0 || scfsi == Scfsi::none || scfsi == (part == 1 ? Scfsi::last_two : Scfsi::first_two);
}

/// Copies the first channel's samples from the bound up to the second.
void share_intensity_samples(const SubbandLayout& layout, Layer12Frame& frame);

/// `bytes` is a whole frame, and `header` its header. Returns the whole bytes that follow the audio data.
Result<std::span<const uint8_t>> read_frame(std::span<const uint8_t> bytes, const Header& header, bool ignore_crc,
                                            Layer12Frame& frame);
/// Appends the frame and its ancillary data, filled up with zeros to `frame_bytes`, which they must fit. The writer
/// must be at a whole byte.
void write_frame(const Layer12Frame& frame, int frame_bytes, BitWriter& writer,
                 std::span<const uint8_t> ancillary_data = {});

}  // namespace sone::mpa

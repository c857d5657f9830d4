// Layer III from a frame's bytes to subband samples (ISO/IEC 11172-3, 2.4.3.4).
#pragma once

#include <array>
#include <optional>
#include <span>

#include "codec/mpa/layer3_frame.h"

namespace sone::mpa {

/// The recent frames' bytes of main data, which a later frame may point back to.
class BitReservoir {
 public:
  /// Adds one frame's, at most kMaxFrameBytes.
  void append(std::span<const uint8_t> bytes);
  /// From `main_data_begin` bytes before the latest frame's own to their end; nothing if those were never seen.
  std::optional<std::span<const uint8_t>> main_data(int main_data_begin) const;
  /// Notes that main_data() has been read up to its `bytes`. Returns what lies between it and the main data before.
  std::span<const uint8_t> mark_read(int main_data_begin, size_t bytes);
  void clear() { size_ = unread_ = 0; }

 private:
  static constexpr size_t kMaxReach = 511;

  std::array<uint8_t, kMaxReach + 2 * kMaxFrameBytes> bytes_{};
  size_t size_ = 0;
  size_t latest_ = 0;     // where the latest frame's own bytes start
  size_t unread_ = 0;     // how many bytes follow the last main data
  size_t gap_start_ = 0;  // where those started when the latest frame came
};

class Layer3Decoder {
 public:
  /// Fills `slots` for each channel, or fails and leaves them alone. Even a bad frame feeds the reservoir.
  Status decode(std::span<const uint8_t> bytes, const Header& header, bool ignore_crc,
                Slot (*slots)[kMaxSlotsPerFrame]);

  /// What lay before the main data of the frame that was decoded last.
  std::span<const uint8_t> ancillary_data() const { return ancillary_data_; }

  void clear_reservoir() { reservoir_.clear(); }
  void clear_overlap() { overlap_ = {}; }
  /// For a stream that turns from one channel to two.
  void duplicate_channel() { overlap_[1] = overlap_[0]; }

 private:
  void decode_granule(int gr, Slot (*slots)[kMaxSlotsPerFrame]);

  BitReservoir reservoir_;
  alignas(dsp::kVectorAlignment) std::array<std::array<Slot, kGranuleSlots>, 2> overlap_{};

  std::span<const uint8_t> ancillary_data_;
  Layer3Frame frame_;  // scratch
};

}  // namespace sone::mpa

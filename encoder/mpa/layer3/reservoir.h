// Lays coded frames out in the bitstream, where each one's main data may begin in the frames before (ISO/IEC
// 11172-3, 2.4.3.4.4).
//
// Segments are coded apart, so this is the one step that sees them in order. It also gives each frame of a variable
// bitrate the smallest size that holds it.
#pragma once

#include <cstdint>
#include <vector>

#include "codec/mpa/layer3_frame.h"
#include "encoder/chain/packet_queue.h"
#include "encoder/mpa/layer3/stream_plan.h"

namespace sone::mpa::layer3 {

/// Turns a frame into a packet for Reservoir::add().
class LooseFrameWriter {
 public:
  LooseFrameWriter() { writer_.reserve(kMaxFrameBytes); }

  /// Its bytes last until the next call.
  Packet write(Layer3Frame& frame, std::span<const uint8_t> ancillary_data = {});

 private:
  BitWriter writer_;
};

class Reservoir {
 public:
  explicit Reservoir(const StreamPlan& plan);

  /// Passes on the frames that no later one can reach into.
  void add(std::span<const uint8_t> loose_frame, PacketQueue& finished);
  /// Passes on all frames. The next one's main data begins in itself.
  void flush(PacketQueue& finished);

 private:
  struct OpenFrame {
    int bytes;
    int reservoir_bytes;  // after it
    bool is_join_point;
  };

  int main_data_begin(int frame_bytes) const;
  /// Sets bitrate_index and padding_bit, and returns the frame's size.
  int choose_size(Header& header, int main_data_bytes) const;
  /// Writes main data from `begin` bytes before the newest frame's own space on, stepping over side information.
  void place(std::span<const uint8_t> main_data, int begin);
  /// How much of the free space the next frame could reach at best.
  int reachable_bytes(int frame_bytes) const;
  void finish_oldest(PacketQueue& finished);

  const StreamPlan& plan_;
  int side_bytes_;  // with the header
  int64_t frame_index_ = 0;
  std::vector<OpenFrame> open_frames_;
  std::vector<uint8_t> open_bytes_;
  int open_space_ = 0;  // for main data in the open frames
  int free_bytes_ = 0;  // at the end of that
  BitWriter side_writer_;
};

}  // namespace sone::mpa::layer3

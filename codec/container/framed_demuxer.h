#pragma once

#include <cstdint>
#include <vector>

#include "codec/container/demuxer.h"
#include "codec/container/frame_sync.h"

namespace sone::container {

/// What the readers of MPEG audio, ADTS and LOAS share: finding frames, and accounting for the gaps between them.
class FramedDemuxer : public Demuxer {
 public:
  /// The sync has found its first frame.
  explicit FramedDemuxer(const FrameSync& sync) : sync_(sync) {}

  Container container() const final { return *sync_.container(); }
  Result<Item> next() final;

 protected:
  /// Calls add_frame() for each coded frame in a transport frame. If that is `unsupported` before any frame has been
  /// added, so is the stream; other errors cost only what is left of this one.
  virtual Status unpack(Bytes transport_frame) = 0;
  void add_frame(Bytes bytes, std::optional<BlockCrc> crc = std::nullopt);
  /// Added and lost ones.
  int64_t frame_count() const { return frame_count_; }

  // The latest that unpack() has seen.
  int samples_per_frame_ = 0;
  int frames_per_transport_frame_ = 1;
  SharedAacConfig aac_;

 private:
  struct Queued {
    Item item;
    size_t first_byte;  // in bytes_
    size_t byte_count;
  };

  Status refill();
  Status read_frame(Bytes transport_frame);
  void account_for_gap(const FrameSync::Found& found);
  void account_for_end();
  Item& add(Item::Kind kind, std::string cause = {});

  FrameSync sync_;
  uint64_t offset_ = 0;  // of the items being added
  std::vector<Queued> queue_;
  size_t next_in_queue_ = 0;
  ByteWriter bytes_;
  int64_t frame_count_ = 0;
  int64_t suspect_until_ = 0;  // a count of frames

  double mean_bytes_ = 0;  // of recent transport frames
  int steady_frames_ = 0;  // how many in a row were that size, padding aside
  bool was_cut_off_ = false;
};

}  // namespace sone::container

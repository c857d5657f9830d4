#include "codec/container/framed_demuxer.h"

#include <cmath>

#include "codec/status.h"

namespace sone::container {
namespace {

using Found = FrameSync::Found;

/// Frames of a constant bitrate differ by one slot of padding at most.
constexpr double kPaddingBytes = 4;
constexpr int kFramesToBeSteady = 4;
/// The weight of each frame in the mean size.
constexpr double kMeanWeight = 0.125;
/// A longer gap is taken to be foreign data, and not audio that was overwritten.
constexpr int kMostFramesInGap = 100;
/// Foreign bytes in a frame reach the next ones through the overlap of its window and through Layer III's reservoir.
constexpr int kFramesInReachOfDamage = 5;

}  // namespace

Result<Item> FramedDemuxer::next() {
  while (next_in_queue_ == queue_.size()) SONE_TRY(refill());
  Queued& queued = queue_[next_in_queue_++];
  queued.item.bytes = bytes_.bytes().subspan(queued.first_byte, queued.byte_count);
  return std::move(queued.item);
}

Status FramedDemuxer::refill() {
  queue_.clear();
  next_in_queue_ = 0;
  bytes_.clear();
  const std::optional<Found> found = sync_.find();
  if (!found) {
    add(Item::Kind::pending);
    return {};
  }
  if (found->junk_bytes > 0) account_for_gap(*found);
  if (found->ends_oddly || found->junk_bytes > 0 || found->kind == Found::Kind::cut_frame)
    suspect_until_ = frame_count_ + kFramesInReachOfDamage;
  offset_ = found->offset;
  const Bytes transport_frame = sync_.take(*found);
  switch (found->kind) {
    case Found::Kind::frame:
      return read_frame(transport_frame);
    case Found::Kind::cut_frame:
      for (int i = 0; i < frames_per_transport_frame_ && frame_count_ > 0; ++i) {
        add(Item::Kind::lost_frame, "the frame is cut short by the next");
      }
      break;
    case Found::Kind::cut_off:
      was_cut_off_ = true;
      add(Item::Kind::cut_off, "the stream ends inside a frame");
      break;
    case Found::Kind::end:
      account_for_end();
      break;
  }
  return {};
}

Status FramedDemuxer::read_frame(Bytes transport_frame) {
  const auto size = static_cast<double>(transport_frame.size());
  steady_frames_ = std::abs(size - mean_bytes_) <= kPaddingBytes ? steady_frames_ + 1 : 0;
  steady_frames_ = std::min(steady_frames_, kFramesToBeSteady);
  mean_bytes_ += (size - mean_bytes_) * (frame_count_ == 0 ? 1 : kMeanWeight);

  const int64_t first = frame_count_;
  const Status unpacked = unpack(transport_frame);
  if (unpacked) return {};
  if (frame_count_ == 0 && unpacked.error().code == ErrorCode::unsupported) return unpacked.error();
  if (samples_per_frame_ == 0) {
    add(Item::Kind::junk, unpacked.error().message).junk_bytes = transport_frame.size();
    return {};
  }
  while (frame_count_ < first + frames_per_transport_frame_) add(Item::Kind::lost_frame, unpacked.error().message);
  return {};
}

/// Junk that has replaced frames must be concealed at their length, or all later audio would come early. At a constant
/// bitrate its size tells whether it replaced frames or was inserted; otherwise it is taken to have replaced as many as
/// would fit.
void FramedDemuxer::account_for_gap(const Found& found) {
  offset_ = found.junk_offset;
  add(Item::Kind::junk, std::to_string(found.junk_bytes) + " bytes belong to no frame").junk_bytes = found.junk_bytes;
  if (found.kind == Found::Kind::end || !found.continues || frame_count_ == 0) return;
  const auto gap = static_cast<double>(found.junk_bytes);
  const double frames = std::round(gap / mean_bytes_);
  const bool was_inserted =
      steady_frames_ == kFramesToBeSteady && std::abs(gap - frames * mean_bytes_) > kPaddingBytes + frames / 2;
  if (was_inserted || frames > kMostFramesInGap) return;
  for (int i = 0; i < frames * frames_per_transport_frame_; ++i) {
    add(Item::Kind::lost_frame, "the frame's header is damaged");
  }
}

void FramedDemuxer::account_for_end() {
  const int64_t present = frame_count_ - trim_.first_frame;
  // Some encoders include the info frame itself in its count of frames.
  if (trim_.frames && present + 1 < *trim_.frames && !std::exchange(was_cut_off_, true)) {
    add(Item::Kind::cut_off,
        "the stream ends after " + std::to_string(present) + " of its " + std::to_string(*trim_.frames) + " frames");
  }
  add(Item::Kind::end);
}

Item& FramedDemuxer::add(Item::Kind kind, std::string cause) {
  queue_.push_back({Item(kind, offset_, std::move(cause)), bytes_.size(), 0});
  Item& item = queue_.back().item;
  if (item.takes_time()) {
    item.samples = samples_per_frame_;
    item.aac = aac_;
    item.is_suspect = frame_count_++ < suspect_until_;
  }
  return item;
}

void FramedDemuxer::add_frame(Bytes bytes, std::optional<BlockCrc> crc) {
  add(Item::Kind::frame).crc = crc;
  queue_.back().byte_count = bytes.size();
  bytes_.append(bytes);
}

}  // namespace sone::container

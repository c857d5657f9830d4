#include "encoder/mpa/layer3/reservoir.h"

#include <algorithm>
#include <cassert>
#include <cstring>

namespace sone::mpa::layer3 {
namespace {

/// A loose frame is its main data and ancillary data, followed by this, as it lies in memory.
struct Trailer {
  Header header;
  SideInfo side;
};

}  // namespace

Packet LooseFrameWriter::write(Layer3Frame& frame, std::span<const uint8_t> ancillary_data) {
  writer_.clear();
  write_main_data(frame, writer_);
  writer_.align();
  writer_.write_bytes(ancillary_data);
  const Trailer trailer{frame.header, frame.side};
  writer_.write_bytes({reinterpret_cast<const uint8_t*>(&trailer), sizeof trailer});
  return {writer_.bytes(), std::nullopt};
}

Reservoir::Reservoir(const StreamPlan& plan) : plan_(plan), side_bytes_(plan.header.main_data_offset()) {
  open_frames_.reserve(kLiveReservoirFrames + 1);
  open_bytes_.reserve(size_t{kLiveReservoirFrames + 1} * kMaxFrameBytes);
  side_writer_.reserve(side_bytes_);
}

int Reservoir::main_data_begin(int frame_bytes) const {
  return std::min(free_bytes_, plan_.max_main_data_begin(frame_bytes));
}

int Reservoir::choose_size(Header& header, int main_data_bytes) const {
  if (plan_.is_constant()) {
    header.padding_bit = needs_padding(header, plan_.config.bitrate_bps, frame_index_);
    return header.frame_bytes_at(plan_.config.bitrate_bps);
  }
  for (const int index : usable_bitrate_indices(plan_.header, plan_.config)) {
    header.bitrate_index = index;
    if (main_data_begin(header.frame_bytes()) + header.frame_bytes() - side_bytes_ >= main_data_bytes) break;
  }
  return header.frame_bytes();
}

int Reservoir::reachable_bytes(int frame_bytes) const {
  const int least_frame_bytes = plan_.is_constant() ? plan_.header.frame_bytes_at(plan_.config.bitrate_bps) : 0;
  static_assert(kLiveReservoirFrames == 1, "the newest frame's own space is all that a live stream keeps");
  return std::min(main_data_begin(least_frame_bytes), plan_.config.live ? frame_bytes - side_bytes_ : free_bytes_);
}

void Reservoir::place(std::span<const uint8_t> main_data, int begin) {
  int skip = open_space_ - (open_frames_.back().bytes - side_bytes_) - begin;
  uint8_t* frame = open_bytes_.data();
  for (const OpenFrame& open : open_frames_) {
    const int skipped = std::min(skip, open.bytes - side_bytes_);
    const size_t count = std::min<size_t>(main_data.size(), open.bytes - side_bytes_ - skipped);
    std::copy_n(main_data.begin(), count, frame + side_bytes_ + skipped);
    main_data = main_data.subspan(count);
    skip -= skipped;
    frame += open.bytes;
  }
  assert(main_data.empty());
}

void Reservoir::add(std::span<const uint8_t> loose_frame, PacketQueue& finished) {
  const std::span<const uint8_t> main_data = loose_frame.first(loose_frame.size() - sizeof(Trailer));
  Trailer frame;
  std::memcpy(&frame, &loose_frame[main_data.size()], sizeof frame);
  const int bytes = choose_size(frame.header, static_cast<int>(main_data.size()));
  frame.side.main_data_begin = main_data_begin(bytes);
  free_bytes_ = frame.side.main_data_begin + bytes - side_bytes_ - static_cast<int>(main_data.size());
  ++frame_index_;

  side_writer_.clear();
  write_side_info(frame.header, frame.side, side_writer_);
  open_bytes_.resize(open_bytes_.size() + bytes);
  std::ranges::copy(side_writer_.bytes(), open_bytes_.end() - bytes);
  free_bytes_ = reachable_bytes(bytes);
  open_frames_.push_back({bytes, main_data_begin(bytes), frame.side.main_data_begin == 0});
  open_space_ += bytes - side_bytes_;
  place(main_data, frame.side.main_data_begin);

  while (!open_frames_.empty() && open_space_ - (open_frames_.front().bytes - side_bytes_) >= free_bytes_)
    finish_oldest(finished);
}

void Reservoir::finish_oldest(PacketQueue& finished) {
  const OpenFrame frame = open_frames_.front();
  finished.push({std::span(open_bytes_).first(frame.bytes),
                 plan_.is_constant() ? std::optional(8 * frame.reservoir_bytes) : std::nullopt, frame.is_join_point});
  open_bytes_.erase(open_bytes_.begin(), open_bytes_.begin() + frame.bytes);
  open_frames_.erase(open_frames_.begin());
  open_space_ -= frame.bytes - side_bytes_;
}

void Reservoir::flush(PacketQueue& finished) {
  while (!open_frames_.empty()) finish_oldest(finished);
  free_bytes_ = 0;
}

}  // namespace sone::mpa::layer3

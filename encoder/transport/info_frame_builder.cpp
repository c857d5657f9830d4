#include "encoder/transport/info_frame_builder.h"

#include <algorithm>

namespace sone::transport {
namespace {

using namespace container;
using Method = InfoFrameFields::Method;

/// Frame offsets kept for the seek table; four for each of its points at least.
constexpr size_t kMostOffsets = 1024;

}  // namespace

InfoFrameBuilder::InfoFrameBuilder(const EncoderConfig& config, const EncoderInfo& info) {
  if (config.rate_mode == RateMode::quality) {
    fields_.method = Method::quality;
    fields_.quality = static_cast<int>(10 * config.quality);
  } else {
    fields_.method = config.rate_mode == RateMode::constant ? Method::constant : Method::average;
    fields_.bitrate_bps = config.bitrate_bps;
  }
  fields_.bandwidth_hz = info.bandwidth_hz;
  fields_.delay = std::max(0, info.delay_samples - kLayer3DecoderDelay);
  frame_.reserve(mpa::kMaxFrameBytes);
  offsets_.reserve(kMostOffsets);
}

void InfoFrameBuilder::add(Bytes frame) {
  const mpa::Header header = mpa::parse_header(frame).value_or(mpa::Header());
  const size_t unpadded_bytes = frame.size() - (header.padding_bit ? 1 : 0);
  if (frames_ == 0) choose_header(header, first_unpadded_bytes_ = unpadded_bytes);
  if (fields_.method == Method::constant && unpadded_bytes != first_unpadded_bytes_) {
    // The bitrate has been changed on the way, and a player must not work out times from it.
    fields_.method = Method::unknown;
    fields_.bitrate_bps = 0;
  }
  note_offset();
  ++frames_;
  audio_bytes_ += frame.size();
  audio_crc_ = lame_crc(audio_crc_, frame);
}

void InfoFrameBuilder::set_level(std::optional<float> gain_db, std::optional<float> peak) {
  fields_.track_gain_db = gain_db;
  fields_.peak = peak;
}

/// The stream's own header if the bitrate is constant and has the room, or else the lowest bitrate that has.
void InfoFrameBuilder::choose_header(const mpa::Header& first, size_t unpadded_bytes) {
  const int needed = least_info_frame_bytes(first);
  const bool is_constant = fields_.method == Method::constant;
  mpa::Header& header = fields_.header = first;
  header.has_crc = false;
  header.padding_bit = false;
  header.mode_extension = 0;
  if (header.is_free_format()) {
    fields_.frame_bytes = unpadded_bytes >= static_cast<size_t>(needed) ? unpadded_bytes : 0;
  } else {
    if (is_constant) fields_.bitrate_bps = first.bitrate_bps();
    if (!is_constant) header.bitrate_index = 1;
    while (header.frame_bytes() < needed) ++header.bitrate_index;
    fields_.frame_bytes = header.frame_bytes();
  }
}

void InfoFrameBuilder::note_offset() {
  if (frames_ % stride_ == 0 && offsets_.size() == kMostOffsets) {
    for (size_t i = 0; i < kMostOffsets / 2; ++i) offsets_[i] = offsets_[2 * i];
    offsets_.resize(kMostOffsets / 2);
    stride_ *= 2;
  }
  if (frames_ % stride_ == 0) offsets_.push_back(audio_bytes_);
}

InfoFrameFields::Totals InfoFrameBuilder::totals(int64_t input_samples) const {
  InfoFrameFields::Totals totals{
      .frames = frames_,
      .bytes = fields_.frame_bytes + audio_bytes_,
      .padding = frames_ * fields_.header.samples_per_frame() - fields_.delay - input_samples,
      .audio_crc = audio_crc_};
  const int64_t points = std::ssize(totals.seek_table);
  for (int64_t point = 1; point < points; ++point) {
    const uint64_t offset = fields_.frame_bytes + offsets_[frames_ * point / points / stride_];
    totals.seek_table[point] = static_cast<uint8_t>(256 * offset / totals.bytes);
  }
  return totals;
}

Bytes InfoFrameBuilder::build(std::optional<int64_t> input_samples) {
  if (fields_.frame_bytes == 0) return {};
  fields_.totals = input_samples ? std::optional(totals(*input_samples)) : std::nullopt;
  write_info_frame(frame_, fields_);
  return frame_.bytes();
}

}  // namespace sone::transport

#include "bindings/lame/frame_finder.h"

#include <algorithm>

#include "bindings/lame/id3.h"
#include "bindings/lame/rates.h"

namespace sone::lame {
namespace {

/// From the side information of mono MPEG-2 to 640 kbit/s at 32 kHz.
constexpr size_t kLeastFreeFormatBytes = 13;
constexpr size_t kMostFreeFormatBytes = 2881;

bool begins_like(std::span<const uint8_t> bytes, const MpaFrameInfo& frame) {
  const std::optional<MpaFrameInfo> next = inspect_mpa_frame(bytes.first(kHeaderBytes));
  return next && next->codec == frame.codec && next->format == frame.format && (next->bytes == 0) == (frame.bytes == 0);
}

/// A free-format frame reaches up to the next header. Results are as those of FrameFinder::frame_size().
std::optional<size_t> measure_free_format(std::span<const uint8_t> bytes, const MpaFrameInfo& frame) {
  for (size_t size = kLeastFreeFormatBytes; size <= kMostFreeFormatBytes; ++size) {
    if (size + kHeaderBytes > bytes.size()) return std::nullopt;
    if (begins_like(bytes.subspan(size), frame)) return size;
  }
  return 0;
}

}  // namespace

void FrameFinder::write(std::span<const uint8_t> bytes) {
  if (bytes.empty()) return;
  const size_t used = std::min(position_, bytes_.size());
  bytes_.erase(bytes_.begin(), bytes_.begin() + static_cast<ptrdiff_t>(used));
  position_ -= used;
  bytes_.insert(bytes_.end(), bytes.begin(), bytes.end());
}

std::optional<size_t> FrameFinder::frame_size(std::span<const uint8_t> bytes) const {
  const std::optional<MpaFrameInfo> frame = inspect_mpa_frame(bytes.first(kHeaderBytes));
  if (!frame) return 0;
  if (frame->bytes == 0 && (follows_junk_ || free_format_bytes_ == 0)) return measure_free_format(bytes, *frame);
  const size_t size = frame->bytes == 0 ? free_format_bytes_ + frame->padding_bytes : frame->bytes;
  if (bytes.size() < size + (follows_junk_ ? kHeaderBytes : 0)) return std::nullopt;
  return !follows_junk_ || begins_like(bytes.subspan(size), *frame) ? size : 0;
}

std::optional<FrameFinder::Frame> FrameFinder::peek() {
  while (position_ + kId3v2HeaderBytes <= bytes_.size()) {
    const std::span<const uint8_t> rest = std::span(bytes_).subspan(position_);
    if (const size_t tag_bytes = id3v2_bytes(rest.first<kId3v2HeaderBytes>()); tag_bytes > 0) {
      position_ += tag_bytes;
      continue;
    }
    const std::optional<size_t> size = frame_size(rest);
    if (!size) break;
    if (*size > 0) return Frame{*inspect_mpa_frame(rest.first(*size)), rest.first(*size)};
    ++position_;
    follows_junk_ = true;
  }
  return std::nullopt;
}

void FrameFinder::consume(const Frame& frame) {
  position_ += frame.bytes.size();
  follows_junk_ = false;
  free_format_bytes_ = frame.info.bytes == 0 ? frame.bytes.size() - frame.info.padding_bytes : 0;
}

}  // namespace sone::lame

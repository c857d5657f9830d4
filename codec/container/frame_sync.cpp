#include "codec/container/frame_sync.h"

#include <algorithm>

#include "codec/container/adts.h"
#include "codec/container/limits.h"
#include "codec/container/loas.h"
#include "codec/mpa/header.h"

namespace sone::container {
namespace {

/// Enough for any of the three headers.
constexpr size_t kHeaderWindow = kAdtsHeaderBytes;
/// A stream is believed after this many headers in a row, which random data has less than once in a terabyte. Fewer
/// will do where a stream is expected to start.
constexpr int kHeadersInJunk = 4;
constexpr int kHeadersWhereExpected = 2;
/// The matching headers that are tried as the end of a free-format frame; all but one lie in its data.
constexpr int kFreeFormatTries = 3;
/// 8 kbit/s at 48 kHz in Layer III.
constexpr size_t kMinFreeFormatBytes = 24;
constexpr size_t kScanBytes = 256;

constexpr bool may_start_frame(uint8_t byte) { return byte == 0xFF || byte == kLoasFirstByte; }
constexpr bool may_start_anything(uint8_t byte) { return may_start_frame(byte) || may_start_tag(byte); }

/// The next place that repeats the version, layer, bitrate and rate of the MPEG audio header in front, or else the end.
/// The protection bit may differ, as between an Info frame and the audio.
size_t find_like_header(Bytes window, size_t from) {
  for (size_t i = from; i + 1 < window.size(); ++i) {
    if (window[i] != window[0] || (window[i + 1] ^ window[1]) >> 1 != 0) continue;
    if (i + 2 == window.size() || (window[i + 2] ^ window[2]) >> 2 == 0) return i;
  }
  return window.size();
}

}  // namespace

FrameSync::FrameSync(Input& input, uint64_t start, uint64_t end, bool follows_tag)
    : input_(&input), position_(start), end_(end), follows_tag_(follows_tag) {}

std::optional<Container> FrameSync::container() const {
  return pattern_ ? std::optional(pattern_->container) : std::nullopt;
}

std::optional<FrameSync::Candidate> FrameSync::parse(Bytes header) {
  if (header.empty() || !may_start_frame(header[0])) return std::nullopt;
  if (const auto mpa = mpa::parse_header(header)) {
    const uint32_t fixed = (mpa->rate_index() * 4 + mpa->layer) * 2 + (mpa->is_free_format() ? 1 : 0);
    return Candidate{{Container::mpa, fixed},
                     static_cast<size_t>(mpa->is_free_format() ? 0 : mpa->frame_bytes()),
                     static_cast<size_t>(mpa->padding_bit ? mpa->slot_bytes() : 0)};
  }
  if (const auto adts = parse_adts_header(header)) {
    return Candidate{{Container::adts, adts->fixed_bits()}, static_cast<size_t>(adts->frame_length), 0};
  }
  if (const size_t bytes = loas_frame_bytes(header)) return Candidate{{Container::latm, 0}, bytes, 0};
  return std::nullopt;
}

Bytes FrameSync::at(uint64_t offset, size_t count) {
  return offset < end_ ? input_->at(offset, std::min<uint64_t>(count, end_ - offset)) : Bytes();
}

bool FrameSync::ends_at(uint64_t offset) { return at(offset - 1, 2).size() == 1; }

Tag FrameSync::tag_at(uint64_t offset, bool is_expected) {
  const Bytes first = at(offset, 1);
  if (first.empty() || !may_start_tag(first[0])) return {};
  const Tag tag = find_tag(*input_, offset);
  if (!tag.is_weak || is_expected) return tag;
  const uint64_t next = offset + tag.bytes;
  return ends_at(next) || id3v2_bytes(at(next, kId3v1Bytes)) > 0 ? tag : Tag();
}

size_t FrameSync::frame_bytes(uint64_t offset, const Pattern& pattern) {
  const auto frame = parse(at(offset, kHeaderWindow));
  if (!frame || frame->pattern.container != pattern.container || frame->pattern.fixed_bits != pattern.fixed_bits) {
    return 0;
  }
  return frame->bytes > 0 ? frame->bytes : pattern.free_format_bytes + frame->padding;
}

bool FrameSync::is_confirmed(uint64_t offset, const Pattern& pattern, bool is_expected) {
  // Free format and LOAS need more headers in a row, since theirs have fewer fields to check.
  const bool is_weak = pattern.free_format_bytes > 0 || pattern.container == Container::latm;
  const int needed = (is_expected ? kHeadersWhereExpected : kHeadersInJunk) + (is_weak ? 1 : 0);
  for (int headers = 0; headers < needed; ++headers) {
    const size_t bytes = frame_bytes(offset, pattern);
    if (bytes == 0) {
      // A stream with fewer frames is accepted if nothing else suggests that they are chance.
      const bool ends_cleanly = ends_at(offset) || tag_at(offset, true).bytes > 0;
      if (ends_cleanly) return headers >= (is_expected ? 1 : 2);
      return at(offset, kHeaderWindow).size() < kHeaderWindow && headers >= needed - 1;
    }
    offset += bytes;
  }
  return true;
}

std::optional<FrameSync::Pattern> FrameSync::confirmed_pattern(uint64_t offset, bool is_expected) {
  const auto first = parse(at(offset, kHeaderWindow));
  if (!first || (pattern_ && first->pattern.container != pattern_->container)) return std::nullopt;
  if (first->bytes == 0) return measure_free_format(offset, *first, is_expected);
  return is_confirmed(offset, first->pattern, is_expected) ? std::optional(first->pattern) : std::nullopt;
}

/// Only the distance to the next header tells the size of a free-format frame (ISO/IEC 11172-3, 2.4.2.3).
std::optional<FrameSync::Pattern> FrameSync::measure_free_format(uint64_t offset, Candidate first, bool is_expected) {
  constexpr size_t kReach = mpa::kMaxFrameBytes + mpa::kHeaderBytes;
  size_t distance = kMinFreeFormatBytes;
  for (int tries = 0; tries < kFreeFormatTries; ++tries, ++distance) {
    const Bytes window = at(offset, kReach);
    distance = find_like_header(window, distance);
    if (distance > mpa::kMaxFrameBytes || distance < kMinFreeFormatBytes) break;
    const bool is_last_try = distance == window.size();
    first.pattern.free_format_bytes = distance - first.padding;
    if (is_confirmed(offset, first.pattern, is_expected)) return first.pattern;
    if (is_last_try) break;
  }
  return std::nullopt;
}

/// A frame that nothing sensible follows may have lost its end.
FrameSync::Found FrameSync::examine_frame(const Pattern& pattern) {
  const size_t bytes = frame_bytes(position_, pattern);
  const uint64_t next = position_ + bytes;
  if (frame_bytes(next, pattern) > 0 || ends_at(next) || tag_at(next, true).bytes > 0) {
    return found_here(Found::Kind::frame, bytes);
  }
  const size_t present = at(position_, bytes).size();
  for (size_t inside = 1; inside < present && !input_->interrupted(); ++inside) {
    if (confirmed_pattern(position_ + inside, false)) return found_here(Found::Kind::cut_frame, inside);
    if (tag_at(position_ + inside, false).bytes > 0) return found_here(Found::Kind::cut_off, inside);
  }
  Found found = found_here(present < bytes ? Found::Kind::cut_off : Found::Kind::frame, present);
  found.ends_oddly = true;
  return found;
}

FrameSync::Found FrameSync::found_here(Found::Kind kind, size_t bytes) const {
  return {kind, position_, bytes, junk_offset_, junk_bytes_, continues_};
}

void FrameSync::skip_tag(const Tag& tag) {
  junk_bytes_ -= std::min(junk_bytes_, tag.bytes_before);
  position_ += tag.bytes;
  follows_tag_ = true;
  in_junk_ = false;
  continues_ = false;
}

void FrameSync::skip_junk() {
  const Bytes bytes = at(position_, kScanBytes);
  if (input_->interrupted() || bytes.empty()) return;
  if (follows_tag_ && bytes[0] == 0) {  // padding that the tag's size leaves out
    position_ += std::ranges::find_if(bytes, [](uint8_t byte) { return byte != 0; }) - bytes.begin();
    return;
  }
  const size_t count = std::find_if(bytes.begin() + 1, bytes.end(), may_start_anything) - bytes.begin();
  if (junk_bytes_ == 0) junk_offset_ = position_;
  junk_bytes_ += count;
  position_ += count;
  follows_tag_ = false;
  in_junk_ = true;
}

std::optional<FrameSync::Found> FrameSync::find() {
  while (!input_->interrupted() && (pattern_ || junk_bytes_ <= limits::kLeadingJunkBytes)) {
    input_->release(position_);
    const bool is_in_step = pattern_ && !in_junk_ && frame_bytes(position_, *pattern_) > 0;
    const std::optional<Pattern> pattern = is_in_step ? pattern_ : confirmed_pattern(position_, !in_junk_);
    if (pattern) {
      Found found = examine_frame(*pattern);
      if (input_->interrupted()) break;
      found.continues = continues_ = continues_ && pattern->fixed_bits == pattern_->fixed_bits;
      pattern_ = pattern;
      in_junk_ = false;
      return found;
    }
    const bool has_ended = at(position_, 1).empty();
    const Tag tag = tag_at(position_, !in_junk_);
    if (input_->interrupted()) break;
    if (has_ended) return found_here(Found::Kind::end, 0);
    tag.bytes > 0 ? skip_tag(tag) : skip_junk();
  }
  return std::nullopt;
}

Bytes FrameSync::take(const Found& found) {
  position_ = found.offset + found.bytes;
  junk_bytes_ = 0;
  follows_tag_ = false;
  continues_ = pattern_.has_value();
  return at(found.offset, found.bytes);
}

}  // namespace sone::container

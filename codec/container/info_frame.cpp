#include "codec/container/info_frame.h"

#include <algorithm>
#include <array>
#include <utility>

namespace sone::container {
namespace {

constexpr uint32_t kHasFrames = 1;
constexpr uint32_t kHasBytes = 2;
constexpr uint32_t kHasSeekTable = 4;
constexpr uint32_t kHasQuality = 8;
constexpr int kSeekPoints = 100;
constexpr int kXingBytes = 20 + kSeekPoints;
constexpr int kLameBytes = 36;
constexpr int kLameDelayOffset = 21;
constexpr int kMaxDelay = 0xFFF;
constexpr int kVbriOffset = 36;
/// FFmpeg applies the delay and padding only under a name that begins like this.
constexpr std::string_view kEncoderName = "LAME sone";
/// Frame offsets kept for the seek table; four for each of its points at least.
constexpr size_t kMostOffsets = 1024;

/// CRC-16/ARC, which takes the least significant bit first, unlike the check in frame headers.
uint16_t lame_crc(uint16_t crc, Bytes bytes) {
  static constexpr auto kTable = [] {
    std::array<uint16_t, 256> table{};
    for (unsigned byte = 0; byte < table.size(); ++byte) {
      unsigned value = byte;
      for (int bit = 0; bit < 8; ++bit) value = (value >> 1) ^ (value & 1) * 0xA001;
      table[byte] = static_cast<uint16_t>(value);
    }
    return table;
  }();
  for (const uint8_t byte : bytes) crc = (crc >> 8) ^ kTable[(crc ^ byte) & 0xFF];
  return crc;
}

int xing_offset(const mpa::Header& header) { return mpa::kHeaderBytes + header.side_info_bytes(); }

/// Any encoder's name will do. Early writers put other text here, which shows as an unknown revision.
std::optional<InfoFrame::Gapless> parse_lame(Bytes lame) {
  const auto is_printable = [](uint8_t letter) { return letter >= ' ' && letter <= '~'; };
  if (lame.size() < kLameBytes || !std::ranges::all_of(lame.first(4), is_printable) || lame[9] >> 4 > 1) {
    return std::nullopt;
  }
  const auto both = static_cast<int>(big_endian(lame, kLameDelayOffset, 3));
  return InfoFrame::Gapless{both >> 12, both & kMaxDelay};
}

/// 0 is a writer's placeholder.
std::optional<uint32_t> read_count(Bytes bytes, size_t offset) {
  const auto count = static_cast<uint32_t>(big_endian(bytes, offset, 4));
  return count > 0 ? std::optional(count) : std::nullopt;
}

InfoFrame parse_xing(Bytes xing) {
  const uint64_t flags = big_endian(xing, 4, 4);
  size_t at = 8;
  InfoFrame info;
  if ((flags & kHasFrames) != 0) info.frames = read_count(xing, std::exchange(at, at + 4));
  if ((flags & kHasBytes) != 0) info.bytes = read_count(xing, std::exchange(at, at + 4));
  if ((flags & kHasSeekTable) != 0) at += kSeekPoints;
  if ((flags & kHasQuality) != 0) at += 4;
  info.gapless = parse_lame(after(xing, at));
  return info;
}

int lame_method(RateMode mode) { return mode == RateMode::constant ? 1 : mode == RateMode::average ? 2 : 4; }

int lame_stereo_mode(mpa::Mode mode) {
  constexpr int kByMode[] = {1, 3, 2, 0};
  return kByMode[static_cast<int>(mode)];
}

}  // namespace

std::optional<InfoFrame> parse_info_frame(const mpa::Header& header, Bytes frame) {
  if (header.layer != 3) return std::nullopt;
  // Writers disagree on whether a CRC moves the tag.
  for (const int offset : {xing_offset(header), header.main_data_offset()}) {
    if (has_text(frame, offset, "Xing") || has_text(frame, offset, "Info")) return parse_xing(frame.subspan(offset));
  }
  if (!has_text(frame, kVbriOffset, "VBRI")) return std::nullopt;
  return InfoFrame{read_count(frame, kVbriOffset + 14), read_count(frame, kVbriOffset + 10), std::nullopt};
}

void InfoFrameBuilder::add(Bytes frame) {
  if (frames_ == 0) choose_header(frame);
  if (frames_ % stride_ == 0 && offsets_.size() == kMostOffsets) {
    for (size_t i = 0; i < kMostOffsets / 2; ++i) offsets_[i] = offsets_[2 * i];
    offsets_.resize(kMostOffsets / 2);
    stride_ *= 2;
  }
  if (frames_ % stride_ == 0) offsets_.push_back(audio_bytes_);
  ++frames_;
  audio_bytes_ += frame.size();
  audio_crc_ = lame_crc(audio_crc_, frame);
}

/// The stream's own header if the bitrate is constant and has the room, or else the lowest bitrate that has.
void InfoFrameBuilder::choose_header(Bytes first_frame) {
  header_ = mpa::parse_header(first_frame).value_or(mpa::Header());
  const size_t unpadded = first_frame.size() - (header_.padding_bit ? 1 : 0);
  const int needed = xing_offset(header_) + kXingBytes + kLameBytes;
  header_.has_crc = false;
  header_.padding_bit = false;
  header_.mode_extension = 0;
  if (header_.is_free_format()) {
    size_ = unpadded >= static_cast<size_t>(needed) ? unpadded : 0;
    return;
  }
  if (config_.rate_mode != RateMode::constant) header_.bitrate_index = 1;
  while (header_.frame_bytes() < needed) ++header_.bitrate_index;
  size_ = header_.frame_bytes();
}

std::vector<uint8_t> InfoFrameBuilder::build(std::optional<int64_t> input_samples) const {
  if (size_ == 0) return {};
  ByteWriter writer;
  writer.append(mpa::header_bytes(header_));
  writer.zeros(header_.side_info_bytes());
  write_xing(writer, input_samples.has_value());
  write_lame(writer, input_samples);
  writer.number(lame_crc(0, writer.bytes()), 2);
  writer.zeros(size_ - writer.size());
  return {writer.bytes().begin(), writer.bytes().end()};
}

void InfoFrameBuilder::write_xing(ByteWriter& writer, bool is_complete) const {
  // A tag frame of another bitrate makes even a constant stream a variable one.
  const bool is_constant = config_.rate_mode == RateMode::constant &&
                           (header_.is_free_format() || header_.bitrate_bps() == config_.bitrate_bps);
  writer.text(is_constant ? "Info" : "Xing");
  if (!is_complete) {
    writer.number(0, 4);
    return;
  }
  const uint64_t total_bytes = size_ + audio_bytes_;
  writer.number(kHasFrames | kHasBytes | kHasSeekTable | kHasQuality, 4);
  writer.number(frames_, 4);
  writer.number(total_bytes <= UINT32_MAX ? total_bytes : 0, 4);
  for (int percent = 0; percent < kSeekPoints; ++percent) {
    const uint64_t offset = percent == 0 ? 0 : size_ + offsets_[frames_ * percent / kSeekPoints / stride_];
    writer.number(256 * offset / total_bytes, 1);
  }
  writer.number(config_.rate_mode == RateMode::quality ? static_cast<int>(10 * config_.quality) : 0, 4);
}

void InfoFrameBuilder::write_lame(ByteWriter& writer, std::optional<int64_t> input_samples) const {
  const int rate_hz = header_.sample_rate_hz();
  const int source_rate = rate_hz <= 32000 ? 0 : rate_hz == 44100 ? 1 : 2;
  const int delay = std::clamp(info_.delay_samples - kLayer3DecoderDelay, 0, kMaxDelay);
  const int64_t padding = input_samples ? frames_ * info_.frame_length - delay - *input_samples : 0;
  const uint64_t total_bytes = size_ + audio_bytes_;

  writer.text(kEncoderName);
  writer.number(lame_method(config_.rate_mode), 1);
  writer.number(std::min((info_.bandwidth_hz + 50) / 100, 0xFF), 1);
  writer.zeros(4 + 2 + 2 + 1);  // peak, ReplayGain of track and album, LAME's own flags
  writer.number(config_.rate_mode == RateMode::quality ? 0 : std::min(config_.bitrate_bps / 1000, 0xFF), 1);
  writer.number(delay << 12 | std::clamp<int64_t>(padding, 0, kMaxDelay), 3);
  writer.number(source_rate << 6 | lame_stereo_mode(header_.mode) << 2, 1);
  writer.zeros(1 + 2);  // later gain, preset
  writer.number(input_samples && total_bytes <= UINT32_MAX ? total_bytes : 0, 4);
  writer.number(input_samples ? audio_crc_ : 0, 2);
}

}  // namespace sone::container

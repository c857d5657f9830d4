#include "codec/container/info_frame.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace sone::container {
namespace {

constexpr uint32_t kHasFrames = 1;
constexpr uint32_t kHasBytes = 2;
constexpr uint32_t kHasSeekTable = 4;
constexpr uint32_t kHasQuality = 8;
constexpr int kSeekPoints = InfoFrameFields::Totals().seek_table.size();
constexpr int kXingBytes = 20 + kSeekPoints;
constexpr int kLameBytes = 36;
constexpr int kLameDelayOffset = 21;
constexpr int kMaxDelay = 0xFFF;
constexpr int kVbriOffset = 36;
/// FFmpeg applies the delay and padding only under a name that begins with LAME. MediaInfo reads on past the field's
/// nine bytes, unless a NUL ends the name.
constexpr std::string_view kEncoderName("LAMEsone\0", 9);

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

int lame_stereo_mode(mpa::Mode mode) {
  constexpr int kByMode[] = {1, 3, 2, 0};
  return kByMode[static_cast<int>(mode)];
}

/// The fields have 32 bits, and 0 stands for unknown.
uint64_t stated_bytes(const InfoFrameFields& fields) {
  return fields.totals && fields.totals->bytes <= UINT32_MAX ? fields.totals->bytes : 0;
}

/// Full scale is 2^23, and 0 stands for unknown.
uint64_t peak_field(std::optional<float> peak) {
  if (!peak || !(*peak > 0)) return 0;
  return std::llround(std::min<double>(std::ldexp(*peak, 23), UINT32_MAX));
}

/// Three bits say "of the track" and three "found automatically"; then come a sign and tenths of a decibel.
int track_gain_field(std::optional<float> gain_db) {
  if (!gain_db || std::isnan(*gain_db)) return 0;
  const auto tenths = static_cast<int>(std::lround(std::min(10 * std::abs(*gain_db), 510.0F)));
  return 1 << 13 | 3 << 10 | (*gain_db < 0 ? 1 << 9 : 0) | tenths;
}

void write_xing(ByteWriter& writer, const InfoFrameFields& fields) {
  writer.text(fields.method == InfoFrameFields::Method::constant ? "Info" : "Xing");
  writer.number(fields.totals ? kHasFrames | kHasBytes | kHasSeekTable | kHasQuality : 0, 4);
  if (!fields.totals) return;
  writer.number(fields.totals->frames, 4);
  writer.number(stated_bytes(fields), 4);
  writer.append(fields.totals->seek_table);
  writer.number(fields.quality, 4);
}

void write_lame(ByteWriter& writer, const InfoFrameFields& fields) {
  const int rate_hz = fields.header.sample_rate_hz();
  const int source_rate = rate_hz <= 32000 ? 0 : rate_hz == 44100 ? 1 : 2;
  const int64_t padding = fields.totals ? fields.totals->padding : 0;
  writer.text(kEncoderName);
  writer.number(static_cast<int>(fields.method), 1);
  writer.number(std::min((fields.bandwidth_hz + 50) / 100, 0xFF), 1);
  writer.number(peak_field(fields.peak), 4);
  writer.number(track_gain_field(fields.track_gain_db), 2);
  writer.zeros(2 + 1);  // the album's ReplayGain, LAME's own flags
  writer.number(std::min(fields.bitrate_bps / 1000, 0xFF), 1);
  writer.number(std::clamp(fields.delay, 0, kMaxDelay) << 12 | std::clamp<int64_t>(padding, 0, kMaxDelay), 3);
  writer.number(source_rate << 6 | lame_stereo_mode(fields.header.mode) << 2, 1);
  writer.zeros(1 + 2);  // later gain, preset
  writer.number(stated_bytes(fields), 4);
  writer.number(fields.totals ? fields.totals->audio_crc : 0, 2);
  writer.number(lame_crc(0, writer.bytes()), 2);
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

int least_info_frame_bytes(const mpa::Header& header) { return xing_offset(header) + kXingBytes + kLameBytes; }

void write_info_frame(ByteWriter& writer, const InfoFrameFields& fields) {
  writer.clear();
  writer.append(mpa::header_bytes(fields.header));
  writer.zeros(fields.header.side_info_bytes());
  write_xing(writer, fields);
  write_lame(writer, fields);
  writer.zeros(fields.frame_bytes - writer.size());
}

/// CRC-16/ARC, which takes the least significant bit first, unlike the check in frame headers.
uint16_t lame_crc(uint16_t crc, Bytes bytes) {
  constexpr size_t kStep = 8;
  // Row n has the effect of a byte that n more follow. With them, one step takes kStep bytes ("slicing").
  static constexpr auto kTables = [] {
    std::array<std::array<uint16_t, 256>, kStep> tables{};
    for (unsigned byte = 0; byte < 256; ++byte) {
      unsigned value = byte;
      for (auto& table : tables) {
        for (int bit = 0; bit < 8; ++bit) value = (value >> 1) ^ (value & 1) * 0xA001;
        table[byte] = static_cast<uint16_t>(value);
      }
    }
    return tables;
  }();
  for (; bytes.size() >= kStep; bytes = bytes.subspan(kStep)) {
    unsigned rest = 0;
#pragma GCC unroll 8
    for (size_t i = 2; i < kStep; ++i) rest ^= kTables[kStep - 1 - i][bytes[i]];
    crc = rest ^ kTables[kStep - 1][(crc ^ bytes[0]) & 0xFF] ^ kTables[kStep - 2][(crc >> 8) ^ bytes[1]];
  }
  for (const uint8_t byte : bytes) crc = (crc >> 8) ^ kTables[0][(crc ^ byte) & 0xFF];
  return crc;
}

}  // namespace sone::container

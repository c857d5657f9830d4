#include "sone/mpa_frame.h"

#include "codec/mpa/layer3_frame.h"
#include "codec/status.h"
#include "encoder/transport/info_frame_builder.h"

namespace sone {
namespace {

InfoFrameContents contents_of(const container::InfoFrame& frame) {
  if (!frame.gapless) return {frame.frames, std::nullopt, std::nullopt};
  return {frame.frames, frame.gapless->delay + container::kLayer3DecoderDelay,
          frame.gapless->padding - container::kLayer3DecoderDelay};
}

std::array<int, 5> count_blocks(const mpa::Header& header, std::span<const uint8_t> frame) {
  std::array<int, 5> counts{};
  mpa::SideInfo side;
  if (!mpa::read_side_info(frame, header, /*ignore_crc=*/true, side)) return counts;
  for (int gr = 0; gr < header.granules(); ++gr) {
    for (int ch = 0; ch < header.channels(); ++ch) {
      const mpa::GranuleInfo& granule = side.granules[gr][ch];
      ++(granule.mixed_block_flag ? counts.back() : counts[static_cast<int>(granule.block_type)]);
    }
  }
  return counts;
}

}  // namespace

std::optional<MpaFrameInfo> inspect_mpa_frame(std::span<const uint8_t> bytes) {
  const std::optional<mpa::Header> header = mpa::parse_header(bytes);
  if (!header) return std::nullopt;
  MpaFrameInfo frame{.codec = header->codec(),
                     .format = {header->sample_rate_hz(), header->channels(), 0},
                     .frame_length = header->samples_per_frame(),
                     .bitrate_bps = header->bitrate_bps(),
                     .bytes = header->is_free_format() ? 0 : header->frame_bytes(),
                     .padding_bytes = header->padding_bit ? header->slot_bytes() : 0,
                     .mode = static_cast<int>(header->mode),
                     .mode_extension = header->mode_extension,
                     .info_frame = std::nullopt};
  if (header->layer != 3 || std::ssize(bytes) < std::max(frame.bytes, header->main_data_offset())) return frame;
  if (frame.bytes > 0) bytes = bytes.first(frame.bytes);
  if (const auto info = container::parse_info_frame(*header, bytes)) {
    frame.info_frame = contents_of(*info);
  } else {
    frame.block_counts = count_blocks(*header, bytes);
  }
  return frame;
}

struct InfoFrameWriter::State {
  transport::InfoFrameBuilder builder;
};

InfoFrameWriter::InfoFrameWriter(const EncoderConfig& config, const EncoderInfo& info)
    : state_(new State{{config, info}}) {}
InfoFrameWriter::InfoFrameWriter(InfoFrameWriter&&) noexcept = default;
InfoFrameWriter& InfoFrameWriter::operator=(InfoFrameWriter&&) noexcept = default;
InfoFrameWriter::~InfoFrameWriter() = default;

Status InfoFrameWriter::add(std::span<const uint8_t> frame) {
  const std::optional<mpa::Header> header = mpa::parse_header(frame);
  if (!header || header->layer != 3) return invalid_data("an info frame can describe only MP3 frames");
  state_->builder.add(frame);
  return {};
}

std::vector<uint8_t> InfoFrameWriter::info_frame(int64_t length_samples, const ReplayGain& level) const {
  state_->builder.set_level(level.gain_db, level.peak);
  const container::Bytes frame = state_->builder.build(length_samples);
  return {frame.begin(), frame.end()};
}

}  // namespace sone

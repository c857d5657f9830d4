#include "encoder/transport/adts_muxer.h"

#include "codec/aac/layout.h"
#include "codec/container/adts.h"
#include "codec/container/block_scanner.h"
#include "encoder/transport/framing.h"

namespace sone::transport {
namespace {

using namespace container;

/// The program_config_element that precedes the first block of each frame. It ends on a whole byte.
std::vector<uint8_t> program_element(const aac::AudioSpecificConfig& stream) {
  if (adts_can_name_channels(stream)) return {};
  BitWriter writer;
  aac::write_element(writer, aac::program_of(stream));
  return {writer.bytes().begin(), writer.bytes().end()};
}

class AdtsMuxer final : public Muxer {
 public:
  AdtsMuxer(const EncoderConfig& config, const aac::AudioSpecificConfig& stream, Output& output)
      : output_(&output),
        stream_(stream),
        program_(program_element(stream)),
        considered_channels_(aac::considered_channels(stream)),
        blocks_per_frame_(config.aac.blocks_per_frame) {
    header_.is_mpeg2 = config.aac.mpeg2;
    header_.has_crc = config.crc;
    header_.profile = static_cast<int>(stream.object_type) - 1;
    header_.sampling_frequency_index = aac::nearest_rate_index(stream.sample_rate_hz);
    header_.channel_configuration = program_.empty() ? stream.channel_configuration : 0;
    output.reserve(kMaxAdtsFrameBytes);
    blocks_.reserve(kMaxAdtsFrameBytes);
    frame_.reserve(kMaxAdtsFrameBytes);
    if (config.crc) scanner_.reserve(stream, config.format.channels + 1);
  }

  Status write(const Packet& packet) override {
    if (frame_bytes(block_count() + 1) + packet.bytes.size() > kMaxAdtsFrameBytes) SONE_TRY(write_frame());
    if (block_ends_.empty()) {
      blocks_.append(program_);
      header_.buffer_fullness = buffer_fullness(packet, considered_channels_, AdtsHeader::kVariableRate);
    }
    blocks_.append(packet.bytes);
    block_ends_.push_back(blocks_.size());
    return block_count() == blocks_per_frame_ ? write_frame() : Status();
  }

  Status finish() override { return write_frame(); }

 private:
  int block_count() const { return static_cast<int>(block_ends_.size()); }

  size_t frame_bytes(int blocks) const { return adts_overhead_bytes(blocks, header_.has_crc) + blocks_.size(); }

  Status write_frame() {
    if (block_ends_.empty()) return {};
    header_.raw_data_blocks = block_count();
    header_.frame_length = static_cast<int>(frame_bytes(block_count()));
    if (header_.frame_length > kMaxAdtsFrameBytes) return limit_exceeded("a frame is too long for ADTS; use mp4");
    frame_.clear();
    write_adts_header(frame_, header_);
    if (header_.has_crc) SONE_TRY(block_count() == 1 ? protect_block() : protect_blocks());
    output_->append(frame_.bytes());
    if (!header_.has_crc || block_count() == 1) output_->append(blocks_.bytes());
    blocks_.clear();
    block_ends_.clear();
    return {};
  }

  /// Adds the one check that covers the header and the block.
  Status protect_block() {
    Crc crc = adts_crc_of(frame_.bytes());
    SONE_TRY(scanner_.scan(blocks_.bytes(), stream_, &crc));
    frame_.write(crc.value(), 16);
    return {};
  }

  /// Adds the header's check, and the blocks with one check each.
  Status protect_blocks() {
    for (size_t i = 1; i < block_ends_.size(); ++i) frame_.write(block_ends_[i - 1] + i * kAdtsCrcBytes, 16);
    frame_.write(adts_crc_of(frame_.bytes()).value(), 16);
    size_t start = 0;
    for (const size_t end : block_ends_) {
      const Bytes block = blocks_.bytes().subspan(start, end - start);
      Crc crc = Crc::mpeg();
      SONE_TRY(scanner_.scan(block, stream_, &crc));
      frame_.write_bytes(block);
      frame_.write(crc.value(), 16);
      start = end;
    }
    return {};
  }

  Output* output_;
  aac::AudioSpecificConfig stream_;
  std::vector<uint8_t> program_;
  int considered_channels_;
  int blocks_per_frame_;
  AdtsHeader header_;
  ByteWriter blocks_;
  FixedList<size_t, kMaxAdtsBlocks> block_ends_;
  BitWriter frame_;
  BlockScanner scanner_;
};

}  // namespace

std::unique_ptr<Muxer> make_adts_muxer(const EncoderConfig& config, const aac::AudioSpecificConfig& stream,
                                       Output& output) {
  return std::make_unique<AdtsMuxer>(config, stream, output);
}

}  // namespace sone::transport

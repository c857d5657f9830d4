#include "codec/container/adts.h"

#include <algorithm>
#include <vector>

#include "codec/aac/layout.h"
#include "codec/container/block_scanner.h"
#include "codec/container/framed_demuxer.h"

namespace sone::container {
namespace {

constexpr uint32_t kSyncword = 0xFFF;
constexpr int kCrcBytes = 2;
constexpr int kPositionBytes = 2;
constexpr int kLastChannelConfiguration = 7;

/// adts_error_check, or adts_header_error_check.
int header_check_bytes(int blocks, bool has_crc) { return has_crc ? (blocks - 1) * kPositionBytes + kCrcBytes : 0; }
/// adts_raw_data_block_error_check
int block_check_bytes(int blocks, bool has_crc) { return has_crc && blocks > 1 ? kCrcBytes : 0; }

Crc crc_of(Bytes bytes) {
  Crc crc = Crc::mpeg();
  crc.add(bytes, 0, 8 * bytes.size());
  return crc;
}

/// A layout that the header cannot name is described by an element at the start of each frame, which ends on a whole
/// byte.
std::vector<uint8_t> program_element(const aac::AudioSpecificConfig& stream) {
  if (stream.channel_configuration >= 1 && stream.channel_configuration <= kLastChannelConfiguration) return {};
  BitWriter writer;
  aac::write_element(writer, aac::program_of(stream));
  return {writer.bytes().begin(), writer.bytes().end()};
}

class AdtsDemuxer final : public FramedDemuxer {
 public:
  AdtsDemuxer(const FrameSync& sync, bool ignore_crc) : FramedDemuxer(sync), ignore_crc_(ignore_crc) {}

  std::unique_ptr<Demuxer> clone() const override { return std::make_unique<AdtsDemuxer>(*this); }

 private:
  Status unpack(Bytes frame) override {
    const std::optional<AdtsHeader> header = parse_adts_header(frame);
    if (!header) return invalid_data("the ADTS header cannot be read");
    configure(*header);
    const size_t check_end = kAdtsHeaderBytes + header_check_bytes(header->raw_data_blocks, header->has_crc);
    std::optional<BlockCrc> crc;
    if (header->has_crc) {
      const size_t covered = check_end - kCrcBytes;
      crc = {crc_of(frame.first(covered)), static_cast<uint16_t>(big_endian(frame, covered, kCrcBytes))};
    }
    if (header->raw_data_blocks == 1) {
      add_frame(frame.subspan(check_end), crc);
      return {};
    }
    if (crc && !ignore_crc_ && crc->so_far.value() != crc->expected) {
      return invalid_data("the ADTS header's CRC is wrong");
    }
    return unpack_blocks(frame.subspan(check_end), *header);
  }

  Status unpack_blocks(Bytes blocks, const AdtsHeader& header) {
    for (int i = 0; i < header.raw_data_blocks; ++i) {
      const Result<size_t> size = scanner_.scan(blocks, *aac_);
      SONE_TRY(size);
      const BlockCrc crc{Crc::mpeg(), static_cast<uint16_t>(big_endian(blocks, *size, kCrcBytes))};
      add_frame(blocks.first(*size), header.has_crc ? std::optional(crc) : std::nullopt);
      blocks = after(blocks, *size + block_check_bytes(header.raw_data_blocks, header.has_crc));
    }
    return {};
  }

  void configure(const AdtsHeader& header) {
    samples_per_frame_ = aac::kFrameLength;
    frames_per_transport_frame_ = header.raw_data_blocks;
    if (aac_ && header.fixed_bits() == fixed_bits_) return;
    fixed_bits_ = header.fixed_bits();
    aac::AudioSpecificConfig config;
    config.object_type = static_cast<aac::ObjectType>(header.profile + 1);
    config.sample_rate_hz = *aac::sample_rate_of_index(header.sampling_frequency_index);
    config.channel_configuration = header.channel_configuration;
    update(aac_, config);
  }

  bool ignore_crc_;
  uint32_t fixed_bits_ = 0;
  BlockScanner scanner_;
};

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
  }

  Status write(const Packet& packet) override {
    if (frame_bytes(block_count() + 1) + packet.bytes.size() > kMaxAdtsFrameBytes) SONE_TRY(write_frame());
    if (block_ends_.empty()) {
      blocks_.append(program_);
      header_.buffer_fullness = AdtsHeader::kVariableRate;
      if (packet.reservoir_bits) {
        header_.buffer_fullness = std::clamp(*packet.reservoir_bits / considered_channels_ / 32, 0, 0x7FE);
      }
    }
    blocks_.append(packet.bytes);
    block_ends_.push_back(blocks_.size());
    return block_count() == blocks_per_frame_ ? write_frame() : Status();
  }

  Status finish(int64_t /*input_samples*/) override { return write_frame(); }

 private:
  int block_count() const { return static_cast<int>(block_ends_.size()); }

  size_t frame_bytes(int blocks) const {
    return kAdtsHeaderBytes + header_check_bytes(blocks, header_.has_crc) + blocks_.size() +
           static_cast<size_t>(blocks) * block_check_bytes(blocks, header_.has_crc);
  }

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
    Crc crc = crc_of(frame_.bytes());
    SONE_TRY(scanner_.scan(blocks_.bytes(), stream_, &crc));
    frame_.write(crc.value(), 16);
    return {};
  }

  /// Adds the header's check, and the blocks with one check each.
  Status protect_blocks() {
    for (size_t i = 1; i < block_ends_.size(); ++i) frame_.write(block_ends_[i - 1] + i * kCrcBytes, 16);
    frame_.write(crc_of(frame_.bytes()).value(), 16);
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
  std::vector<size_t> block_ends_;
  BitWriter frame_;
  BlockScanner scanner_;
};

}  // namespace

std::optional<AdtsHeader> parse_adts_header(Bytes bytes) {
  BitReader reader(bytes);
  AdtsHeader header;
  if (bytes.size() < kAdtsHeaderBytes || reader.read(12) != kSyncword) return std::nullopt;
  header.is_mpeg2 = reader.read_flag();
  if (reader.read(2) != 0) return std::nullopt;  // layer
  header.has_crc = !reader.read_flag();
  header.profile = reader.read_int(2);
  header.sampling_frequency_index = reader.read_int(4);
  reader.skip(1);  // private_bit
  header.channel_configuration = reader.read_int(3);
  reader.skip(4);  // original_copy, home, copyright_identification_bit and _start
  header.frame_length = reader.read_int(13);
  header.buffer_fullness = reader.read_int(11);
  header.raw_data_blocks = reader.read_int(2) + 1;
  if (!aac::sample_rate_of_index(header.sampling_frequency_index) ||
      header.frame_length <= kAdtsHeaderBytes + header_check_bytes(header.raw_data_blocks, header.has_crc)) {
    return std::nullopt;
  }
  return header;
}

void write_adts_header(BitWriter& writer, const AdtsHeader& header) {
  writer.write(kSyncword, 12);
  writer.write_flag(header.is_mpeg2);
  writer.write(0, 2);  // layer
  writer.write_flag(!header.has_crc);
  writer.write(header.profile, 2);
  writer.write(header.sampling_frequency_index, 4);
  writer.write(0, 1);  // private_bit
  writer.write(header.channel_configuration, 3);
  writer.write(0, 4);  // original_copy, home, copyright_identification_bit and _start
  writer.write(header.frame_length, 13);
  writer.write(header.buffer_fullness, 11);
  writer.write(header.raw_data_blocks - 1, 2);
}

int adts_framing_bytes(const aac::AudioSpecificConfig& stream, int blocks, bool has_crc) {
  return kAdtsHeaderBytes + header_check_bytes(blocks, has_crc) + blocks * block_check_bytes(blocks, has_crc) +
         static_cast<int>(program_element(stream).size());
}

std::unique_ptr<Demuxer> make_adts_demuxer(const FrameSync& sync, bool ignore_crc) {
  return std::make_unique<AdtsDemuxer>(sync, ignore_crc);
}

std::unique_ptr<Muxer> make_adts_muxer(const EncoderConfig& config, const aac::AudioSpecificConfig& stream,
                                       Output& output) {
  return std::make_unique<AdtsMuxer>(config, stream, output);
}

}  // namespace sone::container

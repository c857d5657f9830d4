#include "codec/container/adts.h"

#include "codec/container/framed_demuxer.h"

namespace sone::container {
namespace {

constexpr uint32_t kAdtsSyncword = 0xFFF;
constexpr int kPositionBytes = 2;

/// adts_error_check, or adts_header_error_check.
int header_check_bytes(int blocks, bool has_crc) { return has_crc ? (blocks - 1) * kPositionBytes + kAdtsCrcBytes : 0; }
/// adts_raw_data_block_error_check
int block_check_bytes(int blocks, bool has_crc) { return has_crc && blocks > 1 ? kAdtsCrcBytes : 0; }

class AdtsDemuxer final : public FramedDemuxer {
 public:
  AdtsDemuxer(const FrameSync& sync, bool ignore_crc) : FramedDemuxer(sync), ignore_crc_(ignore_crc) {}

  std::unique_ptr<Demuxer> clone() const override { return std::make_unique<AdtsDemuxer>(*this); }

 private:
  Status unpack(Bytes frame) override {
    const std::optional<AdtsHeader> header = parse_adts_header(frame);
    if (!header) return invalid_data("the ADTS header cannot be read");
    configure(*header);
    AdtsBlocks blocks;
    Status status = split_adts_frame(frame, *header, ignore_crc_, scanner_, blocks);
    for (const AdtsBlock& block : blocks) add_frame(block.bytes, block.crc);
    return status;
  }

  void configure(const AdtsHeader& header) {
    samples_per_frame_ = aac::kFrameLength;
    frames_per_transport_frame_ = header.raw_data_blocks;
    if (aac_ && header.fixed_bits() == fixed_bits_) return;
    fixed_bits_ = header.fixed_bits();
    update(aac_, config_of(header));
  }

  bool ignore_crc_;
  uint32_t fixed_bits_ = 0;
  BlockScanner scanner_;
};

}  // namespace

std::optional<AdtsHeader> parse_adts_header(Bytes bytes) {
  BitReader reader(bytes);
  AdtsHeader header;
  if (bytes.size() < kAdtsHeaderBytes || reader.read(12) != kAdtsSyncword) return std::nullopt;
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
  writer.write(kAdtsSyncword, 12);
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

aac::AudioSpecificConfig config_of(const AdtsHeader& header) {
  aac::AudioSpecificConfig config;
  config.object_type = static_cast<aac::ObjectType>(header.profile + 1);
  config.sample_rate_hz = *aac::sample_rate_of_index(header.sampling_frequency_index);
  config.channel_configuration = header.channel_configuration;
  return config;
}

Status split_adts_frame(Bytes frame, const AdtsHeader& header, bool ignore_crc, BlockScanner& scanner,
                        AdtsBlocks& blocks) {
  const size_t check_end = kAdtsHeaderBytes + header_check_bytes(header.raw_data_blocks, header.has_crc);
  std::optional<BlockCrc> crc;
  if (header.has_crc) {
    const size_t covered = check_end - kAdtsCrcBytes;
    crc = {adts_crc_of(frame.first(covered)), static_cast<uint16_t>(big_endian(frame, covered, kAdtsCrcBytes))};
  }
  Bytes rest = frame.subspan(check_end);
  if (header.raw_data_blocks == 1) {
    blocks.push_back({rest, crc});
    return {};
  }
  if (crc && !ignore_crc && crc->so_far.value() != crc->expected) return invalid_data("the ADTS header's CRC is wrong");
  const aac::AudioSpecificConfig config = config_of(header);
  for (int i = 0; i < header.raw_data_blocks; ++i) {
    const Result<size_t> size = scanner.scan(rest, config);
    SONE_TRY(size);
    if (crc) crc = {Crc::mpeg(), static_cast<uint16_t>(big_endian(rest, *size, kAdtsCrcBytes))};
    blocks.push_back({rest.first(*size), crc});
    rest = after(rest, *size + block_check_bytes(header.raw_data_blocks, header.has_crc));
  }
  return {};
}

Crc adts_crc_of(Bytes header) {
  Crc crc = Crc::mpeg();
  crc.add(header, 0, 8 * header.size());
  return crc;
}

int adts_overhead_bytes(int blocks, bool has_crc) {
  return kAdtsHeaderBytes + header_check_bytes(blocks, has_crc) + blocks * block_check_bytes(blocks, has_crc);
}

bool adts_can_name_channels(const aac::AudioSpecificConfig& stream) {
  constexpr int kLastChannelConfiguration = 7;
  return stream.channel_configuration >= 1 && stream.channel_configuration <= kLastChannelConfiguration;
}

std::unique_ptr<Demuxer> make_adts_demuxer(const FrameSync& sync, bool ignore_crc) {
  return std::make_unique<AdtsDemuxer>(sync, ignore_crc);
}

}  // namespace sone::container

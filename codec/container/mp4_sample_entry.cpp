#include "codec/container/mp4_sample_entry.h"

#include <algorithm>
#include <string>

#include "codec/status.h"

namespace sone::container::mp4 {
namespace {

using namespace std::string_view_literals;

constexpr int kEsDescriptor = 3;
constexpr int kDecoderConfigDescriptor = 4;
constexpr int kDecoderSpecificInfo = 5;
constexpr int kSlConfigDescriptor = 6;
constexpr int kDescriptorLengthBytes = 4;

// objectTypeIndication
constexpr int kMpeg4Audio = 0x40;
constexpr int kMpeg2AacMain = 0x66;
constexpr int kMpeg2AacSsr = 0x68;
constexpr int kMpeg2Audio = 0x69;
constexpr int kMpeg1Audio = 0x6B;

Error refusal(std::string_view type) {
  constexpr std::string_view kProtected[] = {"enca", "drms", "aavd"};
  constexpr std::pair<std::string_view, std::string_view> kNames[] = {
      {"ac-3", "AC-3"}, {"ec-3", "E-AC-3"}, {"ac-4", "AC-4"},   {"alac", "Apple Lossless (ALAC)"},
      {"Opus", "Opus"}, {"fLaC", "FLAC"},   {"samr", "AMR"},    {"sawb", "AMR-WB"},
      {"dtsc", "DTS"},  {"mha1", "MPEG-H"}, {"mhm1", "MPEG-H"}, {"sowt", "PCM"},
      {"twos", "PCM"},  {"lpcm", "PCM"},    {"ipcm", "PCM"}};
  if (std::ranges::count(kProtected, type) > 0) return unsupported("the audio is protected (encrypted with DRM)");
  std::string codec = std::string("of the type ").append(type);
  std::ranges::replace_if(
      codec, [](char letter) { return letter < ' ' || letter > '~'; }, '?');
  for (const auto& [known_type, name] : kNames) {
    if (type == known_type) codec = name;
  }
  return unsupported("the MP4 file's audio is " + codec + ", which is not supported");
}

/// The body of the first descriptor with this tag; empty if there is none.
Bytes find_descriptor(Bytes descriptors, int tag) {
  while (!descriptors.empty()) {
    FieldReader reader(descriptors);
    const bool matches = static_cast<int>(reader.number(1)) == tag;
    uint64_t length = 0;
    for (int i = 0; i < kDescriptorLengthBytes; ++i) {
      const uint64_t byte = reader.number(1);
      length = length << 7 | (byte & 0x7F);
      if (byte < 0x80) break;
    }
    if (matches) return at_most(reader.rest(), length);
    descriptors = after(reader.rest(), length);
  }
  return {};
}

Bytes find_decoder_config(Bytes esds) {
  FieldReader stream(find_descriptor(after(esds, kVersionBytes), kEsDescriptor));
  stream.skip(2);  // ES_ID
  const uint64_t flags = stream.number(1);
  if ((flags & 0x80) != 0) stream.skip(2);                 // dependsOn_ES_ID
  if ((flags & 0x40) != 0) stream.skip(stream.number(1));  // URL
  if ((flags & 0x20) != 0) stream.skip(2);                 // OCR_ES_Id
  return find_descriptor(stream.rest(), kDecoderConfigDescriptor);
}

/// QuickTime's later versions of the entry have more fields, and may wrap the box in another.
Bytes find_esds(Bytes entry) {
  constexpr size_t kFieldBytesByVersion[] = {28, 44, 64};
  for (const size_t field_bytes : kFieldBytesByVersion) {
    for (const std::string_view path : {"esds", "wave/esds"}) {
      if (const Bytes esds = find_box(after(entry, field_bytes), path); !esds.empty()) return esds;
    }
  }
  return {};
}

/// For MPEG-2 AAC that comes without an AudioSpecificConfig.
Result<aac::AudioSpecificConfig> config_from_entry(Bytes entry, int object_type_indication) {
  aac::AudioSpecificConfig config;
  config.sample_rate_hz = static_cast<int>(big_endian(entry, 24, 2));
  if (object_type_indication == kMpeg4Audio || config.sample_rate_hz == 0) {
    return invalid_data("the MP4 file's AAC track has no AudioSpecificConfig");
  }
  config.object_type = static_cast<aac::ObjectType>(object_type_indication - kMpeg2AacMain + 1);
  return config;
}

/// A descriptor being written. It ends, and gets its length, where this goes out of scope.
class OpenDescriptor {
 public:
  OpenDescriptor(ByteWriter& writer, int tag) : writer_(&writer) {
    writer.number(tag, 1);
    writer.zeros(kDescriptorLengthBytes);
    body_start_ = writer.size();
  }
  ~OpenDescriptor() {
    const size_t length = writer_->size() - body_start_;
    for (int i = 0; i < kDescriptorLengthBytes; ++i) {
      writer_->patch(body_start_ - 1 - i, (length >> (7 * i) & 0x7F) | (i > 0 ? 0x80 : 0), 1);
    }
  }
  OpenDescriptor(const OpenDescriptor&) = delete;
  OpenDescriptor& operator=(const OpenDescriptor&) = delete;

 private:
  ByteWriter* writer_;
  size_t body_start_;
};

void write_decoder_config(ByteWriter& writer, const SampleEntry& entry) {
  constexpr int kAudioStream = 0x15;
  const OpenDescriptor decoder_config(writer, kDecoderConfigDescriptor);
  writer.number(kMpeg4Audio, 1);
  writer.number(kAudioStream, 1);
  writer.number(entry.rates.largest_packet_bytes, 3);
  writer.number(entry.rates.peak_bps, 4);
  writer.number(entry.rates.average_bps, 4);
  const OpenDescriptor specific(writer, kDecoderSpecificInfo);
  writer.append(entry.audio_specific_config);
}

void write_esds(ByteWriter& writer, const SampleEntry& entry) {
  constexpr int kPredefinedForMp4 = 2;
  const OpenBox esds(writer, "esds", 0);
  const OpenDescriptor stream(writer, kEsDescriptor);
  writer.zeros(2 + 1);  // ES_ID, flags
  write_decoder_config(writer, entry);
  const OpenDescriptor sl_config(writer, kSlConfigDescriptor);
  writer.number(kPredefinedForMp4, 1);
}

}  // namespace

Result<SharedAacConfig> read_sample_entry(const Box& entry) {
  constexpr size_t kDecoderConfigFieldBytes = 13;
  if (entry.type == ".mp3" || entry.type == ".mp2" || entry.type == "ms\0U"sv) return SharedAacConfig();
  if (entry.type != "mp4a") return refusal(entry.type);
  const Bytes decoder_config = find_decoder_config(find_esds(entry.body));
  if (decoder_config.empty()) return invalid_data("the MP4 file's audio track has no decoder configuration");
  const int indication = decoder_config[0];
  if (indication == kMpeg1Audio || indication == kMpeg2Audio) return SharedAacConfig();
  if (indication != kMpeg4Audio && (indication < kMpeg2AacMain || indication > kMpeg2AacSsr)) {
    return unsupported("the MP4 file's audio has the object type " + std::to_string(indication) +
                       ", which is neither AAC nor MPEG audio");
  }
  const Bytes specific = find_descriptor(after(decoder_config, kDecoderConfigFieldBytes), kDecoderSpecificInfo);
  const auto config =
      specific.empty() ? config_from_entry(entry.body, indication) : aac::read_audio_specific_config(specific);
  SONE_TRY(config);
  return std::make_shared<const aac::AudioSpecificConfig>(*config);
}

void write_sample_entry(ByteWriter& writer, const SampleEntry& entry) {
  const OpenBox mp4a(writer, "mp4a");
  writer.zeros(6);
  writer.number(1, 2);  // data_reference_index
  writer.zeros(8);
  writer.number(entry.format.channels, 2);
  writer.number(16, 2);  // samplesize
  writer.zeros(4);
  // The fixed-point field of 16.16 bits cannot hold the highest rates; readers take those from the AudioSpecificConfig.
  writer.number(entry.format.sample_rate_hz <= 0xFFFF ? entry.format.sample_rate_hz : 0, 2);
  writer.zeros(2);
  write_esds(writer, entry);
}

}  // namespace sone::container::mp4

#include "codec/aac/config.h"

#include <algorithm>
#include <string>
#include <string_view>

#include "codec/aac/low_delay_extensions.h"
#include "codec/bits/bit_counter.h"
#include "codec/status.h"

namespace sone::aac {
namespace {

constexpr int kSbrObjectType = 5;
constexpr int kPsObjectType = 29;
constexpr int kObjectTypeEscape = 31;
constexpr int kRateEscape = 15;
constexpr uint32_t kSbrSync = 0x2B7;
constexpr uint32_t kPsSync = 0x548;
constexpr int kSyncBits = 11;
/// The highest sample rate that is accepted. The 24-bit field could state more, but no stream is known to.
constexpr int kMaxSampleRateHz = 768000;

std::string_view object_type_name(int type) {
  constexpr std::pair<int, std::string_view> kNames[] = {
      {6, "AAC Scalable"},   {7, "TwinVQ"},           {8, "CELP"},     {9, "HVXC"},        {17, "ER AAC-LC"},
      {19, "ER AAC-LTP"},    {20, "ER AAC Scalable"}, {22, "ER BSAC"}, {36, "MPEG-4 ALS"}, {37, "MPEG-4 SLS"},
      {42, "xHE-AAC (USAC)"}};
  for (const auto& [number, text] : kNames) {
    if (number == type) return text;
  }
  return "this kind of MPEG-4 audio";
}

int read_object_type(BitReader& reader) {
  const int type = reader.read_int(5);
  return type == kObjectTypeEscape ? 32 + reader.read_int(6) : type;
}

template <typename Writer>
void write_object_type(Writer& writer, int type) {
  writer.write(std::min(type, kObjectTypeEscape), 5);
  if (type > kObjectTypeEscape) writer.write(type - kObjectTypeEscape - 1, 6);
}

/// 0 for a reserved index.
int read_rate(BitReader& reader) {
  const int index = reader.read_int(4);
  return index == kRateEscape ? reader.read_int(24) : sample_rate_of_index(index).value_or(0);
}

template <typename Writer>
void write_rate(Writer& writer, int sample_rate_hz) {
  const std::optional<int> index = index_of_sample_rate(sample_rate_hz);
  writer.write(index.value_or(kRateEscape), 4);
  if (!index) writer.write(sample_rate_hz, 24);
}

void read_ga_specific_config(BitReader& reader, size_t origin, AudioSpecificConfig& config) {
  config.frame_length = reader.read_flag() ? kFrameLength960 : kFrameLength;
  // dependsOnCoreCoder and coreCoderDelay. Some writers set the flag and leave out the delay.
  if (reader.read_flag() && reader.bits_left() > 14) reader.skip(14);
  const bool extension_flag = reader.read_flag();
  if (config.channel_configuration == 0) config.program = read_program_config(reader, origin);
  if (extension_flag) reader.skip(1);  // extensionFlag3
}

template <typename Writer>
void write_ga_specific_config(Writer& writer, size_t origin, const AudioSpecificConfig& config) {
  writer.write_flag(config.frame_length == kFrameLength960);
  writer.write(0, 2);  // dependsOnCoreCoder, extensionFlag
  if (config.channel_configuration == 0) write_program_config(writer, config.program.value_or(ProgramConfig()), origin);
}

/// How many SCEs and CPEs a channel configuration has.
int count_sbr_elements(int channel_configuration) {
  constexpr int kCounts[16] = {0, 1, 1, 2, 3, 3, 3, 4, 0, 0, 0, 4, 4};
  return kCounts[channel_configuration];
}

Status refuse_resilience_tools(BitReader& reader) {
  for (const char* tool :
       {"virtual codebooks (VCB11)", "reversible scalefactor codes (RVLC)", "Huffman codeword reordering (HCR)"}) {
    if (reader.read_flag()) return unsupported(std::string("error resilience by ") + tool + " is not supported");
  }
  return {};
}

/// GASpecificConfig, after its frameLengthFlag.
Status read_ld_specific_config(BitReader& reader) {
  if (reader.read_flag()) reader.skip(14);  // dependsOnCoreCoder, coreCoderDelay
  if (!reader.read_flag()) return {};       // extensionFlag
  SONE_TRY(refuse_resilience_tools(reader));
  reader.skip(1);  // extensionFlag3
  return {};
}

/// ELDSpecificConfig (ISO/IEC 14496-3, 4.4.1.2), after its frameLengthFlag.
Status read_eld_specific_config(BitReader& reader, AudioSpecificConfig& config) {
  constexpr int kMpegSurroundExtension = 2;
  SONE_TRY(refuse_resilience_tools(reader));
  config.sbr = reader.read_flag();
  if (*config.sbr) {
    config.sbr_sample_rate_hz = config.sample_rate_hz * (reader.read_flag() ? 2 : 1);
    config.sbr_crc = reader.read_flag();
    while (std::ssize(config.sbr_headers) < count_sbr_elements(config.channel_configuration))
      config.sbr_headers.push_back(sbr::read_header(reader));
  }
  while (const int extension = reader.read_int(4)) {
    if (extension == kMpegSurroundExtension) return unsupported("AAC-ELD v2 (with MPEG Surround) is not supported");
    reader.skip(8 * read_long_count(reader));
  }
  return {};
}

Status read_low_delay_config(BitReader& reader, AudioSpecificConfig& config) {
  if (config.channel_configuration == 0) return invalid_data("a low-delay stream has no channel configuration");
  config.frame_length = reader.read_flag() ? kFrameLength480 : kFrameLength512;
  config.sbr = config.ps = false;
  SONE_TRY(config.object_type == ObjectType::ld ? read_ld_specific_config(reader)
                                                : read_eld_specific_config(reader, config));
  const int ep_config = reader.read_int(2);
  if (ep_config == 0) return {};
  return unsupported("error protection (epConfig " + std::to_string(ep_config) + ") is not supported");
}

template <typename Writer>
void write_low_delay_config(Writer& writer, const AudioSpecificConfig& config) {
  writer.write_flag(config.frame_length == kFrameLength480);
  if (config.object_type == ObjectType::ld) {
    writer.write(1, 2);      // dependsOnCoreCoder, extensionFlag
    writer.write(0, 3 + 1);  // the resilience flags, extensionFlag3
  } else {
    writer.write(0, 3);  // the resilience flags
    writer.write_flag(config.sbr == true);
    if (config.sbr == true) {
      writer.write_flag(config.sbr_sample_rate_hz > config.sample_rate_hz);
      writer.write_flag(config.sbr_crc);
      for (const sbr::Header& header : config.sbr_headers) sbr::write_header(header, writer);
    }
    writer.write(0, 4);  // ELDEXT_TERM
  }
  writer.write(0, 2);  // epConfig
}

/// Backward-compatible signalling.
void read_tail(BitReader& reader, size_t end, AudioSpecificConfig& config) {
  if (reader.position() + 16 > end || reader.peek(kSyncBits) != kSbrSync) return;
  reader.skip(kSyncBits);
  if (read_object_type(reader) != kSbrObjectType) return;
  config.sbr = reader.read_flag();
  if (!*config.sbr) return;
  config.sbr_sample_rate_hz = read_rate(reader);
  if (reader.position() + 12 > end || reader.peek(kSyncBits) != kPsSync) return;
  reader.skip(kSyncBits);
  config.ps = reader.read_flag();
}

template <typename Writer>
void write_tail(Writer& writer, const AudioSpecificConfig& config) {
  if (!config.sbr.has_value()) return;
  writer.write(kSbrSync, kSyncBits);
  writer.write(kSbrObjectType, 5);
  writer.write_flag(*config.sbr);
  if (!*config.sbr) return;
  write_rate(writer, config.sbr_sample_rate_hz);
  if (!config.ps.has_value()) return;
  writer.write(kPsSync, kSyncBits);
  writer.write_flag(*config.ps);
}

bool is_usable_rate(int sample_rate_hz) { return sample_rate_hz > 0 && sample_rate_hz <= kMaxSampleRateHz; }

}  // namespace

Codec codec_of(ObjectType object_type, bool sbr, bool ps) {
  if (is_low_delay(object_type)) return object_type == ObjectType::ld ? Codec::aac_ld : Codec::aac_eld;
  if (sbr) return ps ? Codec::he_aac_v2 : Codec::he_aac;
  constexpr Codec kCodecs[] = {Codec::aac_main, Codec::aac, Codec::aac_ssr, Codec::aac_ltp};
  return kCodecs[static_cast<int>(object_type) - 1];
}

ObjectType object_type_of(Codec codec) {
  if (codec == Codec::aac_main) return ObjectType::main;
  if (codec == Codec::aac_ssr) return ObjectType::ssr;
  if (codec == Codec::aac_ld) return ObjectType::ld;
  if (codec == Codec::aac_eld) return ObjectType::eld;
  return codec == Codec::aac_ltp ? ObjectType::ltp : ObjectType::lc;
}

Codec AudioSpecificConfig::codec() const { return codec_of(object_type, sbr.value_or(false), ps.value_or(false)); }

Result<AudioSpecificConfig> read_audio_specific_config(BitReader& reader, std::optional<size_t> length_bits) {
  const size_t origin = reader.position();
  AudioSpecificConfig config;
  int type = read_object_type(reader);
  config.sample_rate_hz = read_rate(reader);
  config.channel_configuration = reader.read_int(4);
  if (type == kSbrObjectType || type == kPsObjectType) {
    config.hierarchical = true;
    config.sbr = true;
    if (type == kPsObjectType) config.ps = true;
    config.sbr_sample_rate_hz = read_rate(reader);
    type = read_object_type(reader);
  }
  if (reader.overrun()) return invalid_data("the AudioSpecificConfig is cut short");
  config.object_type = static_cast<ObjectType>(type);
  if (is_low_delay(config.object_type) && !config.hierarchical) {
    SONE_TRY(read_low_delay_config(reader, config));
  } else if (config.object_type >= ObjectType::main && config.object_type <= ObjectType::ltp) {
    read_ga_specific_config(reader, origin, config);
    if (length_bits && !config.hierarchical) read_tail(reader, origin + *length_bits, config);
  } else {
    return unsupported(std::string(object_type_name(type)) + " (audio object type " + std::to_string(type) +
                       ") is not supported");
  }

  if (reader.overrun()) return invalid_data("the AudioSpecificConfig is cut short");
  if (!is_usable_rate(config.sample_rate_hz) || (config.sbr == true && !is_usable_rate(config.sbr_sample_rate_hz))) {
    return invalid_data("the AudioSpecificConfig has a reserved or impossible sample rate");
  }
  return config;
}

Result<AudioSpecificConfig> read_audio_specific_config(std::span<const uint8_t> bytes) {
  BitReader reader(bytes);
  return read_audio_specific_config(reader, 8 * bytes.size());
}

template <typename Writer>
void write_audio_specific_config(Writer& writer, const AudioSpecificConfig& config) {
  const size_t origin = writer.position();
  const int core_type = static_cast<int>(config.object_type);
  const bool hierarchical = config.hierarchical && config.sbr == true;
  write_object_type(writer, !hierarchical ? core_type : config.ps == true ? kPsObjectType : kSbrObjectType);
  write_rate(writer, config.sample_rate_hz);
  writer.write(config.channel_configuration, 4);
  if (is_low_delay(config.object_type)) return write_low_delay_config(writer, config);
  if (hierarchical) {
    write_rate(writer, config.sbr_sample_rate_hz);
    writer.write(core_type, 5);
  }
  write_ga_specific_config(writer, origin, config);
  if (!hierarchical) write_tail(writer, config);
}

template void write_audio_specific_config(BitWriter&, const AudioSpecificConfig&);
template void write_audio_specific_config(BitCounter&, const AudioSpecificConfig&);

std::vector<uint8_t> write_audio_specific_config(const AudioSpecificConfig& config) {
  BitWriter writer;
  write_audio_specific_config(writer, config);
  return {writer.bytes().begin(), writer.bytes().end()};
}

}  // namespace sone::aac

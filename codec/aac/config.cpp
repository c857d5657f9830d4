#include "codec/aac/config.h"

#include <string>
#include <string_view>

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
/// The 24-bit field could say more, but nothing is known to use it, and SBR doubles it.
constexpr int kMaxSampleRateHz = 768000;

std::string_view object_type_name(int type) {
  constexpr std::pair<int, std::string_view> kNames[] = {
      {6, "AAC Scalable"}, {7, "TwinVQ"},           {8, "CELP"},           {9, "HVXC"},    {17, "ER AAC-LC"},
      {19, "ER AAC-LTP"},  {20, "ER AAC Scalable"}, {22, "ER BSAC"},       {23, "AAC-LD"}, {36, "MPEG-4 ALS"},
      {37, "MPEG-4 SLS"},  {39, "AAC-ELD"},         {42, "xHE-AAC (USAC)"}};
  for (const auto& [number, text] : kNames) {
    if (number == type) return text;
  }
  return "this kind of MPEG-4 audio";
}

int read_object_type(BitReader& reader) {
  const int type = reader.read_int(5);
  return type == kObjectTypeEscape ? 32 + reader.read_int(6) : type;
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
  if (sbr) return ps ? Codec::he_aac_v2 : Codec::he_aac;
  constexpr Codec kCodecs[] = {Codec::aac_main, Codec::aac, Codec::aac_ssr, Codec::aac_ltp};
  return kCodecs[static_cast<int>(object_type) - 1];
}

ObjectType object_type_of(Codec codec) {
  if (codec == Codec::aac_main) return ObjectType::main;
  if (codec == Codec::aac_ssr) return ObjectType::ssr;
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
  if (type < static_cast<int>(ObjectType::main) || type > static_cast<int>(ObjectType::ltp)) {
    return unsupported(std::string(object_type_name(type)) + " (audio object type " + std::to_string(type) +
                       ") is not supported");
  }
  config.object_type = static_cast<ObjectType>(type);

  read_ga_specific_config(reader, origin, config);
  if (length_bits && !config.hierarchical) read_tail(reader, origin + *length_bits, config);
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
  writer.write(!hierarchical ? core_type : config.ps == true ? kPsObjectType : kSbrObjectType, 5);
  write_rate(writer, config.sample_rate_hz);
  writer.write(config.channel_configuration, 4);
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

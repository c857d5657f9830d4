// AudioSpecificConfig (ISO/IEC 14496-3, 1.6.2.1). ADTS and ADIF headers translate to one.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "codec/aac/parameters.h"
#include "codec/aac/program_config.h"
#include "codec/bits/bit_reader.h"
#include "codec/bits/bit_writer.h"
#include "codec/sbr/header.h"
#include "sone/format.h"

namespace sone::aac {

struct AudioSpecificConfig {
  ObjectType object_type = ObjectType::lc;  ///< Of the core.
  int sample_rate_hz = 0;                   ///< Of the core.
  int frame_length = kFrameLength;
  /// If 0, `program` gives the channels; without it, as in ADTS, the blocks themselves do.
  int channel_configuration = 0;
  std::optional<ProgramConfig> program;

  // Unset means that the configuration does not say, and only the payload can ("implicit signalling"). The low-delay
  // types always say.
  std::optional<bool> sbr;
  std::optional<bool> ps;
  /// The output rate if `sbr` is true: twice the core's, or the core's own for downsampled SBR.
  int sbr_sample_rate_hz = 0;
  /// SBR and PS are signalled by the leading object type, which shuts out decoders without them, and not by a tail.
  /// This way cannot say that either is absent.
  bool hierarchical = false;
  /// AAC-ELD with SBR: the header that each SCE and CPE starts with, and whether its payloads have a CRC.
  FixedList<sbr::Header, 4> sbr_headers;
  bool sbr_crc = false;

  StreamParameters parameters() const { return {object_type, sample_rate_hz, frame_length}; }
  /// As far as the configuration tells.
  Codec codec() const;
  bool operator==(const AudioSpecificConfig&) const = default;
};

Codec codec_of(ObjectType object_type, bool sbr, bool ps);
/// The object type of an AAC codec's core.
ObjectType object_type_of(Codec codec);

/// The tail that signals SBR and PS is looked for only if `length_bits` is known. Other object types are refused by
/// name. The reader is left after the last field that was understood.
Result<AudioSpecificConfig> read_audio_specific_config(BitReader& reader, std::optional<size_t> length_bits);
Result<AudioSpecificConfig> read_audio_specific_config(std::span<const uint8_t> bytes);

/// Without padding to a whole byte. For a BitWriter or a BitCounter.
template <typename Writer>
void write_audio_specific_config(Writer& writer, const AudioSpecificConfig& config);
std::vector<uint8_t> write_audio_specific_config(const AudioSpecificConfig& config);

}  // namespace sone::aac

#include "codec/container/latm.h"

#include <algorithm>

#include "codec/bits/bit_counter.h"
#include "codec/format.h"
#include "codec/status.h"

namespace sone::container {
namespace {

constexpr int kLengthEscape = 255;

/// LatmGetValue
uint32_t read_value(BitReader& reader) { return reader.read(8 * (reader.read_int(2) + 1)); }

template <typename Writer>
void write_value(Writer& writer, uint64_t value) {
  const int bytes = value > 0xFF ? 2 : 1;
  writer.write(bytes - 1, 2);
  writer.write(value, 8 * bytes);
}

void skip_other_data_and_crc(BitReader& reader, bool is_version_1) {
  if (reader.read_flag()) {  // otherDataPresent
    if (is_version_1) {
      read_value(reader);
    } else {
      while (reader.read(9) > 0xFF) continue;  // otherDataLenEsc, otherDataLenTmp
    }
  }
  if (reader.read_flag()) reader.skip(8);  // crcCheckSum
}

/// The fields up to the end of the AudioSpecificConfig, which are all that decoding needs.
Result<StreamMuxConfig> read_up_to_audio(BitReader& reader, bool is_out_of_band) {
  const bool is_version_1 = reader.read_flag();
  if (is_version_1) {
    if (reader.read_flag()) return unsupported("LATM with audioMuxVersionA 1 is not supported");
    read_value(reader);  // taraBufferFullness
  }
  reader.skip(1);  // allStreamsSameTimeFraming, which says nothing about a single stream
  const int sub_frames = reader.read_int(6) + 1;
  if (reader.read(4 + 3) != 0) return unsupported("LATM with several programs or layers is not supported");
  std::optional<size_t> audio_bits;
  if (is_version_1) {
    audio_bits = read_value(reader);
  } else if (is_out_of_band) {
    // Some senders copy in the tail that signals SBR. No frameLengthType of AAC looks like its sync word.
    audio_bits = std::max<ptrdiff_t>(reader.bits_left(), 0);
  }
  const size_t audio_start = reader.position();
  const auto audio = aac::read_audio_specific_config(reader, audio_bits);
  SONE_TRY(audio);
  if (audio_bits) reader.seek(std::max(reader.position(), audio_start + *audio_bits));
  return StreamMuxConfig{*audio, sub_frames};
}

/// Version 0, which every receiver knows, has no room for the tail of backward-compatible signalling.
template <typename Writer>
void write_config(Writer& writer, aac::AudioSpecificConfig audio, int buffer_fullness, bool wants_version_1) {
  const bool is_version_1 = wants_version_1 || (is_he_aac(audio.codec()) && !audio.hierarchical);
  if (audio.sbr == false) audio.sbr.reset();
  writer.write_flag(is_version_1);
  if (is_version_1) {
    writer.write(0, 1);                      // audioMuxVersionA
    write_value(writer, kLatmVariableRate);  // taraBufferFullness
  }
  writer.write(1, 1);          // allStreamsSameTimeFraming
  writer.write(0, 6 + 4 + 3);  // numSubFrames, numProgram, numLayer
  if (is_version_1) {
    BitCounter audio_bits;
    aac::write_audio_specific_config(audio_bits, audio);
    write_value(writer, audio_bits.position());
  }
  aac::write_audio_specific_config(writer, audio);
  writer.write(0, 3);  // frameLengthType
  writer.write(buffer_fullness, 8);
  writer.write(0, 2);  // otherDataPresent, crcCheckPresent
}

}  // namespace

Result<StreamMuxConfig> read_stream_mux_config(BitReader& reader) {
  const bool is_version_1 = reader.peek(1) != 0;
  Result<StreamMuxConfig> config = read_up_to_audio(reader, /*is_out_of_band=*/false);
  SONE_TRY(config);
  if (reader.read(3) != 0) return invalid_data("the LATM frameLengthType does not suit AAC");
  reader.skip(8);  // latmBufferFullness
  skip_other_data_and_crc(reader, is_version_1);
  if (reader.overrun()) return invalid_data("the LATM configuration is cut short");
  return config;
}

Result<StreamMuxConfig> read_stream_mux_config(Bytes bytes) {
  BitReader reader(bytes);
  return read_up_to_audio(reader, /*is_out_of_band=*/true);
}

void write_stream_mux_config(BitWriter& writer, const aac::AudioSpecificConfig& audio, int buffer_fullness,
                             bool wants_version_1) {
  write_config(writer, audio, buffer_fullness, wants_version_1);
}

int stream_mux_config_bits(const aac::AudioSpecificConfig& audio, bool wants_version_1) {
  BitCounter counter;
  write_config(counter, audio, kLatmVariableRate, wants_version_1);
  return static_cast<int>(counter.position());
}

Status read_latm_payload(BitReader& reader, BitWriter& block) {
  ptrdiff_t bytes = 0;
  for (int step = kLengthEscape; step == kLengthEscape; bytes += step) step = reader.read_int(8);
  if (8 * bytes > reader.bits_left()) return invalid_data("a LATM payload is longer than its frame");
  block.clear();
  block.copy(reader, 8 * bytes);
  return {};
}

void write_latm_payload(BitWriter& writer, Bytes block) {
  for (size_t i = 0; i < block.size() / kLengthEscape; ++i) writer.write(kLengthEscape, 8);
  writer.write(block.size() % kLengthEscape, 8);
  writer.write_bytes(block);
}

int latm_length_bytes(int block_bytes) { return block_bytes / kLengthEscape + 1; }

}  // namespace sone::container

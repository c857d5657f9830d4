// PCM to packets (Encoder), or to a whole stream in a container (FileEncoder).
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "sone/encoder_config.h"
#include "sone/io.h"

namespace sone {

/// The codec's sample rate that suits an input rate best: the rate itself if that is legal.
SONE_API int nearest_sample_rate(Codec codec, int sample_rate_hz);

inline namespace SONE_LAYOUT {

/// What an encoder chose, and what a container needs to know.
struct EncoderInfo {
  int frame_length = 0;   ///< Samples that each packet decodes to.
  int delay_samples = 0;  ///< Decoded samples that precede the first input sample, every filterbank included.
  int bandwidth_hz = 0;
  std::vector<uint8_t> audio_specific_config;  ///< Empty for MPEG audio.
  /// If live: the most samples that can have been written and cannot yet be decoded from the packets given out.
  std::optional<int> max_wait_samples{};
};

/// One AAC raw_data_block or one MPEG audio frame; in LATM without LOAS, one AudioMuxElement. See also
/// AacOptions::framed_packets.
struct Packet {
  std::span<const uint8_t> bytes;
  /// The bit reservoir's level after this packet, if the bitrate is constant.
  std::optional<int> reservoir_bits;
  /// A decoder can start here: the packet needs no bytes, header or parameters from those before it.
  bool is_join_point = false;
};

/// Unless it is live, packets come in bursts, some seconds behind the input: the encoder looks that far ahead.
///
/// A live encoder starts no thread. After create() it allocates only for an error's message, for info_frame(), and if
/// more than a second's packets are left waiting.
class SONE_API Encoder {
 public:
  static Result<Encoder> create(const EncoderConfig& config);
  Encoder(Encoder&&) noexcept;
  Encoder& operator=(Encoder&&) noexcept;
  ~Encoder();

  const EncoderInfo& info() const;

  /// Takes any number of whole samples. NaN and infinity are an error, and then none of `pcm` is taken. Values may
  /// pass full scale; they are clipped at plus and minus 64.
  Status write(std::span<const float> pcm);
  /// Ends the input and codes what remains.
  Status flush();
  /// The next finished packet, if any. Its bytes last until the next call on this encoder.
  std::optional<Packet> next_packet();

  // Control of a live stream, from the next frame that is coded on. After an error the stream goes on as it was.

  /// For a constant or average bitrate. In HE-AAC and Layer II it may change EncoderInfo::bandwidth_hz.
  Status set_bitrate(int bitrate_bps);
  /// For a constant quality.
  Status set_quality(float quality);
  /// As EncoderConfig::max_reservoir_bits.
  Status set_max_reservoir_bits(std::optional<int> bits);
  /// Makes that frame's packet a join point. All packets before it can be taken at once.
  Status request_join_point();
  /// Puts up to 255 bytes of the caller's own into that frame, in place of as many bytes of audio. They may take a
  /// third of the frame. Until it has been coded, no more can be added and the rate cannot change.
  Status add_ancillary_data(std::span<const uint8_t> bytes);

  /// Samples taken so far.
  int64_t input_samples() const;
  /// After flush(): decoded samples that follow the last input sample.
  int padding_samples() const;
  /// For MP3 in Container::raw, once all packets have been taken: the Xing or Info frame to put before them. Its size
  /// is known from the first packet on. Empty for other codecs and containers.
  std::vector<uint8_t> info_frame() const;
  /// If the packets are LATM: what RTP's parameter `config` holds. Otherwise empty.
  std::span<const uint8_t> stream_mux_config() const;

 private:
  struct State;
  explicit Encoder(std::unique_ptr<State> state);
  std::unique_ptr<State> state_;
};

/// An Encoder that writes `config.container` to a sink, which must outlive it.
///
/// If it is live, each packet is one write to the sink, as soon as it is made; in MP4, each fragment is. Like the
/// Encoder, it then does not allocate after create().
class SONE_API FileEncoder {
 public:
  static Result<FileEncoder> create(const EncoderConfig& config, ByteSink& sink);
  FileEncoder(FileEncoder&&) noexcept;
  FileEncoder& operator=(FileEncoder&&) noexcept;
  ~FileEncoder();

  const EncoderInfo& info() const;

  /// As Encoder::write().
  Status write(std::span<const float> pcm);
  /// Codes what remains and completes the container. Without it the stream is not whole.
  Status finish();

  // As those of Encoder. When a join point is requested, all that precedes it goes to the sink; LATM then repeats its
  // StreamMuxConfig, and MP4 starts a fragment.
  Status set_bitrate(int bitrate_bps);
  Status set_quality(float quality);
  Status set_max_reservoir_bits(std::optional<int> bits);
  Status request_join_point();
  Status add_ancillary_data(std::span<const uint8_t> bytes);
  int64_t input_samples() const;
  int padding_samples() const;

 private:
  struct State;
  explicit FileEncoder(std::unique_ptr<State> state);
  std::unique_ptr<State> state_;
};

}  // namespace SONE_LAYOUT

/// A whole stream in `config.container` at once.
SONE_API Result<std::vector<uint8_t>> encode_all(std::span<const float> pcm, const EncoderConfig& config);

}  // namespace sone

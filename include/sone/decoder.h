// Streams to PCM: from a source that is read (FileDecoder), from bytes that are pushed (StreamDecoder), or from the
// packets of the caller's own container (PacketDecoder).
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "sone/format.h"
#include "sone/io.h"

namespace sone {

enum class Downmix { none, mono, stereo };

inline namespace SONE_LAYOUT {

struct DecoderConfig {
  Downmix downmix = Downmix::none;
  bool strict = false;           ///< Fail at damage, instead of concealing or skipping it.
  bool ignore_crc = false;       ///< Decode frames whose CRC is wrong.
  bool gapless = true;           ///< Drop the encoder's delay and padding where the stream states them.
  bool deemphasis = false;       ///< Undo the emphasis that an MPEG audio header announces.
  bool low_power_sbr = false;    ///< Real-valued SBR, which is cheaper and has no parametric stereo.
  bool downsampled_sbr = false;  ///< Output SBR at the core's rate.
  int ssr_bands = 4;             ///< Quarters of the spectrum to decode in the SSR profile, 1 to 4.
  float drc_cut = 0;             ///< How much of the stream's dynamic range compression to apply, 0 to 1.
  float drc_boost = 0;           ///< Likewise for its boost of quiet passages.
  int threads = 1;               ///< 0 for one per core. The samples do not depend on it.
  bool ssr_as_lc = false;        ///< Decode a stream that is labelled SSR as AAC-LC; see Damage::doubtful_profile.
  /// The audio track of an MP4 file, counted from 1. With 0 it is the first that can be decoded, enabled ones first.
  int track = 0;
};

}  // namespace SONE_LAYOUT

struct StreamInfo {
  Codec codec = Codec::aac;
  Container container = Container::raw;
  PcmFormat format;                       ///< The one with most channels among the first frames; see PcmBlock::format.
  std::optional<int64_t> length_samples;  ///< If the container states it. Joined or cut files differ from it.
  int delay_samples = 0;                  ///< Decoded samples that the container says to drop at the start.
  int bitrate_bps = 0;                    ///< The average; 0 if unknown.
};

/// What was wrong with the stream so far.
struct Damage {
  int64_t concealed_frames = 0;
  int64_t skipped_bytes = 0;  ///< Junk between frames; tags do not count.
  bool truncated = false;     ///< The stream ends inside a frame, or before its stated length.
  std::string first_cause;    ///< Empty if nothing was wrong.
  /// The stream is labelled SSR, but no frame has had that profile's gain control data. Some phones label AAC-LC so,
  /// which then decodes to noise. This is only a doubt, and no error under `strict`.
  bool doubtful_profile = false;
};

struct PcmBlock {
  PcmFormat format;            ///< A stream may change it from one block to the next.
  std::span<const float> pcm;  ///< Lasts until the next call on the decoder.
};

enum class DecodeEvent {
  need_input,    ///< Nothing more can be decoded until more bytes are written.
  audio,         ///< One or more good frames.
  concealed,     ///< Samples that stand in for a bad or lost frame, or for part of one.
  skipped_junk,  ///< Bytes that are neither frames nor tags.
  truncated,     ///< The stream, or one of its joined parts, ends too early.
  end,
};

struct DecodeStep {
  DecodeStep() = default;
  explicit DecodeStep(DecodeEvent what, uint64_t where = 0) : event(what), offset(where) {}

  DecodeEvent event = DecodeEvent::need_input;
  uint64_t offset = 0;     ///< Where in the stream the frames or the junk begin.
  PcmBlock block;          ///< For `audio` and `concealed`.
  std::string_view cause;  ///< Of any damage. It lasts as long as the samples.
};

class SONE_API FileDecoder {
 public:
  /// Tells the format by content. The source must outlive the decoder.
  static Result<FileDecoder> open(ByteSource& source, const DecoderConfig& config = {});
  FileDecoder(FileDecoder&&) noexcept;
  FileDecoder& operator=(FileDecoder&&) noexcept;
  ~FileDecoder();

  const StreamInfo& info() const;
  const Damage& damage() const;

  /// The next samples; none at the end of the stream.
  Result<PcmBlock> read();
  /// Makes read() go on from this sample of the output. A source that cannot seek can only go forward.
  Status seek(int64_t sample);

 private:
  struct State;
  explicit FileDecoder(std::unique_ptr<State> state);
  std::unique_ptr<State> state_;
};

/// Like FileDecoder, for bytes that arrive in pieces of any size. It uses no threads.
class SONE_API StreamDecoder {
 public:
  static Result<StreamDecoder> create(const DecoderConfig& config = {});
  StreamDecoder(StreamDecoder&&) noexcept;
  StreamDecoder& operator=(StreamDecoder&&) noexcept;
  ~StreamDecoder();

  /// Known once read() has given anything but `need_input`.
  const std::optional<StreamInfo>& info() const;
  const Damage& damage() const;

  /// Takes a copy of all the bytes.
  Status write(std::span<const uint8_t> bytes);
  /// Ends the input, which lets the last frames out.
  void flush();
  /// Call it until it gives `need_input` or `end`. An error is final.
  Result<DecodeStep> read();

 private:
  struct State;
  explicit StreamDecoder(std::unique_ptr<State> state);
  std::unique_ptr<State> state_;
};

/// What an AAC stream's configuration says. The frames themselves may bring SBR and PS that it does not announce.
struct AacConfiguration {
  Codec core = Codec::aac;
  Codec announced = Codec::aac;   ///< The core, or one of the two kinds of HE-AAC.
  PcmFormat core_format;          ///< It has no channels if only the frames tell them.
  int core_frame_length = 0;      ///< 1024, 960, 512 or 480.
  int sbr_sample_rate_hz = 0;     ///< 0 unless SBR is announced.
  int channel_configuration = 0;  ///< The standard's number for the layout; 0 if it has none.
  int frames_per_packet = 1;      ///< LATM's subframes, or the blocks of an ADTS frame.
  bool doubtful_profile = false;  ///< As in Damage.
};

/// One packet in, one frame out. Dropping the encoder's delay and padding is left to the caller.
class SONE_API PacketDecoder {
 public:
  /// For AAC raw_data_blocks or, if the AudioSpecificConfig is empty, for MPEG audio frames.
  static Result<PacketDecoder> create(std::span<const uint8_t> audio_specific_config, const DecoderConfig& config = {});
  /// For the AudioMuxElements of LATM without LOAS. If the StreamMuxConfig is empty, it is in the packets. A packet
  /// with several subframes gives them as one block.
  static Result<PacketDecoder> create_for_latm(std::span<const uint8_t> stream_mux_config,
                                               const DecoderConfig& config = {});
  /// For Container::adts, latm or adif, with none of a StreamDecoder's looking ahead or buffering. decode() then takes
  /// bytes that are cut anywhere, and deals with the first frame in them, or gives `skipped_junk` or `need_input`.
  /// Its next call starts used_bytes() further on.
  static Result<PacketDecoder> create_for_frames(Container container, const DecoderConfig& config = {});
  PacketDecoder(PacketDecoder&&) noexcept;
  PacketDecoder& operator=(PacketDecoder&&) noexcept;
  ~PacketDecoder();

  /// Gives `audio` or `concealed`. A bad packet is an error if the config is strict or no packet has decoded yet;
  /// decoding can go on after it.
  Result<DecodeStep> decode(std::span<const uint8_t> packet);
  /// Samples in place of a packet that was lost; none if no packet has decoded yet.
  PcmBlock conceal();
  /// Likewise, for a caller who has waited for the packet after the lost one, and will decode() it next. In AAC the
  /// level of each band then goes from the one side of the gap to the other, instead of fading.
  PcmBlock conceal_before(std::span<const uint8_t> next_packet);
  /// Forgets the signal, as before packets from another place in the stream.
  void reset();
  /// Goes on with other settings. It forgets the signal, but not the stream's configuration.
  Status set_config(const DecoderConfig& config);

  /// As found in the latest packet, SBR and PS included.
  std::optional<Codec> codec() const;
  /// Nothing for MPEG audio, or while the stream has not brought one.
  std::optional<AacConfiguration> aac_configuration() const;
  /// What the latest packet holds besides audio; it lasts as long as the samples. In MPEG audio that includes the
  /// encoder's padding. In Layer III it is what lies before the frame's main data, so it comes one frame late.
  std::span<const uint8_t> ancillary_data() const;
  /// How many of its bytes the latest decode() has dealt with, also if it failed.
  size_t used_bytes() const;

 private:
  struct State;
  explicit PacketDecoder(std::unique_ptr<State> state);
  std::unique_ptr<State> state_;
};

struct DecodedAudio {
  StreamInfo info;
  std::vector<float> pcm;  ///< In `info.format`.
  Damage damage;
};

/// A whole stream at once. Mono frames in a stereo stream go to both channels; other changes of format are an error.
SONE_API Result<DecodedAudio> decode_all(std::span<const uint8_t> stream, const DecoderConfig& config = {});

}  // namespace sone

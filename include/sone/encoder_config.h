// Everything that can be asked of an encoder. Encoder::create() checks it once.
#pragma once

#include <optional>

#include "sone/format.h"

namespace sone {

enum class RateMode {
  quality,   ///< Constant quality: `quality` counts and the bitrate follows the music.
  constant,  ///< Constant bitrate within the standard's buffer model.
  average,   ///< Only the average is held to `bitrate_bps`.
};

enum class Effort { fast, normal, best };

/// sone's own psychoacoustic model, or one from the standards as a baseline.
enum class PsyModel {
  sone,
  iso1,  ///< ISO/IEC 11172-3 Annex D, model 1
  iso2,  ///< ISO/IEC 11172-3 Annex D, model 2; for AAC, ISO/IEC 13818-7 Annex C
  tgpp,  ///< 3GPP TS 26.403; AAC only
};

/// How Layer III and AAC find their quantiser steps: sone's own search, or one from the standards as a baseline.
enum class Search {
  trellis,
  two_loop,  ///< Annex C of ISO/IEC 11172-3 and 13818-7
  tgpp,      ///< 3GPP TS 26.403; AAC only
};

/// Coding tools that the encoder may use where they pay. Those that a codec lacks are ignored.
struct CodingTools {
  bool block_switching = true;
  bool mid_side = true;
  bool intensity_stereo = true;    ///< Drops the phase between channels, which a later downmix may miss.
  bool noise_substitution = true;  ///< Replaces noise by other noise, which spoils a later downmix. Not with SBR.
  bool temporal_noise_shaping = true;
  bool gain_control = true;  ///< Of the SSR profile.
};

/// How a stream announces SBR and PS. ADTS and ADIF can only be implicit.
enum class SbrSignalling { backward_compatible, hierarchical, implicit };

/// Whether AAC-ELD has SBR, and at which rate its core then runs.
enum class EldSbr {
  none,
  dual_rate,    ///< At half the input's rate. It needs fewer bits, and its frames and delay are twice as long.
  single_rate,  ///< At the input's rate.
};

struct AacOptions {
  bool mpeg2 = false;  ///< Keep to the tools of MPEG-2, and say so in ADTS headers.
  SbrSignalling sbr_signalling = SbrSignalling::backward_compatible;
  int blocks_per_frame = 1;  ///< Raw data blocks in each ADTS frame, 1 to 4.
  /// Add gains with which a decoder can narrow the dynamic range on request.
  bool dynamic_range_control = false;
  /// The PCM has one channel more than `format` says. That last one, a voice, gets a coupling channel, and decoders mix
  /// it into the centre, or else into both front channels. Only for Codec::aac and Codec::aac_main.
  bool voice_over = false;
  /// An Encoder's packets are whole ADTS or LOAS frames, or ADIF's blocks with its header before the first, so that
  /// back to back they are the stream. `max_packet_bytes` then includes the frames' headers.
  bool framed_packets = false;
  /// Write LATM's audioMuxVersion 1, with no buffer fullness, even where version 0 would do.
  bool latm_version_1 = false;
  /// Every so many LATM frames, one has the StreamMuxConfig. 0 means 8 in LOAS, and 1 in Container::latm_in_band.
  int latm_config_period = 0;
  /// Declare HE-AAC's delay in MP4 without the 962 samples of SBR's decoder. Apple's and Android's players drop those
  /// unasked, and FFmpeg does not. Not for fragments.
  bool apple_delay = false;
  /// The samples in a frame of the core: 1024 or 960 in aac and he-aac, and 512 or 480 in aac-ld and aac-eld. 0 means
  /// the longer. ADTS and ADIF take only 1024.
  int frame_length = 0;
  EldSbr eld_sbr = EldSbr::none;
  bool sbr_crc = false;  ///< Protect SBR data with a CRC.
  /// For 5.0 and 5.1: tells decoders how far to lower the surround channels in a stereo downmix. With 0 to 2 it is by
  /// 3, 6 or 9 dB, and with 3 they are left out. Not in aac-ld and aac-eld.
  std::optional<int> matrix_mixdown{};
};

enum class MpaChannelMode {
  automatic,
  stereo,
  joint_stereo,
  dual_channel,
  mid_side,  ///< Joint stereo with mid and side in every frame; Layer III only.
};

/// The emphasis that the input already has. The encoder only announces it.
enum class MpaEmphasis { none, us_50_15, ccitt_j17 };

struct MpaOptions {
  MpaChannelMode channel_mode = MpaChannelMode::automatic;  ///< For two channels.
  bool free_format = false;                                 ///< Allow a constant bitrate that no header index names.
  bool copyright = false;
  bool original = true;
  bool private_bit = false;
  MpaEmphasis emphasis = MpaEmphasis::none;
  /// No frame of a variable bitrate has less, even in silence. EncoderConfig::max_packet_bytes sets the upper bound.
  int min_bitrate_bps = 0;
  /// Keep an MP3 frame and the reservoir before it within the 7680 bits of the standard's decoder, which shrinks the
  /// reservoir from 160 kbit/s up. Otherwise it has all its 511 bytes, as with LAME, which today's decoders take.
  bool strict_reservoir = false;
};

inline namespace SONE_LAYOUT {

struct EncoderConfig {
  PcmFormat format;  ///< The input. Its rate must be one that the codec has: see nearest_sample_rate().
  Codec codec = Codec::aac;
  /// Where the packets will go. A constant or average bitrate includes this container's frame headers.
  Container container = Container::raw;

  RateMode rate_mode = RateMode::quality;
  int bitrate_bps = 0;  ///< For all channels together.
  float quality = 5;    ///< 0 to 10; higher is better.
  Effort effort = Effort::normal;

  int threads = 1;           ///< 0 for one per core. The output does not depend on it.
  int bandwidth_hz = 0;      ///< The highest frequency to code; 0 lets the encoder choose.
  int max_packet_bytes = 0;  ///< A hard cap on each packet; 0 for the standard's own limit.
  bool crc = false;          ///< Protect MPEG audio and ADTS frames with a CRC.

  PsyModel psy_model = PsyModel::sone;
  Search search = Search::trellis;
  CodingTools tools;
  AacOptions aac;
  MpaOptions mpa;

  /// Code each frame as soon as a few tens of milliseconds after it have come in, on the caller's thread. AAC-LD and
  /// AAC-ELD always code a frame as soon as it is whole, and this only makes their container one for streaming.
  bool live = false;
  /// A cap on the bit reservoir of MP3, or of AAC at a constant bitrate. With 0 there is none: the packets of a
  /// constant bitrate are then of one size to within a byte, and each MP3 frame is whole in itself. Unless it is set,
  /// AAC-LD and AAC-ELD have 25 ms' worth, and 4000 bits at most.
  std::optional<int> max_reservoir_bits{};
  /// Writes MP4 in fragments of about this length, from one packet up to 60000 ms. With 0 there are fragments only if
  /// the stream is live (500 ms) or the sink cannot overwrite (128 packets).
  int fragment_ms = 0;
};

}  // namespace SONE_LAYOUT

}  // namespace sone

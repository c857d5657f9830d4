/* The C API. It offers what the C++ API does, whose headers say more about each setting.
 *
 * PCM is interleaved float in WAV channel order, with full scale at plus and minus 1. A count of samples is per
 * channel. One thread at a time may use an encoder or decoder; different ones are independent.
 *
 * A call that can fail returns a sone_status, and describes a failure in `error` unless that is null. No other pointer
 * may be null unless its comment says so. Callbacks run on the caller's thread.
 *
 * No struct changes its size. Those that end in `reserved` gain fields there, for which 0 is the default. */
#ifndef SONE_SONE_H
#define SONE_SONE_H

#include <stddef.h>
#include <stdint.h>

#include "sone/export.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum sone_status {
  SONE_OK = 0,
  SONE_INVALID_ARGUMENT = 1, /**< A setting or call that cannot work; the message says what would. */
  SONE_INVALID_DATA = 2,     /**< The stream is damaged, cut short, or not audio. */
  SONE_UNSUPPORTED = 3,      /**< The stream is valid but uses something that sone lacks. */
  SONE_LIMIT_EXCEEDED = 4,
  SONE_IO = 5,           /**< A callback failed. */
  SONE_OUT_OF_MEMORY = 6 /**< After this, the object can only be closed. */
} sone_status;

typedef struct sone_error {
  char message[512];
} sone_error;

/* The values of the int fields below that name these. */
enum sone_codec {
  SONE_MP1,
  SONE_MP2,
  SONE_MP3,
  SONE_AAC,
  SONE_AAC_MAIN,
  SONE_AAC_SSR,
  SONE_AAC_LTP,
  SONE_HE_AAC,
  SONE_HE_AAC_V2,
  SONE_AAC_LD,
  SONE_AAC_ELD
};
enum sone_container {
  SONE_RAW, /**< Bare packets. */
  SONE_MPA,
  SONE_MP4,
  SONE_ADTS,
  SONE_ADIF,
  SONE_LATM,            /**< In LOAS. */
  SONE_LATM_IN_BAND,    /**< Packets of LATM without LOAS, each with the StreamMuxConfig. */
  SONE_LATM_OUT_OF_BAND /**< Likewise, but the StreamMuxConfig travels apart. */
};
enum sone_rate_mode { SONE_CONSTANT_QUALITY, SONE_CONSTANT_BITRATE, SONE_AVERAGE_BITRATE };
enum sone_effort { SONE_FAST, SONE_NORMAL, SONE_BEST };
enum sone_downmix { SONE_NO_DOWNMIX, SONE_DOWNMIX_MONO, SONE_DOWNMIX_STEREO };
enum sone_sbr_signalling { SONE_SBR_BACKWARD_COMPATIBLE, SONE_SBR_HIERARCHICAL, SONE_SBR_IMPLICIT };
enum sone_eld_sbr { SONE_ELD_NO_SBR, SONE_ELD_DUAL_RATE_SBR, SONE_ELD_SINGLE_RATE_SBR };
/** How far a decoder's stereo downmix of 5.0 or 5.1 AAC lowers the surround channels. */
enum sone_matrix_mixdown {
  SONE_MIXDOWN_UNSTATED,
  SONE_MIXDOWN_3_DB,
  SONE_MIXDOWN_6_DB,
  SONE_MIXDOWN_9_DB,
  SONE_MIXDOWN_NO_SURROUND
};
enum sone_channel_mode {
  SONE_MODE_AUTOMATIC,
  SONE_MODE_STEREO,
  SONE_MODE_JOINT_STEREO,
  SONE_MODE_DUAL_CHANNEL,
  SONE_MODE_MID_SIDE /**< Joint stereo with mid and side in every frame; MP3 only. */
};
enum sone_emphasis { SONE_NO_EMPHASIS, SONE_EMPHASIS_50_15_US, SONE_EMPHASIS_CCITT_J17 };
enum sone_psy_model { SONE_PSY_SONE, SONE_PSY_ISO1, SONE_PSY_ISO2, SONE_PSY_3GPP };
enum sone_search { SONE_SEARCH_TRELLIS, SONE_SEARCH_TWO_LOOP, SONE_SEARCH_3GPP };

typedef struct sone_format {
  int sample_rate_hz;
  int channels;
  uint32_t channel_mask; /**< As in WAVE_FORMAT_EXTENSIBLE; 0 leaves the speakers unstated. */
} sone_format;

/** Such as "0.1.0". */
SONE_API const char* sone_version(void);
/** As on the command line, such as "he-aac-v2" and "adts"; "unknown" for a value that is no constant. */
SONE_API const char* sone_codec_name(int codec);
SONE_API const char* sone_container_name(int container);
/** The codec's sample rate that suits an input rate best: the rate itself if that is legal. 0 for an unknown codec. */
SONE_API int sone_nearest_sample_rate(int codec, int sample_rate_hz);

/* Encoding */

enum sone_encoder_flag {
  SONE_NO_BLOCK_SWITCHING = 1 << 0,
  SONE_NO_MID_SIDE = 1 << 1,
  SONE_NO_INTENSITY_STEREO = 1 << 2,   /**< The tool drops the phase between channels, which a downmix may miss. */
  SONE_NO_NOISE_SUBSTITUTION = 1 << 3, /**< The tool replaces noise by other noise, which spoils a downmix. */
  SONE_NO_TEMPORAL_NOISE_SHAPING = 1 << 4,
  SONE_NO_GAIN_CONTROL = 1 << 5,
  SONE_MPEG2_AAC = 1 << 6,             /**< Keep to the tools of MPEG-2, and say so in ADTS headers. */
  SONE_DYNAMIC_RANGE_CONTROL = 1 << 7, /**< Add gains with which an AAC decoder can narrow the dynamic range. */
  SONE_VOICE_OVER = 1 << 8,            /**< The PCM has one channel more, a voice, for an AAC coupling channel. */
  SONE_FREE_FORMAT = 1 << 9,           /**< Allow an MPEG audio bitrate that no header index names. */
  SONE_COPYRIGHT = 1 << 10,            /**< Set that bit of MPEG audio headers. */
  SONE_NOT_ORIGINAL = 1 << 11,         /**< Clear their original bit. */
  SONE_FRAMED_PACKETS = 1 << 12,       /**< Packets have the framing of ADTS, LOAS or ADIF, as a sink's bytes do. */
  SONE_LATM_VERSION_1 = 1 << 13,       /**< Write audioMuxVersion 1, with no buffer fullness, even where 0 would do. */
  SONE_PRIVATE_BIT = 1 << 14,          /**< Set the private bit of MPEG audio headers. */
  SONE_APPLE_DELAY = 1 << 15,          /**< Declare HE-AAC's delay in MP4 as Apple's and Android's players expect it. */
  SONE_STRICT_RESERVOIR = 1 << 16,     /**< Keep an MP3 frame and its reservoir within the standard's 7680 bits. */
  SONE_SBR_CRC = 1 << 17               /**< Protect SBR data with a CRC. */
};

/** For `max_reservoir_bits`: all packets are of one size. */
enum { SONE_NO_RESERVOIR = -1 };

typedef struct sone_encoder_config {
  sone_format format;
  int codec;            /**< A sone_codec. */
  int container;        /**< A sone_container. */
  int rate_mode;        /**< A sone_rate_mode. */
  int bitrate_bps;      /**< For all channels together. */
  float quality;        /**< 0 to 10; higher is better. */
  int effort;           /**< A sone_effort. */
  int threads;          /**< 0 for one per core. The output does not depend on it. */
  int bandwidth_hz;     /**< 0 lets the encoder choose. */
  int max_packet_bytes; /**< 0 for the standard's own limit. */
  int crc;              /**< Nonzero protects MPEG audio and ADTS frames with a CRC. */
  int live;             /**< Nonzero codes each frame within tens of milliseconds, with no thread and no allocation. */
  int max_reservoir_bits; /**< Caps a constant bitrate's reservoir. 0 for no cap, or SONE_NO_RESERVOIR. */
  int fragment_ms;        /**< Writes MP4 in fragments of about this length; 0 only where they are needed. */
  int flags;              /**< A sum of sone_encoder_flag. */
  int sbr_signalling;     /**< A sone_sbr_signalling. */
  int channel_mode;       /**< A sone_channel_mode, for two channels of MPEG audio. */
  int adts_blocks;        /**< Raw data blocks in each ADTS frame, up to 4; 0 means 1. */
  int psy_model;          /**< A sone_psy_model. All but the first are the standards' baselines. */
  int search;             /**< A sone_search; likewise. */
  int latm_config_period; /**< Every so many LATM frames, one has the configuration; 0 for the container's default. */
  int emphasis;           /**< A sone_emphasis, which MPEG audio headers announce and the input already has. */
  int min_bitrate_bps;    /**< No MPEG audio frame of a variable bitrate has less. */
  int frame_length;       /**< Of AAC's core: 0 for the usual, or 960, or 480 in AAC-LD and AAC-ELD. */
  int eld_sbr;            /**< A sone_eld_sbr. */
  int matrix_mixdown;     /**< A sone_matrix_mixdown. */
  int reserved[1];        /**< Zeros. */
} sone_encoder_config;

/** AAC-LC in MP4 at quality 5, on one thread. Start from this, and set `format`. */
SONE_API sone_encoder_config sone_default_encoder_config(void);

/** The callbacks return 0 for success. */
typedef struct sone_sink {
  void* user;
  int (*write)(void* user, const uint8_t* bytes, size_t size);
  /** Replaces earlier bytes; later writes still append. If it is null, the stream is valid as it is written. */
  int (*overwrite)(void* user, uint64_t offset, const uint8_t* bytes, size_t size);
} sone_sink;

typedef struct sone_encoder_info {
  int frame_length;  /**< Samples that each packet decodes to. */
  int delay_samples; /**< Decoded samples that precede the first input sample. */
  int bandwidth_hz;
  const uint8_t* audio_specific_config; /**< Lasts as long as the encoder. */
  size_t audio_specific_config_size;    /**< 0 for MPEG audio. */
} sone_encoder_info;

typedef struct sone_encoder_details {
  int64_t input_samples; /**< Taken so far. */
  int padding_samples;   /**< Once finished: decoded samples that follow the last input sample. */
  int max_wait_samples;  /**< If live: the most that can have been written and cannot yet be decoded. Otherwise -1. */
  const uint8_t* stream_mux_config; /**< Lasts as long as the encoder. */
  size_t stream_mux_config_size;    /**< 0 unless the container is LATM without LOAS. */
  int reserved[16];
} sone_encoder_details;

/** One AAC raw_data_block or MPEG audio frame; in LATM without LOAS, one AudioMuxElement. */
typedef struct sone_packet {
  const uint8_t* bytes; /**< They last until the next call on the encoder. */
  size_t size;
  int reservoir_bits; /**< The bit reservoir's level after this packet; -1 unless the bitrate is constant. */
  int is_join_point;  /**< Nonzero if a decoder can start here. */
  int reserved[8];
} sone_packet;

typedef struct sone_encoder sone_encoder;

/** Writes the container to a sink. Each call of its `write` is one packet if the container is SONE_RAW or LATM without
 * LOAS, or if the stream is live; in live MP4 it is one fragment. */
SONE_API sone_status sone_encoder_open(const sone_encoder_config* config, sone_sink sink, sone_encoder** encoder,
                                       sone_error* error);
/** Keeps the packets for sone_encoder_next_packet(). The bitrate leaves room for the container's frame headers. */
SONE_API sone_status sone_encoder_open_packets(const sone_encoder_config* config, sone_encoder** encoder,
                                               sone_error* error);
SONE_API sone_encoder_info sone_encoder_get_info(const sone_encoder* encoder);
SONE_API sone_encoder_details sone_encoder_get_details(const sone_encoder* encoder);
/** Takes any number of samples. NaN and infinity are an error. */
SONE_API sone_status sone_encoder_write(sone_encoder* encoder, const float* pcm, size_t samples, sone_error* error);
/** Likewise, with full scale at 32768. */
SONE_API sone_status sone_encoder_write_s16(sone_encoder* encoder, const int16_t* pcm, size_t samples,
                                            sone_error* error);
/** Codes what remains and completes the container. Without it the stream is not whole. */
SONE_API sone_status sone_encoder_finish(sone_encoder* encoder, sone_error* error);
/** The next packet of an encoder that keeps them. Its size is 0 if there is none yet, or none left. */
SONE_API sone_status sone_encoder_next_packet(sone_encoder* encoder, sone_packet* packet, sone_error* error);
/** For MP3 in SONE_RAW, once all packets are out: the Xing or Info frame to put before them. Its size is known from
 * the first packet on, and is 0 for other codecs and containers. */
SONE_API sone_status sone_encoder_info_frame(sone_encoder* encoder, sone_packet* frame, sone_error* error);
/** Takes null too, as do the other close functions. */
SONE_API void sone_encoder_close(sone_encoder* encoder);

/* Control of a live encoder, from the next frame that is coded on. After an error the stream goes on as it was. */

/** For a constant or average bitrate. */
SONE_API sone_status sone_encoder_set_bitrate(sone_encoder* encoder, int bitrate_bps, sone_error* error);
/** For a constant quality. */
SONE_API sone_status sone_encoder_set_quality(sone_encoder* encoder, float quality, sone_error* error);
/** As in the config. */
SONE_API sone_status sone_encoder_set_max_reservoir_bits(sone_encoder* encoder, int bits, sone_error* error);
/** Makes that frame's packet a join point, and lets out all before it. LATM repeats its StreamMuxConfig there, and MP4
 * starts a fragment. */
SONE_API sone_status sone_encoder_request_join_point(sone_encoder* encoder, sone_error* error);
/** Puts up to 255 bytes of the caller's own into that frame, if the bitrate leaves room. */
SONE_API sone_status sone_encoder_add_ancillary_data(sone_encoder* encoder, const uint8_t* bytes, size_t size,
                                                     sone_error* error);

/* Decoding */

enum sone_decoder_flag {
  SONE_NO_GAPLESS = 1 << 0,      /**< Keep the encoder's delay and padding. */
  SONE_DEEMPHASIS = 1 << 1,      /**< Undo the emphasis that an MPEG audio header announces. */
  SONE_LOW_POWER_SBR = 1 << 2,   /**< Real-valued SBR, which is cheaper and has no parametric stereo. */
  SONE_DOWNSAMPLED_SBR = 1 << 3, /**< Output SBR at the core's rate. */
  SONE_SSR_AS_LC = 1 << 4        /**< Decode a stream that is labelled SSR as AAC-LC. */
};

/** For a decoder's `threads`. */
enum { SONE_ALL_CORES = -1 };

/** All zeros, like a null pointer to it, asks for the defaults. */
typedef struct sone_decoder_config {
  int downmix;      /**< A sone_downmix. */
  int strict;       /**< Nonzero fails at damage, instead of concealing or skipping it. */
  int ignore_crc;   /**< Nonzero decodes frames whose CRC is wrong. */
  int threads;      /**< 0 means 1; or SONE_ALL_CORES. The samples do not depend on it. */
  int flags;        /**< A sum of sone_decoder_flag. */
  int ssr_bands;    /**< Quarters of the spectrum to decode in the SSR profile; 0 means all 4. */
  float drc_cut;    /**< How much of the stream's dynamic range compression to apply, 0 to 1. */
  float drc_boost;  /**< Likewise for its boost of quiet passages. */
  int track;        /**< The audio track of an MP4 file, counted from 1; 0 for its default. */
  int reserved[11]; /**< Zeros. */
} sone_decoder_config;

typedef struct sone_source {
  void* user;
  /** Returns how many bytes it read: 0 at the end, and a negative number if it failed. */
  int64_t (*read)(void* user, uint8_t* bytes, size_t size);
  /** Returns 0 for success. It may be null; an MP4 file whose index follows its audio is then held in memory. */
  int (*seek)(void* user, uint64_t offset);
  uint64_t size_bytes; /**< Needed with `seek`. */
} sone_source;

typedef struct sone_stream_info {
  int codec;              /**< A sone_codec. */
  int container;          /**< A sone_container. */
  sone_format format;     /**< At the start; each block has its own. */
  int64_t length_samples; /**< -1 if the container does not state it. */
  int bitrate_bps;        /**< The average; 0 if unknown. */
  /* What was wrong with the stream so far. */
  int truncated;
  int64_t concealed_frames;
  int64_t skipped_bytes;
} sone_stream_info;

typedef struct sone_stream_details {
  const char* first_damage; /**< Its cause and place; empty if nothing was wrong. Lasts until the next read or seek. */
  int delay_samples;        /**< Decoded samples that the container says to drop at the start. */
  int reserved[16];
} sone_stream_details;

typedef struct sone_block {
  sone_format format;
  const float* pcm; /**< Lasts until the next call on the decoder. */
  size_t samples;
  int concealed; /**< Nonzero if the block holds a stand-in for a bad or lost frame. */
} sone_block;

/** Fills `pcm`, which has room for all channels of the block's samples. Rounds and saturates, without dither. */
SONE_API void sone_block_to_s16(const sone_block* block, int16_t* pcm);

typedef struct sone_decoder sone_decoder;

/** Tells the format by content. */
SONE_API sone_status sone_decoder_open(sone_source source, const sone_decoder_config* config, sone_decoder** decoder,
                                       sone_error* error);
/** The bytes must outlive the decoder. */
SONE_API sone_status sone_decoder_open_memory(const uint8_t* bytes, size_t size, const sone_decoder_config* config,
                                              sone_decoder** decoder, sone_error* error);
/** For bytes that arrive in pieces of any size. It uses no threads and cannot seek. Until its first samples, the info
 * has a format of zeros. */
SONE_API sone_status sone_decoder_open_push(const sone_decoder_config* config, sone_decoder** decoder,
                                            sone_error* error);
/** Gives such a decoder a copy of the bytes. */
SONE_API sone_status sone_decoder_push(sone_decoder* decoder, const uint8_t* bytes, size_t size, sone_error* error);
/** Ends its input, which lets the last frames out. */
SONE_API sone_status sone_decoder_finish(sone_decoder* decoder, sone_error* error);
SONE_API sone_stream_info sone_decoder_get_info(const sone_decoder* decoder);
SONE_API sone_stream_details sone_decoder_get_details(const sone_decoder* decoder);
/** The next samples, without the encoder's delay and padding; none at the end of the stream. Before
 * sone_decoder_finish(), none from pushed bytes means that more are needed. */
SONE_API sone_status sone_decoder_read(sone_decoder* decoder, sone_block* block, sone_error* error);
/** Exact to the sample. A source that cannot seek can only go forward. */
SONE_API sone_status sone_decoder_seek(sone_decoder* decoder, int64_t sample, sone_error* error);
SONE_API void sone_decoder_close(sone_decoder* decoder);

/* Decoding the packets of the caller's own container */

typedef struct sone_packet_decoder sone_packet_decoder;

/** For AAC raw_data_blocks or, if `size` is 0, for MPEG audio frames. */
SONE_API sone_status sone_packet_decoder_open(const uint8_t* audio_specific_config, size_t size,
                                              const sone_decoder_config* config, sone_packet_decoder** decoder,
                                              sone_error* error);
/** For the AudioMuxElements of LATM without LOAS. If `size` is 0, the StreamMuxConfig is in the packets. */
SONE_API sone_status sone_packet_decoder_open_latm(const uint8_t* stream_mux_config, size_t size,
                                                   const sone_decoder_config* config, sone_packet_decoder** decoder,
                                                   sone_error* error);
/** One packet in, one frame out. A null `packet` reports a lost one. Decoding can go on after an error. */
SONE_API sone_status sone_packet_decoder_decode(sone_packet_decoder* decoder, const uint8_t* packet, size_t size,
                                                sone_block* block, sone_error* error);
/** Stands in for a lost packet when the one after it has come, which is to be decoded next. AAC then interpolates. */
SONE_API sone_status sone_packet_decoder_conceal_before(sone_packet_decoder* decoder, const uint8_t* next_packet,
                                                        size_t size, sone_block* block, sone_error* error);
/** What the latest packet holds besides audio. It lasts as long as the samples. */
SONE_API const uint8_t* sone_packet_decoder_get_ancillary_data(const sone_packet_decoder* decoder, size_t* size);
/** The sone_codec found in the latest packet, SBR and PS included; -1 before one has decoded. */
SONE_API int sone_packet_decoder_get_codec(const sone_packet_decoder* decoder);
/** Forgets the signal, as before packets from another place in the stream. */
SONE_API sone_status sone_packet_decoder_reset(sone_packet_decoder* decoder, sone_error* error);
SONE_API void sone_packet_decoder_close(sone_packet_decoder* decoder);

/* Lowering the rate of decoded audio cheaply, by the spline resampler of 3GPP TS 26.401 */

typedef struct sone_resampler sone_resampler;

/** The output rate must be below the input's, and at least a sixteenth of it. */
SONE_API sone_status sone_resampler_open(sone_format input, int output_rate_hz, sone_resampler** resampler,
                                         sone_error* error);
/** Takes any number of samples. The block lasts until the next call on the resampler. */
SONE_API sone_status sone_resampler_write(sone_resampler* resampler, const float* pcm, size_t samples,
                                          sone_block* block, sone_error* error);
/** Gives the last samples, and starts anew. */
SONE_API sone_status sone_resampler_finish(sone_resampler* resampler, sone_block* block, sone_error* error);
SONE_API void sone_resampler_close(sone_resampler* resampler);

/* Measuring how much a test signal, such as a decoded stream, differs from its reference */

enum sone_meter_input { SONE_METER_REFERENCE, SONE_METER_TEST };

/** A figure that the signals do not have is NaN. */
typedef struct sone_comparison {
  double odg;               /**< PEAQ's grade: about 0 if no difference is audible, about -4 if it is very annoying. */
  double nmr_db;            /**< The mean ratio of noise to masked threshold. */
  double snr_db;            /**< At most 200, which identical signals get. */
  double image_error;       /**< How far the image of two channels has moved: 0 if not at all. */
  int64_t compared_samples; /**< Where the two overlap. */
  const char* why_no_grade; /**< Empty if there is a grade. Lasts as long as the meter. */
  int delay_samples;        /**< By how much the test is late. */
  int reserved[15];
} sone_comparison;

typedef struct sone_meter sone_meter;

/** The format is that of both signals, and its rate must be 48000 Hz. */
SONE_API sone_status sone_meter_open(sone_format format, sone_meter** meter, sone_error* error);
/** Takes any number of samples of a sone_meter_input. Write to both in turns: what one is ahead is kept. */
SONE_API sone_status sone_meter_write(sone_meter* meter, int input, const float* pcm, size_t samples,
                                      sone_error* error);
/** Says that one signal is over, so that the rest of the other is not kept. */
SONE_API sone_status sone_meter_end(sone_meter* meter, int input, sone_error* error);
/** Ends both. That the signals have no grade is not an error. */
SONE_API sone_status sone_meter_finish(sone_meter* meter, sone_comparison* comparison, sone_error* error);
SONE_API void sone_meter_close(sone_meter* meter);

#ifdef __cplusplus
}
#endif

#endif

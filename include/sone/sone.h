/* The C API. It offers the common settings of the C++ API in encoder.h and decoder.h.
 *
 * PCM is interleaved float in WAV channel order, with full scale at plus and minus 1. A count of samples is per
 * channel. One thread at a time may use an encoder or decoder; different ones are independent.
 *
 * A call that can fail returns a sone_status, and describes a failure in `error` unless that is null. No other pointer
 * may be null unless its comment says so. Callbacks run on the caller's thread. */
#ifndef SONE_SONE_H
#define SONE_SONE_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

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
  SONE_HE_AAC_V2
};
enum sone_container { SONE_RAW, SONE_MPA, SONE_MP4, SONE_ADTS, SONE_ADIF, SONE_LATM };
enum sone_rate_mode { SONE_CONSTANT_QUALITY, SONE_CONSTANT_BITRATE, SONE_AVERAGE_BITRATE };
enum sone_effort { SONE_FAST, SONE_NORMAL, SONE_BEST };
enum sone_downmix { SONE_NO_DOWNMIX, SONE_DOWNMIX_MONO, SONE_DOWNMIX_STEREO };

typedef struct sone_format {
  int sample_rate_hz;
  int channels;
  uint32_t channel_mask; /**< As in WAVE_FORMAT_EXTENSIBLE; 0 leaves the speakers unstated. */
} sone_format;

/** Such as "0.1.0". */
const char* sone_version(void);

/* Encoding */

typedef struct sone_encoder_config {
  sone_format format;
  int codec;            /**< A sone_codec. */
  int container;        /**< A sone_container. With SONE_RAW, each call of the sink's `write` is one packet. */
  int rate_mode;        /**< A sone_rate_mode. */
  int bitrate_bps;      /**< For all channels together. */
  float quality;        /**< 0 to 10; higher is better. */
  int effort;           /**< A sone_effort. */
  int threads;          /**< 0 for one per core. The output does not depend on it. */
  int bandwidth_hz;     /**< 0 lets the encoder choose. */
  int max_packet_bytes; /**< 0 for the standard's own limit. */
  int crc;              /**< Nonzero protects MPEG audio and ADTS frames with a CRC. */
  int reserved[16];     /**< Zeros. */
} sone_encoder_config;

/** AAC-LC in MP4 at quality 5, on one thread. Start from this, and set `format`. */
sone_encoder_config sone_default_encoder_config(void);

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

typedef struct sone_encoder sone_encoder;

sone_status sone_encoder_open(const sone_encoder_config* config, sone_sink sink, sone_encoder** encoder,
                              sone_error* error);
sone_encoder_info sone_encoder_get_info(const sone_encoder* encoder);
/** Takes any number of samples. NaN and infinity are an error. */
sone_status sone_encoder_write(sone_encoder* encoder, const float* pcm, size_t samples, sone_error* error);
/** Codes what remains and completes the container. Without it the stream is not whole. */
sone_status sone_encoder_finish(sone_encoder* encoder, sone_error* error);
/** Takes null too, as do the other close functions. */
void sone_encoder_close(sone_encoder* encoder);

/* Decoding */

/** All zeros, like a null pointer to it, asks for the defaults. */
typedef struct sone_decoder_config {
  int downmix;      /**< A sone_downmix. */
  int strict;       /**< Nonzero fails at damage, instead of concealing or skipping it. */
  int ignore_crc;   /**< Nonzero decodes frames whose CRC is wrong. */
  int threads;      /**< 0 means 1. The samples do not depend on it. */
  int reserved[16]; /**< Zeros. */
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

typedef struct sone_block {
  sone_format format;
  const float* pcm; /**< Lasts until the next call on the decoder. */
  size_t samples;
  int concealed; /**< Nonzero if the block holds a stand-in for a bad or lost frame. */
} sone_block;

typedef struct sone_decoder sone_decoder;

/** Tells the format by content. */
sone_status sone_decoder_open(sone_source source, const sone_decoder_config* config, sone_decoder** decoder,
                              sone_error* error);
/** The bytes must outlive the decoder. */
sone_status sone_decoder_open_memory(const uint8_t* bytes, size_t size, const sone_decoder_config* config,
                                     sone_decoder** decoder, sone_error* error);
sone_stream_info sone_decoder_get_info(const sone_decoder* decoder);
/** The next samples, without the encoder's delay and padding; none at the end of the stream. */
sone_status sone_decoder_read(sone_decoder* decoder, sone_block* block, sone_error* error);
/** Exact to the sample. A source that cannot seek can only go forward. */
sone_status sone_decoder_seek(sone_decoder* decoder, int64_t sample, sone_error* error);
void sone_decoder_close(sone_decoder* decoder);

/* Decoding the packets of the caller's own container */

typedef struct sone_packet_decoder sone_packet_decoder;

/** For AAC raw_data_blocks or, if `size` is 0, for MPEG audio frames. */
sone_status sone_packet_decoder_open(const uint8_t* audio_specific_config, size_t size,
                                     const sone_decoder_config* config, sone_packet_decoder** decoder,
                                     sone_error* error);
/** One packet in, one frame out. A null `packet` reports a lost one. Decoding can go on after an error. */
sone_status sone_packet_decoder_decode(sone_packet_decoder* decoder, const uint8_t* packet, size_t size,
                                       sone_block* block, sone_error* error);
void sone_packet_decoder_close(sone_packet_decoder* decoder);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif

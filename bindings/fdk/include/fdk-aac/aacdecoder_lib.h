/* The decoder of the fdk-aac API, as sone's stand-in declares it. docs/drop-in.md lists where the two differ.
 *
 * Open a handle, and give it the configuration if the transport has none in band. Then call aacDecoder_Fill(), and
 * aacDecoder_DecodeFrame() until that returns AAC_DEC_NOT_ENOUGH_BITS. */
#ifndef AACDECODER_LIB_H
#define AACDECODER_LIB_H

#include "FDK_audio.h"
#include "machine_type.h"

/* The version of the API that is stood in for. */
#define AACDECODER_LIB_VL0 3
#define AACDECODER_LIB_VL1 2
#define AACDECODER_LIB_VL2 0

typedef struct AAC_DECODER_INSTANCE* HANDLE_AACDECODER;

typedef enum {
  AAC_DEC_OK = 0x0000,
  AAC_DEC_OUT_OF_MEMORY = 0x0002,
  AAC_DEC_UNKNOWN = 0x0005,

  /* There is no output, and decoding can go on. */
  aac_dec_sync_error_start = 0x1000,
  AAC_DEC_TRANSPORT_SYNC_ERROR = 0x1001, /**< Bytes were skipped. */
  AAC_DEC_NOT_ENOUGH_BITS = 0x1002,
  aac_dec_sync_error_end = 0x1FFF,

  /* There is no output, because of the call or the configuration. */
  aac_dec_init_error_start = 0x2000,
  AAC_DEC_INVALID_HANDLE = 0x2001,
  AAC_DEC_UNSUPPORTED_AOT = 0x2002,
  AAC_DEC_UNSUPPORTED_FORMAT = 0x2003, /**< The stream has an object type or a layout that the decoder lacks. */
  AAC_DEC_UNSUPPORTED_ER_FORMAT = 0x2004,
  AAC_DEC_UNSUPPORTED_EPCONFIG = 0x2005,
  AAC_DEC_UNSUPPORTED_MULTILAYER = 0x2006,
  AAC_DEC_UNSUPPORTED_CHANNELCONFIG = 0x2007, /**< Also if there is no configuration yet. */
  AAC_DEC_UNSUPPORTED_SAMPLINGRATE = 0x2008,
  AAC_DEC_INVALID_SBR_CONFIG = 0x2009,
  AAC_DEC_SET_PARAM_FAIL = 0x200A,
  AAC_DEC_NEED_TO_RESTART = 0x200B,
  AAC_DEC_OUTPUT_BUFFER_TOO_SMALL = 0x200C, /**< The next call offers the frame again. */
  aac_dec_init_error_end = 0x2FFF,

  /* The frame was bad, and the output stands in for it. */
  aac_dec_decode_error_start = 0x4000,
  AAC_DEC_TRANSPORT_ERROR = 0x4001,
  AAC_DEC_PARSE_ERROR = 0x4002, /**< The stand-in's code for any damage but a wrong CRC. */
  AAC_DEC_UNSUPPORTED_EXTENSION_PAYLOAD = 0x4003,
  AAC_DEC_DECODE_FRAME_ERROR = 0x4004,
  AAC_DEC_CRC_ERROR = 0x4005,
  AAC_DEC_INVALID_CODE_BOOK = 0x4006,
  AAC_DEC_UNSUPPORTED_PREDICTION = 0x4007,
  AAC_DEC_UNSUPPORTED_CCE = 0x4008,
  AAC_DEC_UNSUPPORTED_LFE = 0x4009,
  AAC_DEC_UNSUPPORTED_GAIN_CONTROL_DATA = 0x400A,
  AAC_DEC_UNSUPPORTED_SBA = 0x400B,
  AAC_DEC_TNS_READ_ERROR = 0x400C,
  AAC_DEC_RVLC_ERROR = 0x400D,
  aac_dec_decode_error_end = 0x4FFF,

  /* Only the ancillary data is missing. */
  aac_dec_anc_data_error_start = 0x8000,
  AAC_DEC_ANC_DATA_ERROR = 0x8001,
  AAC_DEC_TOO_SMALL_ANC_BUFFER = 0x8002,
  AAC_DEC_TOO_MANY_ANC_ELEMENTS = 0x8003,
  aac_dec_anc_data_error_end = 0x8FFF
} AAC_DECODER_ERROR;

#define IS_INIT_ERROR(error) (((error) & ~0xFFF) == aac_dec_init_error_start)
#define IS_DECODE_ERROR(error) (((error) & ~0xFFF) == aac_dec_decode_error_start)
#define IS_OUTPUT_VALID(error) ((error) == AAC_DEC_OK || IS_DECODE_ERROR(error))

typedef enum {
  AAC_PCM_DUAL_CHANNEL_OUTPUT_MODE =
      0x002, /**< Both of two channels get: 0 their own, 1 the first, 2 the second, 3 the mean. */
  AAC_PCM_OUTPUT_CHANNEL_MAPPING =
      0x003,                           /**< 0 if the centre comes first and the LFE last; 1 for WAV order (default). */
  AAC_PCM_MIN_OUTPUT_CHANNELS = 0x011, /**< 2 doubles mono; 6 and 8 add silent channels; -1, 0 and 1 do nothing. */
  AAC_PCM_MAX_OUTPUT_CHANNELS = 0x012, /**< Mixes down to 1, 2 or 6 (default); -1, 0 and 8 do nothing. */
  AAC_DRC_BOOST_FACTOR = 0x200,        /**< How much of the stream's boost to apply, from 0 (default) to 127. */
  AAC_DRC_ATTENUATION_FACTOR = 0x201,  /**< Likewise for its compression. */
  AAC_DRC_REFERENCE_LEVEL = 0x202,     /**< Below 0 turns both off. No level is normalised to. */
  AAC_QMF_LOWPOWER = 0x300,            /**< 1 for real-valued SBR, which has no parametric stereo. */
  AAC_TPDEC_CLEAR_BUFFER = 0x603,      /**< Drops the bytes that have been filled in. */

  /* These are checked, and have no effect. */
  AAC_PCM_LIMITER_ENABLE = 0x004,
  AAC_PCM_LIMITER_ATTACK_TIME = 0x005,
  AAC_PCM_LIMITER_RELEAS_TIME = 0x006,
  AAC_METADATA_PROFILE = 0x020,
  AAC_METADATA_EXPIRY_TIME = 0x021,
  AAC_CONCEAL_METHOD = 0x100,
  AAC_DRC_HEAVY_COMPRESSION = 0x203,
  AAC_DRC_DEFAULT_PRESENTATION_MODE = 0x204,
  AAC_DRC_ENC_TARGET_LEVEL = 0x205,
  AAC_UNIDRC_SET_EFFECT = 0x206,
  AAC_UNIDRC_ALBUM_MODE = 0x207
} AACDEC_PARAM;

typedef enum {
  AAC_MD_PROFILE_MPEG_STANDARD = 0,
  AAC_MD_PROFILE_MPEG_LEGACY = 1,
  AAC_MD_PROFILE_MPEG_LEGACY_PRIO = 2,
  AAC_MD_PROFILE_ARIB_JAPAN = 3
} AAC_MD_PROFILE;

typedef enum {
  AAC_DRC_PARAMETER_HANDLING_DISABLED = -1,
  AAC_DRC_PARAMETER_HANDLING_ENABLED = 0,
  AAC_DRC_PRESENTATION_MODE_1_DEFAULT = 1,
  AAC_DRC_PRESENTATION_MODE_2_DEFAULT = 2
} AAC_DRC_DEFAULT_PRESENTATION_MODE_OPTIONS;

/* The flags of aacDecoder_DecodeFrame(). The first two take no input. */
#define AACDEC_CONCEAL 1 /**< Make up a frame that was lost. */
#define AACDEC_FLUSH 2   /**< Let out what the filterbanks still hold. */
#define AACDEC_INTR 4    /**< The input has jumped to another place. */
#define AACDEC_CLRHIST 8 /**< Forget the signal. */

typedef struct {
  /* The latest frame's output. */
  INT sampleRate;
  INT frameSize; /**< Samples of each channel. */
  INT numChannels;
  AUDIO_CHANNEL_TYPE* pChannelType; /**< For each channel. */
  UCHAR* pChannelIndices;           /**< Each channel's place among those of its type, from the centre outwards. */

  /* The stream. */
  INT aacSampleRate; /**< Of the core. */
  INT profile;       /**< As ADTS counts: the object type less 1. */
  AUDIO_OBJECT_TYPE aot;
  INT channelConfig;
  INT bitRate; /**< Of the latest packet. */
  INT aacSamplesPerFrame;
  INT aacNumChannels;
  AUDIO_OBJECT_TYPE extAot; /**< AOT_SBR if the configuration announces SBR. */
  INT extSamplingRate;
  UINT outputDelay; /**< Samples by which the output lags that of the standard's decoder: 0. */
  UINT flags;       /**< AC_SBR_PRESENT and AC_PS_PRESENT, whether announced or not. */
  SCHAR epConfig;   /**< Always -1. */

  INT numLostAccessUnits; /**< -1 after AAC_DEC_TRANSPORT_SYNC_ERROR, since the loss is not estimated; otherwise 0. */
  INT64 numTotalBytes;
  INT64 numBadBytes;
  INT64 numTotalAccessUnits;
  INT64 numBadAccessUnits;

  /* Metadata, which is not reported: all are -1. */
  SCHAR drcProgRefLev;
  SCHAR drcPresMode;
  INT outputLoudness;
} CStreamInfo;

#ifdef __cplusplus
extern "C" {
#endif

/** Null for a transport that the decoder lacks. Only the first of any `layers` is decoded. */
LINKSPEC_H HANDLE_AACDECODER aacDecoder_Open(TRANSPORT_TYPE transport, UINT layers);
LINKSPEC_H void aacDecoder_Close(HANDLE_AACDECODER decoder);

/** `bytes[0]` is a StreamMuxConfig for LATM and LOAS, and otherwise an AudioSpecificConfig. */
LINKSPEC_H AAC_DECODER_ERROR aacDecoder_ConfigRaw(HANDLE_AACDECODER decoder, UCHAR* bytes[], const UINT sizes[]);
LINKSPEC_H AAC_DECODER_ERROR aacDecoder_SetParam(HANDLE_AACDECODER decoder, AACDEC_PARAM parameter, INT value);

/** Copies from the last `*unread` of the `sizes[0]` bytes at `bytes[0]` as many as there is room for, and lowers
 * `*unread` by them. If TT_IS_PACKET(), they are one packet, which is taken whole or not at all. */
LINKSPEC_H AAC_DECODER_ERROR aacDecoder_Fill(HANDLE_AACDECODER decoder, UCHAR* bytes[], const UINT sizes[],
                                             UINT* unread);
LINKSPEC_H AAC_DECODER_ERROR aacDecoder_GetFreeBytes(HANDLE_AACDECODER decoder, UINT* free_bytes);

/** Writes one frame, if IS_OUTPUT_VALID() of the result. `capacity` counts the values of all channels. */
LINKSPEC_H AAC_DECODER_ERROR aacDecoder_DecodeFrame(HANDLE_AACDECODER decoder, INT_PCM* pcm, INT capacity, UINT flags);
/** It lasts as long as the handle, and is kept up to date. */
LINKSPEC_H CStreamInfo* aacDecoder_GetStreamInfo(HANDLE_AACDECODER decoder);

/** Succeeds, but nothing is ever written to the buffer. */
LINKSPEC_H AAC_DECODER_ERROR aacDecoder_AncDataInit(HANDLE_AACDECODER decoder, UCHAR* buffer, int size);
/** Gives nothing, and AAC_DEC_ANC_DATA_ERROR. */
LINKSPEC_H AAC_DECODER_ERROR aacDecoder_AncDataGet(HANDLE_AACDECODER decoder, int index, UCHAR** bytes, int* size);

/** Adds the decoder's parts to an array of FDK_MODULE_LAST entries, and returns 0 for success. */
LINKSPEC_H INT aacDecoder_GetLibInfo(LIB_INFO* modules);

#ifdef __cplusplus
}
#endif

#endif

/* The encoder of the fdk-aac API, as sone's stand-in declares it. docs/drop-in.md lists where the two differ.
 *
 * Open a handle, set at least the sample rate and the channel mode, and call aacEncEncode() until the input is used
 * up. Then call it with numInSamples = -1 until it returns AACENC_ENCODE_EOF. */
#ifndef AACENC_LIB_H
#define AACENC_LIB_H

#include "FDK_audio.h"
#include "machine_type.h"

/* The version of the API that is stood in for. */
#define AACENCODER_LIB_VL0 4
#define AACENCODER_LIB_VL1 0
#define AACENCODER_LIB_VL2 1

typedef struct AACENCODER* HANDLE_AACENCODER;

typedef enum {
  AACENC_OK = 0x00,
  AACENC_INVALID_HANDLE = 0x20, /**< A pointer is null. */
  AACENC_MEMORY_ERROR = 0x21,
  AACENC_UNSUPPORTED_PARAMETER = 0x22, /**< There is no such parameter, or a buffer is described wrongly. */
  AACENC_INVALID_CONFIG = 0x23,        /**< A value is illegal, or names something that the stand-in lacks. */
  AACENC_INIT_ERROR = 0x40,
  AACENC_INIT_AAC_ERROR = 0x41,
  AACENC_INIT_SBR_ERROR = 0x42, /**< HE-AAC cannot have this rate, ratio or channel mode. */
  AACENC_INIT_TP_ERROR = 0x43,  /**< The transport cannot have this many subframes. */
  AACENC_INIT_META_ERROR = 0x44,
  AACENC_INIT_MPS_ERROR = 0x45,
  AACENC_ENCODE_ERROR = 0x60, /**< The packet did not fit the output buffer. The next call offers it again. */
  AACENC_ENCODE_EOF = 0x80    /**< Draining is complete. */
} AACENC_ERROR;

typedef enum {
  AACENC_AOT = 0x100,               /**< AAC-LC (default) or SBR, also of MPEG-2; PS; AAC-LD; or AAC-ELD. */
  AACENC_BITRATE = 0x101,           /**< In bit/s, with the transport's headers. It is brought into the legal range. */
  AACENC_BITRATEMODE = 0x102,       /**< 0 for a constant bitrate (default), or a quality from 1 up to 5. */
  AACENC_SAMPLERATE = 0x103,        /**< Of the input, in Hz. */
  AACENC_SBR_MODE = 0x104,          /**< For AAC-ELD: 1 with SBR, 0 without; by default it follows the bitrate. */
  AACENC_GRANULE_LENGTH = 0x105,    /**< The core's frame length: 1024; or with low delay 512 (default) or 480. */
  AACENC_CHANNELMODE = 0x106,       /**< A CHANNEL_MODE. */
  AACENC_CHANNELORDER = 0x107,      /**< 0 if the centre comes first and the LFE last (default); 1 for WAV order. */
  AACENC_SBR_RATIO = 0x108,         /**< Output samples for each of the core's; with SBR 2, or in AAC-ELD also 1. */
  AACENC_AFTERBURNER = 0x200,       /**< 0 or 1, to no effect. */
  AACENC_BANDWIDTH = 0x203,         /**< The highest frequency to code without SBR, in Hz; 0 leaves the choice. */
  AACENC_PEAK_BITRATE = 0x207,      /**< Caps each packet, though not below the bitrate. */
  AACENC_TRANSMUX = 0x300,          /**< A TRANSPORT_TYPE; the default is ADTS, or with low delay LOAS. */
  AACENC_HEADER_PERIOD = 0x301,     /**< Frames from one LATM configuration to the next; 0 for only one, 255 for 10. */
  AACENC_SIGNALING_MODE = 0x302,    /**< An SBR_PS_SIGNALING. ADTS and ADIF are always implicit. */
  AACENC_TPSUBFRAMES = 0x303,       /**< Blocks in each ADTS frame, 1 to 4. LATM must have 1. */
  AACENC_AUDIOMUXVER = 0x304,       /**< 0 for LATM's version 0; 1 or 2 for version 1. */
  AACENC_PROTECTION = 0x306,        /**< 1 gives ADTS frames a CRC. */
  AACENC_ANCILLARY_BITRATE = 0x500, /**< Must be 0. */
  AACENC_METADATA_MODE = 0x600,     /**< Must be 0. */
  AACENC_CONTROL_STATE = 0xFF00,    /**< A sum of AACENC_CTRLFLAGS: what the next aacEncEncode() does first. */
  AACENC_NONE = 0xFFFF
} AACENC_PARAM;

typedef enum {
  AACENC_INIT_NONE = 0x0000,
  AACENC_INIT_CONFIG = 0x0001,    /**< Take up the parameters. */
  AACENC_INIT_STATES = 0x0002,    /**< Forget the signal. */
  AACENC_INIT_TRANSPORT = 0x1000, /**< Send the configuration again. */
  AACENC_RESET_INBUFFER = 0x2000, /**< Drop the samples of the frame that is not yet whole. */
  AACENC_INIT_ALL = 0xFFFF
} AACENC_CTRLFLAGS;

typedef enum {
  IN_AUDIO_DATA = 0,
  IN_ANCILLRY_DATA = 1,
  IN_METADATA_SETUP = 2,
  OUT_BITSTREAM_DATA = 3,
  OUT_AU_SIZES = 4
} AACENC_BufferIdentifier;

/** A list of buffers, as four arrays of numBufs entries. Only IN_AUDIO_DATA and OUT_BITSTREAM_DATA are used. */
typedef struct {
  INT numBufs;
  void** bufs;
  INT* bufferIdentifiers;
  INT* bufSizes; /**< In bytes. */
  INT* bufElSizes;
} AACENC_BufDesc;

typedef struct {
  INT numInSamples; /**< Values on offer, of all channels together; -1 to drain. */
  INT numAncBytes;
} AACENC_InArgs;

typedef struct {
  INT numOutBytes;
  INT numInSamples; /**< Values that were taken: at most what completes one frame. */
  INT numAncBytes;  /**< Always 0. */
  INT bitResState;  /**< The bit reservoir's level, in bits. */
} AACENC_OutArgs;

typedef struct {
  UINT maxOutBufBytes; /**< An output buffer of this size holds any packet. */
  UINT maxAncBytes;    /**< Always 0. */
  UINT inBufFillLevel; /**< Samples of each channel that wait for the rest of their frame. */
  UINT inputChannels;
  UINT frameLength;  /**< Samples of each channel in a frame. */
  UINT nDelay;       /**< Decoded samples that precede the first input sample. */
  UINT nDelayCore;   /**< The same without those that a decoder's SBR tool adds. */
  UCHAR confBuf[64]; /**< The StreamMuxConfig for LATM and LOAS, and otherwise the AudioSpecificConfig. */
  UINT confSize;
} AACENC_InfoStruct;

/* The stand-in writes no metadata. These two types let callers that can ask for it compile. */

typedef enum {
  AACENC_METADATA_DRC_NONE = 0,
  AACENC_METADATA_DRC_FILMSTANDARD = 1,
  AACENC_METADATA_DRC_FILMLIGHT = 2,
  AACENC_METADATA_DRC_MUSICSTANDARD = 3,
  AACENC_METADATA_DRC_MUSICLIGHT = 4,
  AACENC_METADATA_DRC_SPEECH = 5,
  AACENC_METADATA_DRC_NOT_PRESENT = 256
} AACENC_METADATA_DRC_PROFILE;

typedef struct {
  AACENC_METADATA_DRC_PROFILE drc_profile, comp_profile;
  INT drc_TargetRefLevel, comp_TargetRefLevel, prog_ref_level_present, prog_ref_level;
  UCHAR PCE_mixdown_idx_present, ETSI_DmxLvl_present;
  SCHAR centerMixLevel, surroundMixLevel;
  UCHAR dolbySurroundMode, drcPresentationMode;
  struct {
    UCHAR extAncDataEnable, extDownmixLevelEnable, extDownmixLevel_A, extDownmixLevel_B, dmxGainEnable;
    INT dmxGain5, dmxGain2;
    UCHAR lfeDmxEnable, lfeDmxLevel;
  } ExtMetaData;
} AACENC_MetaData;

#ifdef __cplusplus
extern "C" {
#endif

/** `modules` is a sum of 1 (AAC), 2 (SBR) and 4 (PS), and the low byte of `max_channels` is at most 8. Settings beyond
 * them are refused later. 0 stands for everything. */
LINKSPEC_H AACENC_ERROR aacEncOpen(HANDLE_AACENCODER* encoder, UINT modules, UINT max_channels);
/** Sets the handle to null. */
LINKSPEC_H AACENC_ERROR aacEncClose(HANDLE_AACENCODER* encoder);

/** Takes effect in the next aacEncEncode(), also in the middle of a stream. */
LINKSPEC_H AACENC_ERROR aacEncoder_SetParam(HANDLE_AACENCODER encoder, AACENC_PARAM parameter, UINT value);
/** The value in force, with defaults and limits worked out; before the encoder has started, the one that was set. */
LINKSPEC_H UINT aacEncoder_GetParam(HANDLE_AACENCODER encoder, AACENC_PARAM parameter);

/** Takes up changed parameters, and does no more if the other four arguments are null. Otherwise it takes input up to
 * the end of a frame, and writes one packet if that frame is then whole. */
LINKSPEC_H AACENC_ERROR aacEncEncode(HANDLE_AACENCODER encoder, const AACENC_BufDesc* input,
                                     const AACENC_BufDesc* output, const AACENC_InArgs* offered, AACENC_OutArgs* done);
/** Fails with AACENC_INIT_ERROR until an aacEncEncode() has succeeded. */
LINKSPEC_H AACENC_ERROR aacEncInfo(HANDLE_AACENCODER encoder, AACENC_InfoStruct* info);

/** Adds the encoder's parts to an array of FDK_MODULE_LAST entries. */
LINKSPEC_H AACENC_ERROR aacEncGetLibInfo(LIB_INFO* modules);

#ifdef __cplusplus
}
#endif

#endif

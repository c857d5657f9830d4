/* What the encoder and the decoder of the fdk-aac API share, as sone's stand-in declares it.
 *
 * The names and values are those that callers use. Many name things that the stand-in refuses: see docs/drop-in.md. */
#ifndef FDK_AUDIO_H
#define FDK_AUDIO_H

#include "genericStds.h"
#include "machine_type.h"

typedef enum {
  TT_UNKNOWN = -1,
  TT_MP4_RAW = 0, /**< Bare blocks, described by an AudioSpecificConfig. */
  TT_MP4_ADIF = 1,
  TT_MP4_ADTS = 2,
  TT_MP4_LATM_MCP1 = 6, /**< LATM packets, some of which hold the StreamMuxConfig. */
  TT_MP4_LATM_MCP0 = 7, /**< LATM packets whose StreamMuxConfig travels apart. */
  TT_MP4_LOAS = 10,
  TT_DRM = 12
} TRANSPORT_TYPE;

/** Whether only the caller knows where a frame ends. */
#define TT_IS_PACKET(type) \
  ((type) == TT_MP4_RAW || (type) == TT_MP4_LATM_MCP1 || (type) == TT_MP4_LATM_MCP0 || (type) == TT_DRM)

/** Below 128, the audio object types of ISO/IEC 14496-3, Table 1.17. */
typedef enum {
  AOT_NONE = -1,
  AOT_NULL_OBJECT = 0,
  AOT_AAC_MAIN = 1,
  AOT_AAC_LC = 2,
  AOT_AAC_SSR = 3,
  AOT_AAC_LTP = 4,
  AOT_SBR = 5, /**< HE-AAC */
  AOT_AAC_SCAL = 6,
  AOT_TWIN_VQ = 7,
  AOT_CELP = 8,
  AOT_HVXC = 9,
  AOT_ER_AAC_LC = 17,
  AOT_ER_AAC_LTP = 19,
  AOT_ER_AAC_SCAL = 20,
  AOT_ER_TWIN_VQ = 21,
  AOT_ER_BSAC = 22,
  AOT_ER_AAC_LD = 23,
  AOT_PS = 29, /**< HE-AAC v2 */
  AOT_MPEGS = 30,
  AOT_ESCAPE = 31,
  AOT_ER_AAC_ELD = 39,
  AOT_USAC = 42,
  AOT_MP2_AAC_LC = 129, /**< AAC-LC with only the tools of MPEG-2. */
  AOT_MP2_SBR = 132,    /**< HE-AAC likewise. */
  AOT_DRM_AAC = 143,
  AOT_DRM_SBR = 144,
  AOT_DRM_MPEG_PS = 145,
  AOT_DRM_SURROUND = 146,
  AOT_DRM_USAC = 147
} AUDIO_OBJECT_TYPE;

#define IS_LOWDELAY(type) ((type) == AOT_ER_AAC_LD || (type) == AOT_ER_AAC_ELD)
#define IS_USAC(type) ((type) == AOT_USAC)

typedef enum {
  MODE_INVALID = -1,
  MODE_UNKNOWN = 0,
  MODE_1 = 1,                  /**< Mono */
  MODE_2 = 2,                  /**< Stereo */
  MODE_1_2 = 3,                /**< 3.0 */
  MODE_1_2_1 = 4,              /**< 3.0 and a back centre */
  MODE_1_2_2 = 5,              /**< 5.0 */
  MODE_1_2_2_1 = 6,            /**< 5.1 */
  MODE_1_2_2_2_1 = 7,          /**< 5.1 and an inner front pair */
  MODE_6_1 = 11,               /**< 5.1 and a back centre */
  MODE_7_1_BACK = 12,          /**< 7.1 with a side and a back pair */
  MODE_7_1_TOP_FRONT = 14,     /**< 5.1 and a pair overhead */
  MODE_7_1_REAR_SURROUND = 33, /**< The speakers of MODE_7_1_BACK */
  MODE_7_1_FRONT_CENTER = 34,  /**< The speakers of MODE_1_2_2_2_1 */
  MODE_212 = 128
} CHANNEL_MODE;

/** Where a speaker stands: its direction in the low four bits, and its height in the next four. */
typedef enum {
  ACT_NONE = 0x00,
  ACT_FRONT = 0x01,
  ACT_SIDE = 0x02,
  ACT_BACK = 0x03,
  ACT_LFE = 0x04,
  ACT_TOP = 0x10,
  ACT_FRONT_TOP = 0x11,
  ACT_SIDE_TOP = 0x12,
  ACT_BACK_TOP = 0x13,
  ACT_BOTTOM = 0x20,
  ACT_FRONT_BOTTOM = 0x21,
  ACT_SIDE_BOTTOM = 0x22,
  ACT_BACK_BOTTOM = 0x23
} AUDIO_CHANNEL_TYPE;

typedef enum {
  SIG_UNKNOWN = -1,
  SIG_IMPLICIT = 0,
  SIG_EXPLICIT_BW_COMPATIBLE = 1,
  SIG_EXPLICIT_HIERARCHICAL = 2
} SBR_PS_SIGNALING;

/* Bits of CStreamInfo::flags. The stand-in sets only those for SBR and PS. */
#define AC_ELD 0x10
#define AC_LD 0x20
#define AC_ER 0x40
#define AC_USAC 0x100
#define AC_SBR_PRESENT 0x8000
#define AC_PS_PRESENT 0x20000
#define AC_MPS_PRESENT 0x40000
#define AC_DRC_PRESENT 0x4000000

typedef enum {
  FDK_NONE = 0,
  FDK_TOOLS = 1,
  FDK_SYSLIB = 2,
  FDK_AACDEC = 3,
  FDK_AACENC = 4,
  FDK_SBRDEC = 5,
  FDK_SBRENC = 6,
  FDK_TPDEC = 7,
  FDK_TPENC = 8,
  FDK_MPSDEC = 9,
  FDK_MPEGFILEREAD = 10,
  FDK_MPEGFILEWRITE = 11,
  FDK_PCMDMX = 31,
  FDK_MPSENC = 34,
  FDK_TDLIMIT = 35,
  FDK_UNIDRCDEC = 38,
  FDK_MODULE_LAST /**< The length of an array of LIB_INFO. */
} FDK_MODULE_ID;

/* Bits of LIB_INFO::flags for FDK_AACENC and FDK_AACDEC. */
#define CAPF_AAC_LC 0x1
#define CAPF_ER_AAC_LD 0x2
#define CAPF_ER_AAC_SCAL 0x4
#define CAPF_ER_AAC_LC 0x8
#define CAPF_AAC_480 0x10
#define CAPF_AAC_512 0x20
#define CAPF_AAC_960 0x40
#define CAPF_AAC_1024 0x80
#define CAPF_AAC_HCR 0x100
#define CAPF_AAC_VCB11 0x200
#define CAPF_AAC_RVLC 0x400
#define CAPF_AAC_MPEG4 0x800
#define CAPF_AAC_DRC 0x1000
#define CAPF_AAC_CONCEALMENT 0x2000
#define CAPF_AAC_DRM_BSFORMAT 0x4000
#define CAPF_ER_AAC_ELD 0x8000
#define CAPF_ER_AAC_BSAC 0x10000
#define CAPF_AAC_ELD_DOWNSCALE 0x40000
#define CAPF_AAC_USAC_LP 0x100000
#define CAPF_AAC_USAC 0x200000
#define CAPF_ER_AAC_ELDV2 0x800000
#define CAPF_AAC_UNIDRC 0x1000000

/* For FDK_TPENC and FDK_TPDEC. */
#define CAPF_ADTS 0x1
#define CAPF_ADIF 0x2
#define CAPF_LATM 0x4
#define CAPF_LOAS 0x8
#define CAPF_RAWPACKETS 0x10
#define CAPF_DRM 0x20

/* For FDK_SBRENC and FDK_SBRDEC. */
#define CAPF_SBR_LP 0x1
#define CAPF_SBR_HQ 0x2
#define CAPF_SBR_DRM_BS 0x4
#define CAPF_SBR_CONCEALMENT 0x8
#define CAPF_SBR_DRC 0x10
#define CAPF_SBR_PS_MPEG 0x20
#define CAPF_SBR_PS_DRM 0x40
#define CAPF_SBR_ELD_DOWNSCALE 0x80

/* For FDK_PCMDMX. */
#define CAPF_DMX_BLIND 0x1
#define CAPF_DMX_PCE 0x2
#define CAPF_DMX_ARIB 0x4
#define CAPF_DMX_DVB 0x8
#define CAPF_DMX_CH_EXP 0x10
#define CAPF_DMX_6_CH 0x20
#define CAPF_DMX_8_CH 0x40

/** Packs a version as LIB_INFO::version has it. */
#define LIB_VERSION(major, minor, patch) (((major)&0xFF) << 24 | ((minor)&0xFF) << 16 | ((patch)&0xFF) << 8)

/** One part of the library. An array of them ends at the first FDK_NONE. */
typedef struct LIB_INFO {
  const char* title;
  const char* build_date;
  const char* build_time;
  FDK_MODULE_ID module_id;
  INT version;
  UINT flags;
  char versionStr[32];
} LIB_INFO;

/** Makes an array empty. */
static inline void FDKinitLibInfo(LIB_INFO* modules) {
  LIB_INFO* entry = modules + FDK_MODULE_LAST;
  while (entry != modules) (--entry)->module_id = FDK_NONE;
}

/** A module's flags, or 0 if the array lacks it. */
static inline UINT FDKlibInfo_getCapabilities(const LIB_INFO* modules, FDK_MODULE_ID wanted) {
  const LIB_INFO* const end = modules + FDK_MODULE_LAST;
  while (modules != end && modules->module_id != wanted) ++modules;
  return modules == end ? 0 : modules->flags;
}

/** The place at which a module can be added, or -1 if it is there already or the array is full. */
static inline INT FDKlibInfo_lookup(const LIB_INFO* modules, FDK_MODULE_ID added) {
  INT place = 0;
  while (place < FDK_MODULE_LAST && modules[place].module_id != FDK_NONE && modules[place].module_id != added) ++place;
  return place < FDK_MODULE_LAST && modules[place].module_id != added ? place : -1;
}

#endif

// The lists from which callers learn what the library can do.
#include <fdk-aac/aacdecoder_lib.h>
#include <fdk-aac/aacenc_lib.h>

#include <cstdio>
#include <span>

namespace {

struct Module {
  FDK_MODULE_ID id;
  const char* title;
  UINT capabilities;
};

constexpr UINT kTransports = CAPF_ADTS | CAPF_ADIF | CAPF_LATM | CAPF_LOAS | CAPF_RAWPACKETS;

constexpr UINT kLowDelay = CAPF_ER_AAC_LD | CAPF_ER_AAC_ELD | CAPF_AAC_480 | CAPF_AAC_512;
constexpr Module kEncoderModules[] = {{FDK_TPENC, "sone transports", kTransports},
                                      {FDK_SBRENC, "sone SBR encoder", CAPF_SBR_HQ | CAPF_SBR_PS_MPEG},
                                      {FDK_AACENC, "sone AAC encoder", CAPF_AAC_LC | CAPF_AAC_1024 | kLowDelay}};
constexpr Module kDecoderModules[] = {
    {FDK_SBRDEC, "sone SBR decoder", CAPF_SBR_LP | CAPF_SBR_HQ | CAPF_SBR_CONCEALMENT | CAPF_SBR_PS_MPEG},
    {FDK_TPDEC, "sone transports", kTransports},
    {FDK_PCMDMX, "sone downmix", CAPF_DMX_BLIND | CAPF_DMX_PCE | CAPF_DMX_CH_EXP | CAPF_DMX_6_CH | CAPF_DMX_8_CH},
    {FDK_AACDEC, "sone AAC decoder",
     CAPF_AAC_LC | CAPF_AAC_960 | CAPF_AAC_1024 | CAPF_AAC_MPEG4 | CAPF_AAC_DRC | CAPF_AAC_CONCEALMENT | kLowDelay}};

/// False if the list is too full.
bool add_modules(std::span<const Module> added, int major, int minor, int patch, LIB_INFO* list) {
  for (const Module& module : added) {
    LIB_INFO* entry = list;
    while (entry->module_id != FDK_NONE && entry->module_id != module.id) {
      if (++entry == list + FDK_MODULE_LAST) return false;
    }
    *entry = {module.title, "", "", module.id, LIB_VERSION(major, minor, patch), module.capabilities, {}};
    std::snprintf(entry->versionStr, sizeof entry->versionStr, "%d.%d.%d (sone " SONE_VERSION ")", major, minor, patch);
  }
  return true;
}

}  // namespace

AACENC_ERROR aacEncGetLibInfo(LIB_INFO* modules) {
  if (modules == nullptr) return AACENC_INVALID_HANDLE;
  const bool added = add_modules(kEncoderModules, AACENCODER_LIB_VL0, AACENCODER_LIB_VL1, AACENCODER_LIB_VL2, modules);
  return added ? AACENC_OK : AACENC_INIT_ERROR;
}

INT aacDecoder_GetLibInfo(LIB_INFO* modules) {
  if (modules == nullptr) return -1;
  return add_modules(kDecoderModules, AACDECODER_LIB_VL0, AACDECODER_LIB_VL1, AACDECODER_LIB_VL2, modules) ? 0 : -1;
}

// The calls that need no encoder or decoder.
#include "sone/encoder.h"
#include "sone/pcm.h"
#include "sone/sone.h"

const char* sone_version() { return SONE_VERSION; }

const char* sone_codec_name(int codec) { return sone::name(static_cast<sone::Codec>(codec)).data(); }

const char* sone_container_name(int container) { return sone::name(static_cast<sone::Container>(container)).data(); }

int sone_nearest_sample_rate(int codec, int sample_rate_hz) {
  if (codec < 0 || codec > SONE_AAC_ELD) return 0;
  return sone::nearest_sample_rate(static_cast<sone::Codec>(codec), sample_rate_hz);
}

void sone_block_to_s16(const sone_block* block, int16_t* pcm) {
  const size_t values = block->samples * block->format.channels;
  sone::pcm_to_s16({block->pcm, values}, {pcm, values});
}

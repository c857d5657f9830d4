#include "bindings/fdk/decoder_parameters.h"

#include <algorithm>
#include <climits>

namespace sone::fdk {
namespace {

constexpr int kFullDrc = 127;

struct Range {
  AACDEC_PARAM id;
  INT least;
  INT most;
};

constexpr Range kRanges[] = {{AAC_PCM_DUAL_CHANNEL_OUTPUT_MODE, 0, 3},
                             {AAC_PCM_OUTPUT_CHANNEL_MAPPING, 0, 1},
                             {AAC_PCM_LIMITER_ENABLE, -2, 1},
                             {AAC_PCM_LIMITER_ATTACK_TIME, 1, 15},
                             {AAC_PCM_LIMITER_RELEAS_TIME, 1, INT_MAX},
                             {AAC_PCM_MIN_OUTPUT_CHANNELS, -1, 8},
                             {AAC_PCM_MAX_OUTPUT_CHANNELS, -1, 8},
                             {AAC_METADATA_PROFILE, 0, 3},
                             {AAC_METADATA_EXPIRY_TIME, 0, INT_MAX},
                             {AAC_CONCEAL_METHOD, 0, 2},
                             {AAC_DRC_BOOST_FACTOR, 0, kFullDrc},
                             {AAC_DRC_ATTENUATION_FACTOR, 0, kFullDrc},
                             {AAC_DRC_REFERENCE_LEVEL, INT_MIN, 127},
                             {AAC_DRC_HEAVY_COMPRESSION, 0, 1},
                             {AAC_DRC_DEFAULT_PRESENTATION_MODE, -1, 2},
                             {AAC_DRC_ENC_TARGET_LEVEL, 0, 127},
                             {AAC_UNIDRC_SET_EFFECT, -1, 6},
                             {AAC_UNIDRC_ALBUM_MODE, 0, 1},
                             {AAC_QMF_LOWPOWER, -1, 1},
                             {AAC_TPDEC_CLEAR_BUFFER, INT_MIN, INT_MAX}};

bool is_legal(AACDEC_PARAM id, INT value) {
  constexpr INT kLoudestReferenceLevel = 40;
  const auto range = std::ranges::find(kRanges, id, &Range::id);
  if (range == std::end(kRanges) || value < range->least || value > range->most) return false;
  if (id == AAC_PCM_MIN_OUTPUT_CHANNELS || id == AAC_PCM_MAX_OUTPUT_CHANNELS)
    return value <= 2 || value == 6 || value == 8;
  return id != AAC_DRC_REFERENCE_LEVEL || value < 0 || value >= kLoudestReferenceLevel;
}

}  // namespace

bool DecoderParameters::set(AACDEC_PARAM id, INT value) {
  if (!is_legal(id, value)) return false;
  if (id == AAC_PCM_DUAL_CHANNEL_OUTPUT_MODE) channels.dual_mode = value;
  if (id == AAC_PCM_OUTPUT_CHANNEL_MAPPING) channels.wav_order = value == 1;
  if (id == AAC_PCM_MIN_OUTPUT_CHANNELS) channels.least = std::max(value, 0);
  if (id == AAC_PCM_MAX_OUTPUT_CHANNELS) channels.most = std::max(value, 0);
  if (channels.most > 0 && channels.least > channels.most)
    channels.least = channels.most = value;  // the later one wins
  if (id == AAC_DRC_BOOST_FACTOR) drc_boost = value;
  if (id == AAC_DRC_ATTENUATION_FACTOR) drc_cut = value;
  if (id == AAC_DRC_REFERENCE_LEVEL) applies_drc = value >= 0;
  if (id == AAC_QMF_LOWPOWER) low_power_sbr = value == 1;
  return true;
}

DecoderConfig DecoderParameters::to_config() const {
  const auto share = [&](int factor) { return applies_drc ? static_cast<float>(factor) / kFullDrc : 0; };
  DecoderConfig config;
  if (channels.most == 1) config.downmix = Downmix::mono;
  if (channels.most == 2) config.downmix = Downmix::stereo;
  config.low_power_sbr = low_power_sbr;
  config.drc_cut = share(drc_cut);
  config.drc_boost = share(drc_boost);
  return config;
}

}  // namespace sone::fdk

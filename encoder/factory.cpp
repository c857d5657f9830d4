#include "encoder/factory.h"

#include <string>

#include "build_config.h"
#include "codec/status.h"
#include "encoder/aac/aac_encoder.h"
#include "encoder/aac/baseline/baseline_chain.h"
#include "encoder/aac/cost_chain.h"
#include "encoder/chain/settings.h"
#include "encoder/he_aac/he_aac_encoder.h"
#include "encoder/mpa/layer12/layer12_encoder.h"
#include "encoder/mpa/layer3/layer3_encoder.h"

namespace sone {

Result<std::unique_ptr<FormatEncoder>> make_format_encoder(const EncoderConfig& config, const Tunings& tunings) {
  const aac::CoreMethod& core_method =
      !SONE_BASELINES || config.search == Search::trellis ? aac::kCostMethod : aac::baseline::kMethod;
  if (has_sbr(config)) {
#if SONE_SBR
    return he_aac::make_encoder(config, {{tunings, tunings}, tunings, tunings}, core_method);
#else
    return unsupported(std::string(is_he_aac(config.codec) ? "HE-AAC" : "this AAC-ELD") +
                       " needs SBR, and this sone was built without SBR and PS");
#endif
  }
  switch (config.codec) {
    case Codec::mp1:
    case Codec::mp2:
      return mpa::layer12::make_encoder(config, {tunings, tunings});
    case Codec::aac:
    case Codec::aac_main:
    case Codec::aac_ssr:
    case Codec::aac_ld:
    case Codec::aac_eld:
      return aac::make_encoder(config, {tunings, tunings}, core_method);
    case Codec::mp3:
      return mpa::layer3::make_encoder(config, {tunings, tunings});
    default:
      return unsupported("there is no encoder for " + std::string(name(config.codec)));
  }
}

}  // namespace sone

#include "encoder/transport/containers.h"

#include <string>

#include "codec/container/adts.h"
#include "codec/format.h"
#include "codec/status.h"
#include "encoder/chain/settings.h"
#include "encoder/transport/adif_muxer.h"
#include "encoder/transport/adts_muxer.h"
#include "encoder/transport/loas_muxer.h"
#include "encoder/transport/mp4_muxer.h"
#include "encoder/transport/mpa_muxer.h"

namespace sone::transport {
namespace {

/// A fragment is held in memory until it is whole.
constexpr int kMaxFragmentMs = 60000;

}  // namespace

Status check_container(const EncoderConfig& config) {
  using std::to_string;
  const Container container = config.container;
  if (container != Container::raw && is_mpa(config.codec) != (container == Container::mpa)) {
    return invalid_argument(std::string(name(config.codec)) + " is not written to the container " +
                            std::string(name(container)) + "; use " +
                            (is_mpa(config.codec) ? "mpa" : "mp4, adts, adif or latm"));
  }
  if ((container == Container::adts || container == Container::adif) &&
      core_frame_length(config) != aac::kFrameLength) {
    const std::string what = is_low_delay(config.codec) ? std::string(name(config.codec)) : "frames of 960 samples";
    return invalid_argument(std::string(name(container)) + " cannot carry " + what + "; use mp4 or latm");
  }
  const int blocks = config.aac.blocks_per_frame;
  if (blocks < 1 || blocks > container::kMaxAdtsBlocks) {
    return invalid_argument("an ADTS frame holds 1 to 4 blocks, not " + to_string(blocks));
  }
  if (blocks > 1 && container != Container::adts) return invalid_argument("only ADTS has several blocks in a frame");
  if (config.aac.latm_config_period < 0)
    return invalid_argument("the period of LATM's configuration cannot be negative");
  if (config.crc && !is_mpa(config.codec) && container != Container::adts) {
    return invalid_argument("only MPEG audio and ADTS frames can have a CRC");
  }
  if (config.fragment_ms < 0 || config.fragment_ms > kMaxFragmentMs) {
    return invalid_argument("a fragment lasts 1 to " + to_string(kMaxFragmentMs) + " ms, not " +
                            to_string(config.fragment_ms));
  }
  if (config.fragment_ms > 0 && container != Container::mp4) {
    return invalid_argument("only mp4 has fragments, and the container is " + std::string(name(container)));
  }
  return {};
}

Result<std::unique_ptr<Muxer>> make_muxer(const EncoderConfig& config, const EncoderInfo& info, Output& output) {
  if (is_mpa(config.codec)) return make_mpa_muxer(config, info, output);
  const auto stream = aac::read_audio_specific_config(info.audio_specific_config);
  SONE_TRY(stream);
  switch (config.container) {
    case Container::mp4:
      return make_mp4_muxer(config, info, *stream, output);
    case Container::adts:
      return make_adts_muxer(config, *stream, output);
    case Container::adif:
      return make_adif_muxer(config, *stream, output);
    case Container::latm:
      return make_loas_muxer(config, *stream, output);
    default:
      return invalid_argument("bare AAC packets do not make a stream; choose mp4, adts, adif or latm");
  }
}

}  // namespace sone::transport

#include "bindings/c/config.h"

#include "bindings/c/boundary.h"

namespace sone::capi {

static_assert(SONE_AAC_ELD == static_cast<int>(Codec::aac_eld) &&
              SONE_LATM_OUT_OF_BAND == static_cast<int>(Container::latm_out_of_band));

EncoderConfig from_c(const sone_encoder_config& from) {
  check_known(from.reserved, from.flags, SONE_SBR_CRC);
  const auto has = [&](sone_encoder_flag flag) { return (from.flags & flag) != 0; };
  return {.format = from_c(from.format),
          .codec = to_enum(from.codec, Codec::aac_eld, "codec"),
          .container = to_enum(from.container, Container::latm_out_of_band, "container"),
          .rate_mode = to_enum(from.rate_mode, RateMode::average, "rate_mode"),
          .bitrate_bps = from.bitrate_bps,
          .quality = from.quality,
          .effort = to_enum(from.effort, Effort::best, "effort"),
          .threads = from.threads,
          .bandwidth_hz = from.bandwidth_hz,
          .max_packet_bytes = from.max_packet_bytes,
          .crc = from.crc != 0,
          .psy_model = to_enum(from.psy_model, PsyModel::tgpp, "psy_model"),
          .search = to_enum(from.search, Search::tgpp, "search"),
          .tools = {.block_switching = !has(SONE_NO_BLOCK_SWITCHING),
                    .mid_side = !has(SONE_NO_MID_SIDE),
                    .intensity_stereo = !has(SONE_NO_INTENSITY_STEREO),
                    .noise_substitution = !has(SONE_NO_NOISE_SUBSTITUTION),
                    .temporal_noise_shaping = !has(SONE_NO_TEMPORAL_NOISE_SHAPING),
                    .gain_control = !has(SONE_NO_GAIN_CONTROL)},
          .aac = {.mpeg2 = has(SONE_MPEG2_AAC),
                  .sbr_signalling = to_enum(from.sbr_signalling, SbrSignalling::implicit, "sbr_signalling"),
                  .blocks_per_frame = from.adts_blocks == 0 ? 1 : from.adts_blocks,
                  .dynamic_range_control = has(SONE_DYNAMIC_RANGE_CONTROL),
                  .voice_over = has(SONE_VOICE_OVER),
                  .framed_packets = has(SONE_FRAMED_PACKETS),
                  .latm_version_1 = has(SONE_LATM_VERSION_1),
                  .latm_config_period = from.latm_config_period,
                  .apple_delay = has(SONE_APPLE_DELAY),
                  .frame_length = from.frame_length,
                  .eld_sbr = to_enum(from.eld_sbr, EldSbr::single_rate, "eld_sbr"),
                  .sbr_crc = has(SONE_SBR_CRC),
                  .matrix_mixdown =
                      from.matrix_mixdown == SONE_MIXDOWN_UNSTATED
                          ? std::nullopt
                          : std::optional(to_enum(from.matrix_mixdown, SONE_MIXDOWN_NO_SURROUND, "matrix_mixdown") -
                                          SONE_MIXDOWN_3_DB)},
          .mpa = {.channel_mode = to_enum(from.channel_mode, MpaChannelMode::mid_side, "channel_mode"),
                  .free_format = has(SONE_FREE_FORMAT),
                  .copyright = has(SONE_COPYRIGHT),
                  .original = !has(SONE_NOT_ORIGINAL),
                  .private_bit = has(SONE_PRIVATE_BIT),
                  .emphasis = to_enum(from.emphasis, MpaEmphasis::ccitt_j17, "emphasis"),
                  .min_bitrate_bps = from.min_bitrate_bps,
                  .strict_reservoir = has(SONE_STRICT_RESERVOIR)},
          .live = from.live != 0,
          .max_reservoir_bits = reservoir_cap_from_c(from.max_reservoir_bits),
          .fragment_ms = from.fragment_ms};
}

DecoderConfig from_c(const sone_decoder_config* from) {
  const DecoderConfig defaults;
  if (from == nullptr) return defaults;
  check_known(from->reserved, from->flags, SONE_SSR_AS_LC);
  const auto has = [&](sone_decoder_flag flag) { return (from->flags & flag) != 0; };
  const int threads = from->threads == 0 ? 1 : from->threads;
  return {.downmix = to_enum(from->downmix, Downmix::stereo, "downmix"),
          .strict = from->strict != 0,
          .ignore_crc = from->ignore_crc != 0,
          .gapless = !has(SONE_NO_GAPLESS),
          .deemphasis = has(SONE_DEEMPHASIS),
          .low_power_sbr = has(SONE_LOW_POWER_SBR),
          .downsampled_sbr = has(SONE_DOWNSAMPLED_SBR),
          .ssr_bands = from->ssr_bands == 0 ? defaults.ssr_bands : from->ssr_bands,
          .drc_cut = from->drc_cut,
          .drc_boost = from->drc_boost,
          .threads = threads == SONE_ALL_CORES ? 0 : threads,
          .ssr_as_lc = has(SONE_SSR_AS_LC),
          .track = from->track};
}

std::optional<int> reservoir_cap_from_c(int max_reservoir_bits) {
  if (max_reservoir_bits == 0) return std::nullopt;
  return max_reservoir_bits == SONE_NO_RESERVOIR ? 0 : max_reservoir_bits;
}

}  // namespace sone::capi

sone_encoder_config sone_default_encoder_config() {
  const sone::EncoderConfig defaults;
  sone_encoder_config config{};
  config.codec = SONE_AAC;
  config.container = SONE_MP4;
  config.rate_mode = SONE_CONSTANT_QUALITY;
  config.quality = defaults.quality;
  config.effort = SONE_NORMAL;
  config.threads = defaults.threads;
  return config;
}

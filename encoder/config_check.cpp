#include "encoder/config_check.h"

#include <algorithm>
#include <array>
#include <bit>
#include <span>
#include <string>

#include "build_config.h"
#include "codec/format.h"
#include "codec/status.h"
#include "encoder/chain/settings.h"
#include "encoder/transport/containers.h"
#include "sone/encoder.h"

namespace sone {
namespace {

using std::to_string;

/// Ascending. For HE-AAC these are output rates, twice the core's.
std::span<const int> sample_rates_of(Codec codec) {
  static constexpr std::array kAll = {8000,  11025, 12000, 16000, 22050, 24000,
                                      32000, 44100, 48000, 64000, 88200, 96000};
  if (codec == Codec::mp3 || is_low_delay(codec)) return std::span(kAll).first(9);
  if (is_mpa(codec) || is_he_aac(codec)) return std::span(kAll).subspan(3, 6);
  return kAll;
}

template <typename Enum>
bool is_up_to(Enum value, Enum last) {
  return static_cast<unsigned>(value) <= static_cast<unsigned>(last);
}

Status check_enumerations(const EncoderConfig& config) {
  if (is_up_to(config.codec, Codec::aac_eld) && is_up_to(config.container, Container::latm_out_of_band) &&
      is_up_to(config.rate_mode, RateMode::average) && is_up_to(config.effort, Effort::best) &&
      is_up_to(config.psy_model, PsyModel::tgpp) && is_up_to(config.search, Search::tgpp) &&
      is_up_to(config.aac.sbr_signalling, SbrSignalling::implicit) &&
      is_up_to(config.aac.eld_sbr, EldSbr::single_rate) &&
      is_up_to(config.mpa.channel_mode, MpaChannelMode::mid_side) &&
      is_up_to(config.mpa.emphasis, MpaEmphasis::ccitt_j17)) {
    return {};
  }
  return invalid_argument("a setting has a value that its enumeration lacks");
}

Status check_format(Codec codec, const PcmFormat& format) {
  const int most_channels = is_mpa(codec) ? 2 : kMaxChannels;
  if (format.channels < 1 || format.channels > most_channels) {
    return invalid_argument(std::string(name(codec)) + " takes 1 to " + to_string(most_channels) + " channels, not " +
                            to_string(format.channels));
  }
  if (format.channel_mask != 0 && std::popcount(format.channel_mask) != format.channels) {
    return invalid_argument("the channel mask must be 0 or name " + to_string(format.channels) + " speakers, not " +
                            to_string(std::popcount(format.channel_mask)));
  }
  if (nearest_sample_rate(codec, format.sample_rate_hz) != format.sample_rate_hz) {
    std::string legal;
    for (const int rate : sample_rates_of(codec)) legal += (legal.empty() ? "" : ", ") + to_string(rate);
    return invalid_argument(std::string(name(codec)) + " has no sample rate of " + to_string(format.sample_rate_hz) +
                            " Hz; it has " + legal);
  }
  return {};
}

Status check_frame_length(const EncoderConfig& config) {
  const int length = config.aac.frame_length;
  if (length == 0) return {};
  const std::string codec(name(config.codec));
  if (is_mpa(config.codec)) return invalid_argument(codec + " has only one frame length");
  const int usual = is_low_delay(config.codec) ? aac::kFrameLength512 : aac::kFrameLength;
  const int shorter = is_low_delay(config.codec) ? aac::kFrameLength480 : aac::kFrameLength960;
  const bool has_shorter = config.codec == Codec::aac || config.codec == Codec::he_aac || is_low_delay(config.codec);
  if (length != usual && (length != shorter || !has_shorter)) {
    return invalid_argument(codec + " takes frames of " + to_string(usual) +
                            (has_shorter ? " or " + to_string(shorter) : "") + " samples, not " + to_string(length));
  }
  if (length == aac::kFrameLength960 && config.search != Search::trellis)
    return invalid_argument("the standards' methods take only frames of 1024 samples");
  return {};
}

Status check_low_delay(const EncoderConfig& config) {
  constexpr int kLowestSbrRateHz = 16000;
  if (config.aac.eld_sbr != EldSbr::none && config.codec != Codec::aac_eld)
    return invalid_argument("only aac-eld has low-delay SBR; " + std::string(name(config.codec)) + " has not");
  if (has_sbr(config) && config.format.sample_rate_hz < kLowestSbrRateHz)
    return invalid_argument("SBR needs a sample rate of at least " + to_string(kLowestSbrRateHz) + " Hz");
  if (config.aac.mpeg2 && (is_low_delay(config.codec) || core_frame_length(config) != aac::kFrameLength))
    return invalid_argument("MPEG-2 has neither low delay nor frames of 960 samples");
  return {};
}

Status check_aac_extras(const EncoderConfig& config) {
  if (config.aac.dynamic_range_control && is_mpa(config.codec))
    return invalid_argument("only AAC is written with dynamic range control");
  if (config.aac.sbr_crc && !has_sbr(config)) return invalid_argument("a stream without SBR has no SBR CRC");
  if (const std::optional<int> index = config.aac.matrix_mixdown) {
    if (is_mpa(config.codec) || is_low_delay(config.codec))
      return invalid_argument(std::string(name(config.codec)) + " has no matrix mixdown");
    if (*index < 0 || *index > 3) return invalid_argument("the matrix mixdown index is 0 to 3");
  }
  if (!config.aac.voice_over) return {};
  if (config.codec != Codec::aac && config.codec != Codec::aac_main) {
    return invalid_argument("only aac and aac-main are written with a voice-over");
  }
  if (config.format.channels == kMaxChannels) {
    return invalid_argument("a programme with a voice-over has at most " + to_string(kMaxChannels - 1) + " channels");
  }
  return {};
}

Status check_ranges(const EncoderConfig& config) {
  if (config.rate_mode == RateMode::quality) {
    if (!(config.quality >= 0 && config.quality <= 10)) return invalid_argument("the quality must be from 0 to 10");
  } else if (config.bitrate_bps <= 0) {
    return invalid_argument("a constant or average bitrate must be above 0");
  }
  if (config.bandwidth_hz < 0 || config.bandwidth_hz > config.format.sample_rate_hz / 2) {
    return invalid_argument("the bandwidth can be at most half the sample rate, " +
                            to_string(config.format.sample_rate_hz / 2) + " Hz, and not negative");
  }
  if (config.threads < 0) return invalid_argument("the number of threads cannot be negative");
  if (config.max_packet_bytes < 0) return invalid_argument("the cap on a packet's size cannot be negative");
  if (config.max_reservoir_bits.value_or(0) < 0) return invalid_argument("the bit reservoir cannot be less than 0");
  if (config.max_reservoir_bits && !is_mpa(config.codec) && config.rate_mode != RateMode::constant)
    return invalid_argument("AAC has a bit reservoir to limit only at a constant bitrate");
  return {};
}

Status check_live(const EncoderConfig& config) {
  if (!runs_live(config)) return {};
  if (config.psy_model != PsyModel::sone || config.search != Search::trellis)
    return invalid_argument(
        "the standards' models and searches cannot be live; use the sone model and the trellis search");
  if (config.aac.framed_packets) return {};  // the caller sees each packet, and decides what is soon enough
  if (config.container == Container::adif)
    return invalid_argument("adif cannot be live, since no decoder can join it; use adts, latm or mp4");
  if (config.aac.blocks_per_frame > 1)
    return invalid_argument("a live ADTS frame holds 1 block, since it cannot wait for more");
  return {};
}

}  // namespace

int nearest_sample_rate(Codec codec, int sample_rate_hz) {
  constexpr int kCompactDiscHz = 44100;
  const std::span<const int> rates = sample_rates_of(codec);
  const auto wide_enough = std::ranges::lower_bound(rates, sample_rate_hz);
  if (wide_enough != rates.end()) return *wide_enough;
  // Above the highest rate, stay in the input's family, where the ratio is a whole number.
  return *std::find_if(rates.rbegin(), rates.rend(), [&](int rate) {
    return (rate % kCompactDiscHz == 0) == (sample_rate_hz % kCompactDiscHz == 0);
  });
}

Status check_common_settings(const EncoderConfig& config) {
  SONE_TRY(check_enumerations(config));
  if (config.codec == Codec::aac_ltp) return invalid_argument("aac-ltp is decoded only; use aac or aac-main");
  if (!SONE_BASELINES && (config.psy_model != PsyModel::sone || config.search != Search::trellis))
    return unsupported("this sone was built without the standards' own models and searches");
  SONE_TRY(check_format(config.codec, config.format));
  SONE_TRY(check_frame_length(config));
  SONE_TRY(check_low_delay(config));
  SONE_TRY(transport::check_container(config));
  SONE_TRY(check_aac_extras(config));
  SONE_TRY(check_live(config));
  return check_ranges(config);
}

}  // namespace sone

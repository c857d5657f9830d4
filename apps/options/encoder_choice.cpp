#include "apps/options/encoder_choice.h"

#include <algorithm>
#include <cmath>

#include "apps/audio/file_kind.h"
#include "apps/system/text.h"
#include "build_config.h"
#include "codec/format.h"
#include "codec/status.h"
#include "sone/encoder.h"

namespace sone::app {
namespace {

struct CodedFileType {
  std::string_view extension;
  Container container;
  std::optional<Codec> codec;
};

/// The first that fits names the outputs whose name the program chooses.
constexpr CodedFileType kCodedFileTypes[] = {
    {".m4a", Container::mp4, {}},         {".m4b", Container::mp4, {}},         {".mp4", Container::mp4, {}},
    {".aac", Container::adts, {}},        {".adts", Container::adts, {}},       {".adif", Container::adif, {}},
    {".latm", Container::latm, {}},       {".loas", Container::latm, {}},       {".mp3", Container::mpa, Codec::mp3},
    {".mp2", Container::mpa, Codec::mp2}, {".mp1", Container::mpa, Codec::mp1},
};

/// The member of the AAC family that measures best below a bitrate; above them all it is AAC-LC.
struct Crossover {
  Codec codec;
  int min_channels;
  int max_channels;
  double below_kbps_per_channel;
};

constexpr Crossover kCrossovers[] = {
    {Codec::he_aac_v2, 2, 2, 9},
    {Codec::he_aac, 1, 8, 44},
};

/// Below this input rate the core alone reaches all of the audio, and SBR has nothing to add.
constexpr int kMinSbrRateHz = 32000;
/// Neither ADTS nor HE-AAC v2 is written with it.
constexpr int kShorterFrameLength = 960;

Codec best_aac_codec(const EncoderRequest& request, const PcmFormat& input, bool keep_rate) {
  const AacOptions& aac = request.config.aac;
  const bool rules_out_sbr = !SONE_SBR || aac.mpeg2 || aac.dynamic_range_control || !request.voice_over.empty();
  const int rate_hz = std::min(input.sample_rate_hz, request.max_rate_hz.value_or(input.sample_rate_hz));
  if (!request.bitrate_kbps || rules_out_sbr || rate_hz < kMinSbrRateHz) return Codec::aac;
  if (keep_rate && nearest_sample_rate(Codec::he_aac, input.sample_rate_hz) != input.sample_rate_hz) return Codec::aac;
  for (const Crossover& row : kCrossovers) {
    const bool fits = input.channels >= row.min_channels && input.channels <= row.max_channels;
    if (row.codec == Codec::he_aac_v2 && aac.frame_length == kShorterFrameLength) continue;
    if (fits && *request.bitrate_kbps < row.below_kbps_per_channel * input.channels) return row.codec;
  }
  return Codec::aac;
}

/// The input's rate if that is low enough. Else a whole fraction of it, which resamples best, unless that would give up
/// more than a third of what is allowed. Else the codec's highest rate within the limit.
Result<int> rate_within(Codec codec, int input_hz, int max_hz) {
  const auto is_legal = [&](int hz) { return nearest_sample_rate(codec, hz) == hz; };
  if (input_hz <= max_hz && nearest_sample_rate(codec, input_hz) <= max_hz) return nearest_sample_rate(codec, input_hz);
  for (int factor = 2; 3 * (input_hz / factor) >= 2 * std::min(max_hz, nearest_sample_rate(codec, max_hz)); ++factor) {
    if (input_hz % factor == 0 && input_hz / factor <= max_hz && is_legal(input_hz / factor)) return input_hz / factor;
  }
  int highest_hz = nearest_sample_rate(codec, 1);
  if (highest_hz > max_hz) return invalid_argument(text("{} has no rate below {} Hz", name(codec), highest_hz));
  for (int next_hz = 0; (next_hz = nearest_sample_rate(codec, highest_hz + 1)) > highest_hz && next_hz <= max_hz;)
    highest_hz = next_hz;
  return highest_hz;
}

}  // namespace

Result<EncoderRequest> choose_container(EncoderRequest request, const std::string& output_path) {
  const std::string extension = extension_of(output_path);
  const auto* type = std::find_if(std::begin(kCodedFileTypes), std::end(kCodedFileTypes),
                                  [&](const CodedFileType& each) { return each.extension == extension; });
  if (type != std::end(kCodedFileTypes) && request.container.value_or(type->container) == type->container) {
    request.container = type->container;
    if (!request.codec) request.codec = type->codec;
  } else if (!request.container) {
    if (!extension.empty() && (!request.codec || has_pcm_extension(output_path))) {
      return invalid_argument(text(
          "{} is not a type that sone encodes; use .m4a, .aac, .adif, .latm, .mp3, .mp2 or .mp1, or give --container",
          extension));
    }
    const bool fits_adts =
        !is_low_delay(request.codec.value_or(Codec::aac)) && request.config.aac.frame_length != kShorterFrameLength;
    const Container for_aac = output_path.empty() ? Container::mp4 : fits_adts ? Container::adts : Container::latm;
    request.container = request.codec && is_mpa(*request.codec) ? Container::mpa : for_aac;
  }
  if (request.container == Container::mpa && !request.codec) request.codec = Codec::mp3;
  return request;
}

std::string_view extension_for(const EncoderRequest& request) {
  for (const CodedFileType& type : kCodedFileTypes) {
    if (type.container == request.container && (!type.codec || type.codec == request.codec)) return type.extension;
  }
  return ".mp3";
}

void choose_methods(const EncoderRequest& request, EncoderConfig& config) {
  if (request.search == Search::tgpp) config.psy_model = PsyModel::tgpp;
  if (request.search == Search::two_loop) config.psy_model = PsyModel::iso2;
  if (request.psy_model == PsyModel::tgpp) config.search = Search::tgpp;
  if (request.psy_model == PsyModel::iso2 && !is_mpa(config.codec)) config.search = Search::two_loop;
  config.psy_model = request.psy_model.value_or(config.psy_model);
  config.search = request.search.value_or(config.search);
}

Result<EncoderConfig> choose_config(const EncoderRequest& request, const PcmFormat& input, bool keep_rate) {
  EncoderConfig config = request.config;
  config.container = *request.container;
  config.codec = request.codec ? *request.codec : best_aac_codec(request, input, keep_rate);
  if (input.channels > 2 && (is_mpa(config.codec) || config.codec == Codec::he_aac_v2)) {
    return invalid_argument(text("{} cannot hold {} channels; add --downmix stereo, or use --codec aac",
                                 name(config.codec), input.channels));
  }
  choose_methods(request, config);
  config.format = input;
  config.aac.voice_over = !request.voice_over.empty();
  if (!keep_rate) config.format.sample_rate_hz = nearest_sample_rate(config.codec, input.sample_rate_hz);
  if (request.max_rate_hz) {
    const Result<int> rate_hz = rate_within(config.codec, input.sample_rate_hz, *request.max_rate_hz);
    SONE_TRY(rate_hz);
    config.format.sample_rate_hz = *rate_hz;
  }
  if (request.bitrate_kbps) {
    config.rate_mode = request.average_bitrate ? RateMode::average : RateMode::constant;
    config.bitrate_bps = static_cast<int>(std::lround(1000 * *request.bitrate_kbps));
  }
  return config;
}

}  // namespace sone::app

#include "bench/tune/coding.h"

#include "apps/audio/resampler.h"
#include "bench/checked.h"
#include "bench/cpu_time.h"
#include "codec/format.h"
#include "encoder/chain/settings.h"
#include "encoder/config_check.h"
#include "encoder/factory.h"
#include "encoder/pipeline/live_pipeline.h"
#include "encoder/pipeline/segment_pipeline.h"
#include "psycho/peaq/tables.h"
#include "sone/decoder.h"

namespace sone::bench {
namespace {

std::unique_ptr<Pipeline> make_pipeline(const EncoderConfig& config, const Tunings& tuning) {
  auto encoder = checked(make_format_encoder(config, tuning));
  const PcmFormat& format = config.format;
  if (runs_live(config))
    return std::make_unique<LivePipeline>(std::move(encoder), format.channels, format.sample_rate_hz);
  return std::make_unique<SegmentPipeline>(std::move(encoder), format.channels, format.sample_rate_hz, 1);
}

}  // namespace

Coding code_clip(const Clip& clip, EncoderConfig config, const Tunings& tuning) {
  const PcmFormat& format = clip.audio.format;
  config.format = format;
  config.container = is_mpa(config.codec) ? Container::mpa : Container::mp4;
  checked(check_common_settings(config));

  Coding coding;
  const double start = thread_cpu_seconds();
  const std::unique_ptr<Pipeline> pipeline = make_pipeline(config, tuning);
  Pipeline& encoder = *pipeline;
  encoder.write(clip.audio.pcm);
  encoder.flush();
  coding.encoder_cpu_seconds = thread_cpu_seconds() - start;

  PacketDecoder decoder = checked(PacketDecoder::create(encoder.info().audio_specific_config, {.strict = true}));
  std::vector<float> pcm;
  size_t bytes = 0;
  while (const auto packet = encoder.next_packet()) {
    bytes += packet->bytes.size();
    const PcmBlock block = checked(decoder.decode(packet->bytes)).block;
    if (block.format.channels != format.channels || block.format.sample_rate_hz != format.sample_rate_hz)
      throw std::runtime_error(clip.name + " decodes in another format");
    pcm.insert(pcm.end(), block.pcm.begin(), block.pcm.end());
  }
  const size_t delay = static_cast<size_t>(encoder.info().delay_samples) * format.channels;
  if (pcm.size() < delay + clip.audio.pcm.size()) throw std::runtime_error(clip.name + " decodes too short");
  coding.decoded = checked(app::resample(std::span(pcm).subspan(delay, clip.audio.pcm.size()), format.sample_rate_hz,
                                         peaq::kSampleRateHz, format.channels));
  coding.kbps =
      0.008 * static_cast<double>(bytes) * format.sample_rate_hz / static_cast<double>(encoder.input_samples());
  return coding;
}

}  // namespace sone::bench

#include "tests/live/live_run.h"

#include <stdexcept>

#include "tests/support/signals.h"

namespace sone::test {
namespace {

template <typename Outcome>
Outcome succeeded(Outcome outcome) {
  if (!outcome) throw std::runtime_error(outcome.error().message);
  return outcome;
}

}  // namespace

EncoderConfig live_config(Codec codec) {
  EncoderConfig config = quick_config(codec, Container::raw);
  config.effort = Effort::normal;
  config.live = true;
  return config;
}

std::vector<float> lively_music(size_t samples) {
  std::vector<float> pcm = music(samples, kLiveRateHz, 2);
  const std::vector<float> attacks = clicks(samples, kLiveRateHz);
  for (size_t i = 0; i < pcm.size(); ++i) pcm[i] += 0.3F * attacks[i / 2];
  return pcm;
}

LiveRun::LiveRun(const EncoderConfig& config)
    : encoder(std::move(*succeeded(Encoder::create(config)))), format_(config.format) {}

void LiveRun::feed(std::span<const float> pcm) {
  (void)succeeded(encoder.write(pcm));
  collect();
}

void LiveRun::finish() {
  (void)succeeded(encoder.flush());
  collect();
}

void LiveRun::collect() {
  while (const std::optional<Packet> packet = encoder.next_packet())
    packets.push_back({{packet->bytes.begin(), packet->bytes.end()}, packet->reservoir_bits, packet->is_join_point});
}

std::vector<float> LiveRun::decode(size_t first) const {
  auto decoder = succeeded(PacketDecoder::create(encoder.info().audio_specific_config, {.strict = true}));
  std::vector<float> pcm;
  for (const KeptPacket& packet : std::span(packets).subspan(first)) {
    const std::span<const float> block = succeeded(decoder->decode(packet.bytes))->block.pcm;
    pcm.insert(pcm.end(), block.begin(), block.end());
  }
  return pcm;
}

std::vector<float> LiveRun::decode_in_place() const {
  std::vector<float> pcm = decode();
  pcm.erase(pcm.begin(), pcm.begin() + format_.channels * encoder.info().delay_samples);
  return pcm;
}

double LiveRun::bitrate_bps(size_t first, size_t end) const {
  double bytes = 0;
  for (size_t i = first; i < end; ++i) bytes += static_cast<double>(packets.at(i).bytes.size());
  return 8 * bytes * format_.sample_rate_hz / static_cast<double>((end - first) * encoder.info().frame_length);
}

}  // namespace sone::test

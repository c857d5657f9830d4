#include "bench/peers/sone.h"

#include <memory>
#include <utility>

#include "bench/checked.h"
#include "sone/decoder.h"
#include "sone/encoder.h"

namespace sone::bench {
namespace {

Bytes encode(const Music& music, Job job) { return checked(encode_all(music.floats, config_of(job))); }

size_t decode(std::span<const uint8_t> stream, Codec /*codec*/) {
  MemorySource source(stream);
  FileDecoder decoder = checked(FileDecoder::open(source));
  size_t values = 0;
  while (const size_t count = checked(decoder.read()).pcm.size()) values += count;
  return values / kChannels;
}

/// An encoder with a sink that only counts.
struct LiveStream final : ByteSink {
  explicit LiveStream(const EncoderConfig& config) : encoder(checked(FileEncoder::create(config, *this))) {}

  Status write(std::span<const uint8_t> bytes) override {
    new_bytes += bytes.size();
    return {};
  }

  size_t new_bytes = 0;
  FileEncoder encoder;
};

FrameCoder start_live(const Music& music, Job job) {
  EncoderConfig config = config_of(job);
  config.live = true;
  const size_t values = kChannels * frame_samples(job.codec);
  return [&music, values, stream = std::make_shared<LiveStream>(config)](size_t frame) {
    checked(stream->encoder.write(std::span(music.floats).subspan(frame * values, values)));
    return std::exchange(stream->new_bytes, 0);
  };
}

}  // namespace

EncoderConfig config_of(Job job) {
  EncoderConfig config;
  config.format = {kRateHz, kChannels};
  config.codec = job.codec;
  config.container = is_mpa(job.codec) ? Container::mpa : is_low_delay(job.codec) ? Container::latm : Container::adts;
  config.rate_mode = RateMode::constant;
  config.bitrate_bps = job.bitrate_bps;
  return config;
}

Contestant sone_contestant() { return {"sone", {}, encode, {}, decode, start_live}; }

}  // namespace sone::bench

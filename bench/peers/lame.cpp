#include <lame/lame.h>

#include <array>
#include <memory>

#include "bench/peers/contestant.h"

namespace sone::bench {
namespace {

std::shared_ptr<lame_global_flags> open_encoder(Job job) {
  std::shared_ptr<lame_global_flags> lame(lame_init(), lame_close);
  lame_set_in_samplerate(lame.get(), kRateHz);
  lame_set_brate(lame.get(), job.bitrate_bps / 1000);
  lame_set_bWriteVbrTag(lame.get(), 0);
  require(lame_init_params(lame.get()) >= 0, "lame_init_params");
  return lame;
}

Bytes encode(const Music& music, Job job) {
  const auto lame = open_encoder(job);
  Bytes stream(music.shorts.size() + 16384);
  const int size = lame_encode_buffer_interleaved(lame.get(), const_cast<int16_t*>(music.shorts.data()),
                                                  static_cast<int>(music.shorts.size() / kChannels), stream.data(),
                                                  static_cast<int>(stream.size()));
  require(size >= 0, "lame_encode_buffer_interleaved");
  stream.resize(size + lame_encode_flush(lame.get(), &stream[size], static_cast<int>(stream.size()) - size));
  return stream;
}

FrameCoder start_live(const Music& music, Job job) {
  return [&music, samples = frame_samples(job.codec), lame = open_encoder(job)](size_t frame) -> size_t {
    std::array<uint8_t, 16384> bytes;
    auto* pcm = const_cast<int16_t*>(&music.shorts[frame * samples * kChannels]);
    const int size =
        lame_encode_buffer_interleaved(lame.get(), pcm, static_cast<int>(samples), bytes.data(), bytes.size());
    require(size >= 0, "lame_encode_buffer_interleaved");
    return size;
  };
}

const bool kEntered = enter({"libmp3lame", {Codec::mp3}, encode, {}, nullptr, start_live});

}  // namespace
}  // namespace sone::bench

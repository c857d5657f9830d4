#include <lame/lame.h>

#include <memory>

#include "bench/peers/contestant.h"

namespace sone::bench {
namespace {

Bytes encode(const Music& music, Job job) {
  const std::unique_ptr<lame_global_flags, decltype(&lame_close)> lame(lame_init(), lame_close);
  lame_set_in_samplerate(lame.get(), kRateHz);
  lame_set_brate(lame.get(), job.bitrate_bps / 1000);
  lame_set_bWriteVbrTag(lame.get(), 0);
  require(lame_init_params(lame.get()) >= 0, "lame_init_params");
  Bytes stream(music.shorts.size() + 16384);
  const int size = lame_encode_buffer_interleaved(lame.get(), const_cast<int16_t*>(music.shorts.data()),
                                                  static_cast<int>(music.shorts.size() / kChannels), stream.data(),
                                                  static_cast<int>(stream.size()));
  require(size >= 0, "lame_encode_buffer_interleaved");
  stream.resize(size + lame_encode_flush(lame.get(), &stream[size], static_cast<int>(stream.size()) - size));
  return stream;
}

const bool kEntered = enter({"libmp3lame", {Codec::mp3}, encode, {}, nullptr});

}  // namespace
}  // namespace sone::bench

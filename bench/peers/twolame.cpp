#include <twolame.h>

#include <memory>

#include "bench/peers/contestant.h"

namespace sone::bench {
namespace {

Bytes encode(const Music& music, Job job) {
  const auto close = [](twolame_options* options) { twolame_close(&options); };
  const std::unique_ptr<twolame_options, decltype(close)> twolame(twolame_init());
  twolame_set_verbosity(twolame.get(), 0);
  twolame_set_num_channels(twolame.get(), kChannels);
  twolame_set_in_samplerate(twolame.get(), kRateHz);
  twolame_set_bitrate(twolame.get(), job.bitrate_bps / 1000);
  require(twolame_init_params(twolame.get()) == 0, "twolame_init_params");
  Bytes stream(music.shorts.size() + 16384);
  const int size = twolame_encode_buffer_interleaved(twolame.get(), music.shorts.data(),
                                                     static_cast<int>(music.shorts.size() / kChannels), stream.data(),
                                                     static_cast<int>(stream.size()));
  require(size >= 0, "twolame_encode_buffer_interleaved");
  stream.resize(size + twolame_encode_flush(twolame.get(), &stream[size], static_cast<int>(stream.size()) - size));
  return stream;
}

const bool kEntered = enter({"libtwolame", {Codec::mp2}, encode, {}, nullptr});

}  // namespace
}  // namespace sone::bench

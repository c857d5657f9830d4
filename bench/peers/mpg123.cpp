#include <mpg123.h>

#include <memory>

#include "bench/peers/contestant.h"

namespace sone::bench {
namespace {

/// To 16 bits, for which it has its fastest code.
size_t decode(std::span<const uint8_t> stream, Codec /*codec*/) {
  constexpr size_t kFeedBytes = 16384;
  const std::unique_ptr<mpg123_handle, decltype(&mpg123_delete)> decoder(mpg123_new(nullptr, nullptr), mpg123_delete);
  require(mpg123_open_feed(decoder.get()) == MPG123_OK, "mpg123_open_feed");
  size_t total_bytes = 0;
  for (size_t at = 0; at < stream.size(); at += kFeedBytes) {
    mpg123_feed(decoder.get(), &stream[at], std::min(kFeedBytes, stream.size() - at));
    for (int result = MPG123_OK; result != MPG123_NEED_MORE;) {
      unsigned char* pcm = nullptr;
      size_t bytes = 0;
      result = mpg123_decode_frame(decoder.get(), nullptr, &pcm, &bytes);
      require(result != MPG123_ERR, "mpg123_decode_frame");
      total_bytes += bytes;
    }
  }
  return total_bytes / sizeof(int16_t) / kChannels;
}

const bool kEntered = enter({"libmpg123", {}, nullptr, {Codec::mp2, Codec::mp3}, decode});

}  // namespace
}  // namespace sone::bench

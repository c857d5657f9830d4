// A caller of LAME's API, for tests.
#pragma once

#include <lame/lame.h>

#include <algorithm>
#include <functional>
#include <memory>
#include <string>

#include "sone/mpa_frame.h"
#include "sone/pcm.h"
#include "tests/support/catch.h"
#include "tests/support/signals.h"
#include "tests/support/streams.h"
#include "tests/support/test_data.h"

namespace sone::test {

/// What LAME's header promises to be enough for a flush.
inline constexpr int kFlushBytes = 7200;

inline std::string last_error;

inline void keep_error(const char* format, va_list arguments) {
  char text[400];
  std::vsnprintf(text, sizeof text, format, arguments);
  last_error = text;
}

inline std::vector<int16_t> as_shorts(std::span<const float> pcm) {
  std::vector<int16_t> shorts(pcm.size());
  pcm_to_s16(pcm, shorts);
  return shorts;
}

struct Caller {
  using Setup = std::function<void(lame_t)>;

  Caller() { lame_set_errorf(*this, keep_error); }
  explicit Caller(const Setup& setup) : Caller() {
    setup(*this);
    const int result = lame_init_params(*this);
    INFO(last_error);
    REQUIRE(result == 0);
  }

  operator lame_t() const { return handle.get(); }

  /// `call` takes a buffer and its size, and must succeed.
  template <typename Call>
  void collect(int size, Call call) {
    Stream buffer(size);
    const int count = call(buffer.data(), size);
    if (count < 0) FAIL("the call returned " << count);
    bytes.insert(bytes.end(), buffer.begin(), buffer.begin() + count);
  }

  /// Interleaved, with the input's channels.
  void encode(std::span<const float> pcm) {
    const int channels = lame_get_num_channels(*this);
    const std::vector<float> left = channel_of(pcm, channels, 0);
    const std::vector<float> right = channel_of(pcm, channels, channels - 1);
    const auto samples = static_cast<int>(left.size());
    collect(8 * samples + kFlushBytes, [&](uint8_t* buffer, int size) {
      return lame_encode_buffer_ieee_float(*this, left.data(), right.data(), samples, buffer, size);
    });
  }

  /// Ends the file with `flush`, and puts the info frame in its place.
  Stream finish(int (*flush)(lame_t, uint8_t*, int) = lame_encode_flush) {
    collect(kFlushBytes, [&](uint8_t* buffer, int size) { return flush(*this, buffer, size); });
    const size_t start = lame_get_id3v2_tag(*this, nullptr, 0);
    lame_get_lametag_frame(*this, &bytes.at(start), bytes.size() - start);
    return std::exchange(bytes, {});
  }

  std::unique_ptr<lame_global_flags, int (*)(lame_t)> handle{lame_init(), lame_close};
  Stream bytes;
};

inline Stream encode_file(const Caller::Setup& setup, std::span<const float> pcm) {
  Caller caller(setup);
  caller.encode(pcm);
  return caller.finish();
}

inline void keep_defaults(lame_t) {}

/// Without the info frame.
inline std::vector<MpaFrameInfo> audio_frames(std::span<const uint8_t> stream) {
  std::vector<MpaFrameInfo> frames;
  while (const std::optional<MpaFrameInfo> frame = inspect_mpa_frame(stream)) {
    if (!frame->info_frame) frames.push_back(*frame);
    stream = stream.subspan(frame->bytes);
  }
  return frames;
}

}  // namespace sone::test

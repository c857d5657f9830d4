// The hip decoder.
#include "bindings/lame/tests/caller.h"

namespace sone::test {
namespace {

struct Heard {
  std::vector<float> pcm;
  mp3data_struct data{};
  int delay = 0;
  int padding = 0;
};

/// As the program lame does: it looks for the format first, and throws away any samples that come with it.
Heard hear(std::span<const uint8_t> stream, size_t chunk_bytes) {
  const std::unique_ptr<hip_global_flags, int (*)(hip_t)> hip(hip_decode_init(), hip_decode_exit);
  Heard heard;
  std::vector<short> left(1152), right(1152);
  for (int samples = 0; samples > 0 || !stream.empty() || (heard.data.header_parsed != 0 && heard.pcm.empty());) {
    const bool knows_format = heard.data.header_parsed != 0;
    Stream chunk(stream.begin(), stream.begin() + (samples > 0 ? 0 : std::min(chunk_bytes, stream.size())));
    stream = stream.subspan(chunk.size());
    samples = hip_decode1_headersB(hip.get(), chunk.data(), chunk.size(), left.data(), right.data(), &heard.data,
                                   &heard.delay, &heard.padding);
    if (samples < 0 || (knows_format && samples == 0 && chunk.empty() && heard.pcm.empty())) FAIL("no samples");
    for (int at = 0; knows_format && at < samples; ++at) {
      heard.pcm.push_back(left[at] / 32768.0F);
      if (heard.data.stereo == 2) heard.pcm.push_back(right[at] / 32768.0F);
    }
  }
  return heard;
}

TEST_CASE("hip gives every frame of every layer, however the bytes are cut") {
  const auto [codec, kbps] =
      GENERATE(table<Codec, int>({{Codec::mp1, 256}, {Codec::mp2, 192}, {Codec::mp3, 128}, {Codec::mp3, 150}}));
  EncoderConfig config = quick_config(codec, Container::mpa);
  config.bitrate_bps = 1000 * kbps;
  config.mpa.free_format = true;
  const Stream stream = encode_music(config, 6000);
  const std::vector<float> expected = play(stream, {.gapless = false}).pcm;
  for (const size_t chunk_bytes : {size_t{1}, size_t{500}, stream.size()}) {
    const Heard heard = hear(stream, chunk_bytes);
    CHECK(heard.pcm.size() == expected.size());
    CHECK(snr_db(expected, heard.pcm) > 60);
    CHECK((heard.data.stereo == 2 && heard.data.samplerate == 44100 && heard.data.bitrate == kbps));
    CHECK((heard.delay < 0) == (codec != Codec::mp3));
  }
}

TEST_CASE("hip reads the info frame, and passes over tags and junk") {
  const Stream plain = encode_file(keep_defaults, music(6000, 44100, 2));
  const auto with_frames_as_picture = [&](lame_t lame) {
    const std::string picture = "GIF8" + std::string(plain.begin(), plain.end());
    id3tag_set_albumart(lame, picture.data(), picture.size());
  };
  const Heard heard = hear(encode_file(with_frames_as_picture, music(6000, 44100, 2)), 100);
  CHECK((heard.pcm == hear(plain, 100).pcm));
  CHECK((heard.delay == 576 && heard.data.nsamp == heard.pcm.size() / 2 && heard.data.totalframes == 7));
  CHECK(heard.data.nsamp - heard.delay - heard.padding == 6000);

  Stream with_junk = plain;
  with_junk.insert(with_junk.begin(), {1, 2, 0xFF, 0xFB, 0x90, 0, 3, 4, 5});
  CHECK((hear(with_junk, 100).pcm == heard.pcm));
}

TEST_CASE("hip_decode gives all frames at once, and keeps them if it has nowhere to put them") {
  Stream stream = encode_file(keep_defaults, music(6000, 44100, 2));
  std::vector<short> left(7 * 1152), right(left.size());
  hip_t hip = hip_decode_init();
  CHECK(hip_decode(hip, stream.data(), stream.size(), left.data(), nullptr) == -1);
  CHECK(hip_decode(hip, nullptr, 0, left.data(), right.data()) == std::ssize(left));
  CHECK(hip_decode(hip, nullptr, 5, left.data(), right.data()) == -1);
  CHECK(hip_decode_exit(hip) == 0);
  CHECK(hip_decode(nullptr, stream.data(), stream.size(), left.data(), right.data()) == -1);
}

}  // namespace
}  // namespace sone::test

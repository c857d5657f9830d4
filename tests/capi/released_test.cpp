// The calls of the first release, and the layout of its structs.
#include <cmath>
#include <cstddef>
#include <cstring>

#include "sone/sone.h"
#include "tests/support/catch.h"
#include "tests/support/signals.h"
#include "tests/support/streams.h"

namespace sone::test {
namespace {

constexpr size_t kSamples = 10000;

static_assert(sizeof(sone_encoder_config) == 116 && offsetof(sone_encoder_config, crc) == 48);
static_assert(sizeof(sone_decoder_config) == 80 && offsetof(sone_decoder_config, threads) == 12);
static_assert(sizeof(void*) != 8 || (sizeof(sone_sink) == 24 && sizeof(sone_source) == 32 && sizeof(sone_block) == 40 &&
                                     sizeof(sone_encoder_info) == 32 && sizeof(sone_stream_info) == 56));

sone_encoder_config stereo_config(int container) {
  sone_encoder_config config = sone_default_encoder_config();
  config.format = {44100, 2, 0};
  config.container = container;
  return config;
}

/// What each call of the sink's `write` was given.
std::vector<Stream> encode(int container, Stream* audio_specific_config = nullptr) {
  std::vector<Stream> writes;
  const auto write = [](void* user, const uint8_t* bytes, size_t size) {
    static_cast<std::vector<Stream>*>(user)->emplace_back(bytes, bytes + size);
    return 0;
  };
  const sone_encoder_config config = stereo_config(container);
  sone_encoder* encoder = nullptr;
  REQUIRE(sone_encoder_open(&config, {&writes, write, nullptr}, &encoder, nullptr) == SONE_OK);
  CHECK(sone_encoder_write(encoder, music(kSamples, 44100, 2).data(), kSamples, nullptr) == SONE_OK);
  CHECK(sone_encoder_finish(encoder, nullptr) == SONE_OK);
  const sone_encoder_info info = sone_encoder_get_info(encoder);
  if (audio_specific_config != nullptr)
    audio_specific_config->assign(info.audio_specific_config,
                                  info.audio_specific_config + info.audio_specific_config_size);
  sone_encoder_close(encoder);
  return writes;
}

Stream joined(const std::vector<Stream>& pieces) {
  Stream stream;
  for (const Stream& piece : pieces) stream.insert(stream.end(), piece.begin(), piece.end());
  return stream;
}

}  // namespace

TEST_CASE("the C API gives the bytes and samples of the C++ API") {
  EncoderConfig config;
  config.format = {44100, 2, 0};
  config.container = Container::adts;
  const Stream stream = joined(encode(SONE_ADTS));
  REQUIRE(stream == *encode_all(music(kSamples, 44100, 2), config));

  sone_decoder* decoder = nullptr;
  REQUIRE(sone_decoder_open_memory(stream.data(), stream.size(), nullptr, &decoder, nullptr) == SONE_OK);
  const sone_stream_info info = sone_decoder_get_info(decoder);
  CHECK(info.codec == SONE_AAC);
  CHECK(info.container == SONE_ADTS);
  CHECK(info.format.channels == 2);
  CHECK(sone_decoder_seek(decoder, 3000, nullptr) == SONE_OK);
  std::vector<float> pcm;
  for (sone_block block; sone_decoder_read(decoder, &block, nullptr) == SONE_OK && block.samples > 0;)
    pcm.insert(pcm.end(), block.pcm, block.pcm + 2 * block.samples);
  sone_decoder_close(decoder);
  const std::vector<float> whole = play(stream).pcm;
  CHECK(pcm == std::vector(whole.begin() + 6000, whole.end()));
}

TEST_CASE("bare packets pass through the C API, and a lost one is concealed") {
  Stream audio_specific_config;
  const std::vector<Stream> packets = encode(SONE_RAW, &audio_specific_config);
  REQUIRE(packets.size() > kSamples / 1024);
  sone_decoder_config config{};
  config.downmix = SONE_DOWNMIX_MONO;
  sone_packet_decoder* decoder = nullptr;
  REQUIRE(sone_packet_decoder_open(audio_specific_config.data(), audio_specific_config.size(), &config, &decoder,
                                   nullptr) == SONE_OK);
  for (size_t i = 0; i < packets.size(); ++i) {
    const bool lost = i == 4;
    sone_block block;
    CHECK(sone_packet_decoder_decode(decoder, lost ? nullptr : packets[i].data(), packets[i].size(), &block, nullptr) ==
          SONE_OK);
    CHECK(block.samples == 1024);
    CHECK(block.format.channels == 1);
    CHECK((block.concealed != 0) == lost);
  }
  sone_packet_decoder_close(decoder);
}

TEST_CASE("the C encoder's failures have a status and a reason") {
  const sone_sink full{nullptr, [](void*, const uint8_t*, size_t) { return 1; }, nullptr};
  sone_encoder_config config = stereo_config(SONE_RAW);
  sone_encoder* encoder = nullptr;
  sone_error error{};
  SECTION("a constant that does not exist") {
    config.codec = 99;
    CHECK(sone_encoder_open(&config, full, &encoder, &error) == SONE_INVALID_ARGUMENT);
    CHECK_THAT(error.message, Catch::Contains("codec is 99"));
  }
  SECTION("a reserved field") {
    config.reserved[0] = 1;
    CHECK(sone_encoder_open(&config, full, &encoder, &error) == SONE_INVALID_ARGUMENT);
  }
  SECTION("no sink") { CHECK(sone_encoder_open(&config, {}, &encoder, &error) == SONE_INVALID_ARGUMENT); }
  SECTION("bad samples, then a sink that fails") {
    REQUIRE(sone_encoder_open(&config, full, &encoder, &error) == SONE_OK);
    const float pcm[] = {0, 0, NAN, 0};
    CHECK(sone_encoder_write(encoder, pcm, 2, &error) != SONE_OK);
    CHECK_THAT(error.message, Catch::Contains("NaN"));
    CHECK(sone_encoder_write(encoder, pcm, 1, &error) == SONE_OK);
    CHECK(sone_encoder_finish(encoder, &error) == SONE_IO);
  }
  sone_encoder_close(encoder);
}

TEST_CASE("the C decoder's failures have a status and a reason") {
  sone_decoder* decoder = nullptr;
  sone_error error{};
  const Stream junk(5000, 0x55);
  CHECK(sone_decoder_open_memory(junk.data(), junk.size(), nullptr, &decoder, &error) == SONE_INVALID_DATA);
  CHECK(std::strlen(error.message) > 10);
  const sone_source broken{nullptr, [](void*, uint8_t*, size_t) { return int64_t{-1}; }, nullptr, 0};
  CHECK(sone_decoder_open(broken, nullptr, &decoder, &error) == SONE_IO);
  CHECK(decoder == nullptr);
}

}  // namespace sone::test

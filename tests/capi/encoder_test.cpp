// The C encoder's settings, its packets and its live controls.
#include <cstring>

#include "sone/pcm.h"
#include "tests/capi/handles.h"
#include "tests/support/signals.h"

namespace sone::test {
namespace {

using Catch::Contains;

constexpr size_t kSamples = 12000;

sone_sink sink_into(Stream& stream) {
  const auto write = [](void* user, const uint8_t* bytes, size_t size) {
    Stream& all = *static_cast<Stream*>(user);
    all.insert(all.end(), bytes, bytes + size);
    return 0;
  };
  return {&stream, write, nullptr};
}

/// One setting, as each API spells it.
struct Setting {
  Codec codec;
  Container container;
  int sone_encoder_config::*field;
  int value;
  void (*change)(EncoderConfig& config);
};

using C = sone_encoder_config;
using Cpp = EncoderConfig;
using enum Codec;
using enum Container;

constexpr Setting kSettings[] = {
    {aac, adts, &C::flags, SONE_NO_BLOCK_SWITCHING, [](Cpp& c) { c.tools.block_switching = false; }},
    {aac, adts, &C::flags, SONE_NO_MID_SIDE, [](Cpp& c) { c.tools.mid_side = false; }},
    {mp3, mpa, &C::flags, SONE_NO_INTENSITY_STEREO, [](Cpp& c) { c.tools.intensity_stereo = false; }},
    {aac, adts, &C::flags, SONE_NO_NOISE_SUBSTITUTION, [](Cpp& c) { c.tools.noise_substitution = false; }},
    {aac, adts, &C::flags, SONE_NO_TEMPORAL_NOISE_SHAPING, [](Cpp& c) { c.tools.temporal_noise_shaping = false; }},
    {aac_ssr, adts, &C::flags, SONE_NO_GAIN_CONTROL, [](Cpp& c) { c.tools.gain_control = false; }},
    {aac, adts, &C::flags, SONE_MPEG2_AAC, [](Cpp& c) { c.aac.mpeg2 = true; }},
    {aac, adts, &C::flags, SONE_DYNAMIC_RANGE_CONTROL, [](Cpp& c) { c.aac.dynamic_range_control = true; }},
    {aac, adts, &C::flags, SONE_VOICE_OVER, [](Cpp& c) { c.aac.voice_over = true; }},
    {mp2, mpa, &C::flags, SONE_COPYRIGHT, [](Cpp& c) { c.mpa.copyright = true; }},
    {mp2, mpa, &C::flags, SONE_NOT_ORIGINAL, [](Cpp& c) { c.mpa.original = false; }},
    {he_aac, latm, &C::sbr_signalling, SONE_SBR_HIERARCHICAL,
     [](Cpp& c) { c.aac.sbr_signalling = SbrSignalling::hierarchical; }},
    {mp2, mpa, &C::channel_mode, SONE_MODE_DUAL_CHANNEL,
     [](Cpp& c) { c.mpa.channel_mode = MpaChannelMode::dual_channel; }},
    {mp3, mpa, &C::channel_mode, SONE_MODE_MID_SIDE, [](Cpp& c) { c.mpa.channel_mode = MpaChannelMode::mid_side; }},
    {mp2, mpa, &C::flags, SONE_PRIVATE_BIT, [](Cpp& c) { c.mpa.private_bit = true; }},
    {mp2, mpa, &C::emphasis, SONE_EMPHASIS_CCITT_J17, [](Cpp& c) { c.mpa.emphasis = MpaEmphasis::ccitt_j17; }},
    {aac, adts, &C::adts_blocks, 3, [](Cpp& c) { c.aac.blocks_per_frame = 3; }},
    {aac, latm, &C::flags, SONE_LATM_VERSION_1, [](Cpp& c) { c.aac.latm_version_1 = true; }},
    {aac, latm, &C::latm_config_period, 3, [](Cpp& c) { c.aac.latm_config_period = 3; }},
    {mp2, mpa, &C::psy_model, SONE_PSY_ISO1, [](Cpp& c) { c.psy_model = PsyModel::iso1; }},
    {mp3, mpa, &C::search, SONE_SEARCH_TWO_LOOP, [](Cpp& c) { c.search = Search::two_loop; }},
    {mp3, mpa, &C::live, 1, [](Cpp& c) { c.live = true; }},
    {aac, adts, &C::max_reservoir_bits, SONE_NO_RESERVOIR, [](Cpp& c) { c.max_reservoir_bits = 0; }},
    {aac, adts, &C::max_reservoir_bits, 400, [](Cpp& c) { c.max_reservoir_bits = 400; }},
    {aac, mp4, &C::fragment_ms, 50, [](Cpp& c) { c.fragment_ms = 50; }},
};

TEST_CASE("each setting of the C config gives the bytes of its C++ counterpart") {
  for (const Setting& setting : kSettings) {
    INFO("setting " << &setting - kSettings);
    sone_encoder_config c_config = quick_c_config(setting.codec, setting.container);
    EncoderConfig config = quick_config(setting.codec, setting.container);
    c_config.*setting.field = setting.value;
    setting.change(config);
    c_config.bitrate_bps = config.bitrate_bps = 64000;  // low enough for every tool to pay
    c_config.effort = SONE_NORMAL;
    config.effort = Effort::normal;
    const std::vector<float> pcm = music(kSamples, 44100, config.aac.voice_over ? 3 : 2);

    PipeSink expected;
    Result<FileEncoder> reference = FileEncoder::create(config, expected);
    REQUIRE((reference && reference->write(pcm) && reference->finish()));
    Stream stream;
    const auto encoder = opened(sone_encoder_close, sone_encoder_open, &c_config, sink_into(stream));
    CHECK(sone_encoder_write(encoder.get(), pcm.data(), kSamples, nullptr) == SONE_OK);
    CHECK(sone_encoder_finish(encoder.get(), nullptr) == SONE_OK);
    CHECK((stream == expected.bytes()));
    CHECK(sone_encoder_get_details(encoder.get()).padding_samples == reference->padding_samples());
  }
}

TEST_CASE("C settings that cannot work are refused by name") {
  const auto refusal = [](int C::*field, int value) {
    sone_encoder_config config = quick_c_config(mp3, mpa);
    config.*field = value;
    sone_encoder* encoder = nullptr;
    sone_error error{};
    CHECK((sone_encoder_open_packets(&config, &encoder, &error) == SONE_INVALID_ARGUMENT && encoder == nullptr));
    return std::string(error.message);
  };
  CHECK_THAT(refusal(&C::flags, 2 * SONE_SBR_CRC), Contains("flags is 262144"));
  CHECK_THAT(refusal(&C::flags, -1), Contains("flags is -1"));
  CHECK_THAT(refusal(&C::container, SONE_LATM_OUT_OF_BAND + 1), Contains("container is 8"));
  CHECK_THAT(refusal(&C::sbr_signalling, 3), Contains("sbr_signalling is 3"));
  CHECK_THAT(refusal(&C::min_bitrate_bps, -1), Contains("least bitrate"));
  CHECK_THAT(refusal(&C::channel_mode, -1), Contains("channel_mode is -1"));
  CHECK_THAT(refusal(&C::psy_model, 4), Contains("psy_model is 4"));
  CHECK_THAT(refusal(&C::search, 3), Contains("search is 3"));
  CHECK_THAT(refusal(&C::adts_blocks, 5), Contains("1 to 4 blocks"));
  CHECK_THAT(refusal(&C::max_reservoir_bits, -2), Contains("reservoir"));
  CHECK_THAT(refusal(&C::fragment_ms, 100), Contains("only mp4"));
  CHECK_THAT(refusal(&C::bitrate_bps, 130000), Contains("128"));

  sone_encoder_config free_format = quick_c_config(mp3, mpa);
  free_format.bitrate_bps = 130000;
  free_format.flags = SONE_FREE_FORMAT;
  CHECK(packet_encoder(free_format) != nullptr);
}

TEST_CASE("packets have their ADTS headers on request") {
  sone_encoder_config config = quick_c_config(aac, adts);
  config.flags = SONE_FRAMED_PACKETS;
  const auto encoder = packet_encoder(config);
  CHECK(sone_encoder_finish(encoder.get(), nullptr) == SONE_OK);
  CHECK(take_packets(encoder.get()).at(0).at(0) == 0xFF);
}

TEST_CASE("pulled MP3 packets of 16-bit input and their info frame make the library's own file") {
  std::vector<float> pcm = music(kSamples, 44100, 2);
  std::vector<int16_t> integers(pcm.size());
  pcm_to_s16(pcm, integers);
  pcm_from_s16(integers, pcm);

  const auto encoder = packet_encoder(quick_c_config(mp3, raw));
  CHECK(sone_encoder_write_s16(encoder.get(), integers.data(), kSamples, nullptr) == SONE_OK);
  CHECK(sone_encoder_get_details(encoder.get()).padding_samples == 0);
  CHECK(sone_encoder_finish(encoder.get(), nullptr) == SONE_OK);
  CHECK(sone_encoder_write_s16(encoder.get(), integers.data(), 1, nullptr) == SONE_INVALID_ARGUMENT);
  const std::vector<Stream> packets = take_packets(encoder.get());
  sone_packet info_frame;
  REQUIRE(sone_encoder_info_frame(encoder.get(), &info_frame, nullptr) == SONE_OK);
  Stream file(info_frame.bytes, info_frame.bytes + info_frame.size);
  for (const Stream& packet : packets) file.insert(file.end(), packet.begin(), packet.end());
  CHECK((file == *encode_all(pcm, quick_config(mp3, mpa))));

  const sone_encoder_details details = sone_encoder_get_details(encoder.get());
  CHECK(sone_encoder_get_info(encoder.get()).delay_samples + details.input_samples + details.padding_samples ==
        1152 * std::ssize(packets));
  CHECK((details.input_samples == kSamples && details.max_wait_samples == -1 && details.stream_mux_config_size == 0));
}

TEST_CASE("a live C encoder follows its controls, and goes on after one that it refuses") {
  sone_encoder_config config = quick_c_config(aac, raw);
  config.format.sample_rate_hz = 48000;
  config.live = 1;
  const auto handle = packet_encoder(config);
  sone_encoder* encoder = handle.get();
  const auto last_packet_bytes = [&] {
    CHECK(sone_encoder_write(encoder, music(3 * kSamples, 48000, 2).data(), 3 * kSamples, nullptr) == SONE_OK);
    const std::vector<Stream> packets = take_packets(encoder);
    return packets.empty() ? 0 : packets.back().size();
  };
  sone_error error{};
  CHECK(sone_encoder_get_details(encoder).max_wait_samples > 1024);
  CHECK(sone_encoder_set_max_reservoir_bits(encoder, SONE_NO_RESERVOIR, &error) == SONE_OK);
  CHECK(sone_encoder_set_bitrate(encoder, 96000, &error) == SONE_OK);
  CHECK(last_packet_bytes() == 256);
  CHECK(sone_encoder_set_bitrate(encoder, 9000000, &error) == SONE_INVALID_ARGUMENT);
  CHECK_THAT(error.message, Contains("to 576 kbit/s"));
  CHECK(sone_encoder_set_quality(encoder, 3, &error) == SONE_INVALID_ARGUMENT);
  CHECK(last_packet_bytes() == 256);

  CHECK(sone_encoder_request_join_point(encoder, &error) == SONE_OK);
  take_packets(encoder);
  CHECK(sone_encoder_finish(encoder, &error) == SONE_OK);
  sone_packet packet;
  CHECK(sone_encoder_next_packet(encoder, &packet, &error) == SONE_OK);
  CHECK((packet.size > 0 && packet.is_join_point != 0 && packet.reservoir_bits == 0));
}

TEST_CASE("a C encoder with a sink has the controls too, and keeps no packets") {
  sone_encoder_config config = quick_c_config(aac, adts);
  config.rate_mode = SONE_CONSTANT_QUALITY;
  Stream stream;
  sone_error error{};
  const auto file = opened(sone_encoder_close, sone_encoder_open, &config, sink_into(stream));
  CHECK(sone_encoder_set_quality(file.get(), 0, &error) == SONE_INVALID_ARGUMENT);
  CHECK_THAT(error.message, Contains("live"));
  sone_packet packet;
  CHECK(sone_encoder_next_packet(file.get(), &packet, &error) == SONE_INVALID_ARGUMENT);
  CHECK_THAT(error.message, Contains("sone_encoder_open_packets"));
  CHECK((sone_encoder_info_frame(file.get(), &packet, &error) == SONE_OK && packet.size == 0));

  config.live = 1;
  const auto live = opened(sone_encoder_close, sone_encoder_open, &config, sink_into(stream));
  const auto bytes_at = [&](float quality) {
    stream.clear();
    CHECK(sone_encoder_set_quality(live.get(), quality, &error) == SONE_OK);
    CHECK(sone_encoder_write(live.get(), music(kSamples, 44100, 2).data(), kSamples, &error) == SONE_OK);
    return stream.size();
  };
  const size_t poor = bytes_at(0);
  CHECK((poor > 0 && bytes_at(10) > 2 * poor));
}

TEST_CASE("the C API names codecs and containers, and finds sample rates") {
  CHECK(std::strcmp(sone_codec_name(SONE_HE_AAC_V2), "he-aac-v2") == 0);
  CHECK(std::strcmp(sone_container_name(SONE_LATM_IN_BAND), "latm-in-band") == 0);
  CHECK(std::strcmp(sone_codec_name(-1), "unknown") == 0);
  CHECK(sone_nearest_sample_rate(SONE_MP3, 96000) == 48000);
  CHECK(sone_nearest_sample_rate(SONE_AAC, 96000) == 96000);
  CHECK(sone_nearest_sample_rate(99, 48000) == 0);
}

}  // namespace
}  // namespace sone::test

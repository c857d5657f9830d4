// The C decoders' settings, pushed bytes, LATM packets, 16-bit output and the resampler.
#include <array>
#include <cmath>

#include "sone/resampler.h"
#include "tests/capi/handles.h"
#include "tests/support/signals.h"

namespace sone::test {
namespace {

using Catch::Contains;

constexpr size_t kSamples = 20000;

void read_all(sone_decoder* decoder, std::vector<float>& pcm) {
  sone_block block;
  while (sone_decoder_read(decoder, &block, nullptr) == SONE_OK && block.samples > 0) append(pcm, block);
}

TEST_CASE("each setting of the C decoder gives the samples of its C++ counterpart") {
  const auto compare = [](const Stream& stream, const sone_decoder_config& c_config, const DecoderConfig& config) {
    const auto decoder = opened(sone_decoder_close, sone_decoder_open_memory, stream.data(), stream.size(), &c_config);
    std::vector<float> pcm;
    read_all(decoder.get(), pcm);
    CHECK((pcm == play(stream, config).pcm));
    CHECK((pcm != play(stream).pcm));
  };
  const auto with = [](auto field, auto value) {
    sone_decoder_config config{};
    config.threads = SONE_ALL_CORES;
    config.*field = value;
    return config;
  };
  using C = sone_decoder_config;
  const Stream sbr = encode_music(quick_config(Codec::he_aac, Container::mp4), kSamples);
  compare(sbr, with(&C::flags, SONE_NO_GAPLESS), {.gapless = false});
  compare(sbr, with(&C::flags, SONE_LOW_POWER_SBR), {.low_power_sbr = true});
  compare(sbr, with(&C::flags, SONE_DOWNSAMPLED_SBR), {.downsampled_sbr = true});
  compare(encode_music(quick_config(Codec::aac_ssr, Container::mp4), kSamples), with(&C::ssr_bands, 1),
          {.ssr_bands = 1});

  EncoderConfig config = quick_config(Codec::aac, Container::mp4);
  config.aac.dynamic_range_control = true;
  compare(*encode_all(noise(2 * kSamples, 1), config), with(&C::drc_cut, 0.5F), {.drc_cut = 0.5F});
  compare(*encode_all(noise(2 * kSamples, 1, 0.005F), config), with(&C::drc_boost, 1.0F), {.drc_boost = 1});

  config = quick_config(Codec::mp2, Container::mpa);
  config.format.sample_rate_hz = 48000;
  Stream emphasised = encode_music(config, kSamples);
  constexpr size_t kFrameBytes = 384;
  for (size_t frame = 0; frame < emphasised.size(); frame += kFrameBytes) emphasised[frame + 3] |= 1;
  compare(emphasised, with(&C::flags, SONE_DEEMPHASIS), {.deemphasis = true});

  for (const auto& bad : {with(&C::flags, 2 * SONE_SSR_AS_LC), with(&C::track, -1), with(&C::ssr_bands, 5),
                          with(&C::drc_cut, 2.0F), with(&C::threads, -2)}) {
    sone_decoder* decoder = nullptr;
    CHECK((sone_decoder_open_push(&bad, &decoder, nullptr) == SONE_INVALID_ARGUMENT && decoder == nullptr));
  }
}

TEST_CASE("pushed bytes give the samples and the damage of a file") {
  Stream stream = encode_music(quick_config(Codec::mp3, Container::mpa), kSamples);
  stream.insert(stream.begin() + 5000, 77, 0);
  const Played expected = play(stream);
  const auto handle = opened(sone_decoder_close, sone_decoder_open_push, nullptr);
  sone_decoder* decoder = handle.get();
  CHECK((sone_decoder_get_info(decoder).format.channels == 0 && sone_decoder_get_info(decoder).length_samples == -1));
  CHECK(*sone_decoder_get_details(decoder).first_damage == 0);

  std::vector<float> pcm;
  for (size_t done = 0; done < stream.size(); done += 333) {
    CHECK(sone_decoder_push(decoder, &stream[done], std::min<size_t>(333, stream.size() - done), nullptr) == SONE_OK);
    read_all(decoder, pcm);
  }
  CHECK(pcm.size() > expected.pcm.size() / 2);
  CHECK(sone_decoder_finish(decoder, nullptr) == SONE_OK);
  read_all(decoder, pcm);
  CHECK((pcm == expected.pcm));
  CHECK(sone_decoder_get_info(decoder).skipped_bytes == 77);
  CHECK(sone_decoder_get_details(decoder).first_damage == expected.damage.first_cause);
  CHECK(sone_decoder_get_details(decoder).delay_samples == expected.info.delay_samples);

  sone_error error{};
  CHECK(sone_decoder_push(decoder, stream.data(), 1, &error) == SONE_INVALID_ARGUMENT);
  CHECK(sone_decoder_seek(decoder, 0, &error) == SONE_INVALID_ARGUMENT);
  const auto file = opened(sone_decoder_close, sone_decoder_open_memory, stream.data(), stream.size(), nullptr);
  CHECK(sone_decoder_finish(file.get(), &error) == SONE_INVALID_ARGUMENT);
  CHECK(sone_decoder_push(file.get(), stream.data(), 1, &error) == SONE_INVALID_ARGUMENT);
  CHECK_THAT(error.message, Contains("sone_decoder_open_push"));
}

TEST_CASE("out-of-band LATM passes through the C API, and a reset forgets the signal") {
  const auto encoder = packet_encoder(quick_c_config(Codec::he_aac_v2, Container::latm_out_of_band));
  CHECK(sone_encoder_write(encoder.get(), music(kSamples, 44100, 2).data(), kSamples, nullptr) == SONE_OK);
  CHECK(sone_encoder_finish(encoder.get(), nullptr) == SONE_OK);
  const std::vector<Stream> packets = take_packets(encoder.get());
  const sone_encoder_details details = sone_encoder_get_details(encoder.get());
  const auto decoder = opened(sone_packet_decoder_close, sone_packet_decoder_open_latm, details.stream_mux_config,
                              details.stream_mux_config_size, nullptr);
  const auto decode = [&](const Stream& packet) {
    sone_block block;
    REQUIRE(sone_packet_decoder_decode(decoder.get(), packet.data(), packet.size(), &block, nullptr) == SONE_OK);
    CHECK((block.samples == 2048 && block.concealed == 0));
    return energy({block.pcm, 2 * block.samples});
  };
  CHECK(sone_packet_decoder_get_codec(decoder.get()) == -1);
  const double from_silence = decode(packets[0]);
  for (size_t i = 1; i < 6; ++i) decode(packets[i]);
  CHECK(sone_packet_decoder_get_codec(decoder.get()) == SONE_HE_AAC_V2);
  CHECK(sone_packet_decoder_reset(decoder.get(), nullptr) == SONE_OK);
  CHECK(decode(packets[0]) == Approx(from_silence).margin(1e-3));

  sone_packet_decoder* refused = nullptr;
  CHECK(sone_packet_decoder_open_latm(details.stream_mux_config, 2, nullptr, &refused, nullptr) == SONE_INVALID_DATA);
}

TEST_CASE("AAC-ELD goes through the C API, with ancillary data and a lost packet") {
  sone_encoder_config config = quick_c_config(Codec::aac_eld, Container::raw);
  config.frame_length = 480;
  config.eld_sbr = SONE_ELD_DUAL_RATE_SBR;
  config.flags = SONE_SBR_CRC;
  const auto encoder = packet_encoder(config);
  const Stream note = {7, 8, 9};
  REQUIRE(sone_encoder_add_ancillary_data(encoder.get(), note.data(), note.size(), nullptr) == SONE_OK);
  REQUIRE(sone_encoder_write(encoder.get(), music(2880, 44100, 2).data(), 2880, nullptr) == SONE_OK);
  const std::vector<Stream> packets = take_packets(encoder.get());
  REQUIRE(packets.size() == 3);

  const sone_encoder_info info = sone_encoder_get_info(encoder.get());
  const auto decoder = opened(sone_packet_decoder_close, sone_packet_decoder_open, info.audio_specific_config,
                              info.audio_specific_config_size, nullptr);
  sone_block block;
  REQUIRE(sone_packet_decoder_decode(decoder.get(), packets[0].data(), packets[0].size(), &block, nullptr) == SONE_OK);
  CHECK(sone_packet_decoder_get_codec(decoder.get()) == SONE_AAC_ELD);
  size_t size = 0;
  const uint8_t* data = sone_packet_decoder_get_ancillary_data(decoder.get(), &size);
  CHECK(Stream(data, data + size) == note);
  REQUIRE(sone_packet_decoder_conceal_before(decoder.get(), packets[2].data(), packets[2].size(), &block, nullptr) ==
          SONE_OK);
  CHECK((block.concealed != 0 && block.samples == 960));
}

TEST_CASE("16-bit output rounds and saturates") {
  const std::array pcm = {0.5F, -1.0F, 1.0F, -3.0F, 1.6F / 32768, -1.4F / 32768, INFINITY, NAN};
  const sone_block block{{44100, 2, 0}, pcm.data(), 4, 0};
  std::vector<int16_t> integers(9, 7);
  sone_block_to_s16(&block, integers.data());
  CHECK(integers == std::vector<int16_t>{16384, -32768, 32767, -32768, 2, -1, 32767, 0, 7});
}

TEST_CASE("the C resampler gives the samples of the C++ one") {
  const std::vector<float> input = music(4800, 48000, 2);
  Result<SplineResampler> reference = SplineResampler::create({48000, 2, 0}, 16000);
  const std::span<const float> first = reference->write(input);

  const auto resampler = opened(sone_resampler_close, sone_resampler_open, sone_format{48000, 2, 0}, 16000);
  std::vector<float> pcm;
  sone_block block;
  REQUIRE(sone_resampler_write(resampler.get(), input.data(), 4800, &block, nullptr) == SONE_OK);
  append(pcm, block);
  CHECK(std::ranges::equal(pcm, first));
  REQUIRE(sone_resampler_finish(resampler.get(), &block, nullptr) == SONE_OK);
  append(pcm, block);
  CHECK((pcm.size() == 2 * 1600 && block.format.sample_rate_hz == 16000));

  sone_resampler* refused = nullptr;
  CHECK(sone_resampler_open({48000, 2, 0}, 96000, &refused, nullptr) == SONE_INVALID_ARGUMENT);
}

}  // namespace
}  // namespace sone::test

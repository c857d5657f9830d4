// What other programs need of our streams, and what we need to know of theirs.
#include <algorithm>
#include <numeric>

#include "codec/container/bytes.h"
#include "tests/support/catch.h"
#include "tests/support/signals.h"
#include "tests/support/streams.h"
#include "tests/support/test_data.h"

namespace sone::test {
namespace {

size_t find_text(const Stream& stream, std::string_view words) {
  const size_t at = container::as_text(stream).find(words);
  REQUIRE(at != std::string_view::npos);
  return at;
}

std::vector<Stream> packets_of(const EncoderConfig& config, std::span<const float> pcm) {
  auto encoder = Encoder::create(config);
  REQUIRE((encoder && encoder->write(pcm) && encoder->flush()));
  std::vector<Stream> packets;
  while (const auto packet = encoder->next_packet()) packets.emplace_back(packet->bytes.begin(), packet->bytes.end());
  return packets;
}

float peak_of(std::span<const float> pcm) {
  return std::abs(std::ranges::max(pcm, {}, [](float x) { return std::abs(x); }));
}

TEST_CASE("FFmpeg plays all of the shortest streams, and the first frames of any") {
  for (const auto& [codec, container, extension] : {std::tuple(Codec::mp1, Container::mpa, "mp2"),
                                                    {Codec::mp2, Container::mpa, "mp2"},
                                                    {Codec::mp3, Container::mpa, "mp3"},
                                                    {Codec::aac, Container::latm, "latm"}}) {
    for (const size_t samples : {1, 40, 1200, 3000}) {
      CAPTURE(name(codec), samples);
      const std::vector<float> pcm = noise(2 * samples, 1, 0.5F);
      const auto stream = encode_all(pcm, quick_config(codec, container));
      REQUIRE(stream);
      CHECK(decode_with_ffmpeg(*stream, extension).size() == play(*stream).pcm.size());
    }
  }
}

TEST_CASE("HE-AAC decodes in place under either way of declaring its delay") {
  const std::vector<float> pcm = music(30001, 44100, 2);
  for (const Codec codec : {Codec::he_aac, Codec::he_aac_v2}) {
    EncoderConfig config = quick_config(codec, Container::mp4);
    const Stream whole = *encode_all(pcm, config);
    config.aac.apple_delay = true;
    const Stream apple = *encode_all(pcm, config);
    CHECK(container::has_text(whole, find_text(whole, " 00000000 0"), " 00000000 000005E1"));
    CHECK(container::has_text(apple, find_text(apple, " 00000000 0"), " 00000000 00000400"));
    for (const bool downsampled : {false, true}) {
      const Played played = play(apple, {.downsampled_sbr = downsampled});
      CHECK(played.pcm == play(whole, {.downsampled_sbr = downsampled}).pcm);
      CHECK(played.info.length_samples == played.pcm.size() / 2);
    }
    config.fragment_ms = 100;
    CHECK_THAT(encode_all(pcm, config).error().message, Catch::Contains("fragments"));
  }
}

TEST_CASE("HE-AAC has its high band within 0.15 s of any packet, and MP4 says how many packets that takes") {
  for (const int rate_hz : {32000, 44100, 48000}) {
    EncoderConfig config = quick_config(Codec::he_aac, Container::mp4);
    config.format = {rate_hz, 1, 0};
    const std::vector<float> pcm = noise(2 * rate_hz, 1, 0.3F);
    const Stream movie = *encode_all(pcm, config);
    const int pre_roll = -static_cast<int16_t>(container::big_endian(movie, find_text(movie, "roll") + 12, 2));
    CHECK((pre_roll - 1) * 2048 <= 0.15 * rate_hz);

    const std::vector<Stream> packets = packets_of(config, pcm);
    const auto treble_from = [&](size_t first, size_t wanted) {
      auto decoder = PacketDecoder::create(Encoder::create(config)->info().audio_specific_config);
      for (size_t packet = first; packet < wanted; ++packet) REQUIRE(decoder->decode(packets[packet]));
      const PcmBlock block = decoder->decode(packets[wanted])->block;
      std::vector<float> treble = channel_of(block.pcm, block.format.channels, 0);
      for (int order = 0; order < 4; ++order) std::adjacent_difference(treble.begin(), treble.end(), treble.begin());
      return energy(std::span(treble).subspan(4));
    };
    for (size_t wanted = 10; wanted < 20; ++wanted)
      CHECK(treble_from(wanted - pre_roll, wanted) == Approx(treble_from(0, wanted)).epsilon(0.25));
  }
}

TEST_CASE("a constant bitrate is declared as one") {
  const Stream movie = encode_music(quick_config(Codec::aac, Container::mp4), 60000);
  const size_t rates = find_text(movie, "esds") + 26;
  CHECK(container::big_endian(movie, rates, 4) ==
        static_cast<uint64_t>(quick_config(Codec::aac, Container::mp4).bitrate_bps));
  CHECK(container::big_endian(movie, rates + 4, 4) == container::big_endian(movie, rates, 4));
  for (const int bitrate_bps : {32000, 128000}) {
    EncoderConfig config = quick_config(Codec::mp3, Container::mpa);
    config.bitrate_bps = bitrate_bps;
    const Stream stream = encode_music(config, 5000);
    CHECK(container::has_text(stream, find_text(stream, "Info") + 120, std::string_view("LAMEsone\0", 9)));
  }
}

TEST_CASE("a frame that decodes absurdly far above full scale is concealed") {
  EncoderConfig config = quick_config(Codec::mp3, Container::raw);
  config.format.channels = 1;
  std::vector<Stream> packets = packets_of(config, music(40000, 44100, 1));
  const auto play_with_gain = [&](int steps, std::string_view junk) {
    container::ByteWriter stream;
    for (size_t index = 0; index < packets.size(); ++index) {
      Stream frame = packets[index];
      if (index == 20) {
        // global_gain follows the header, 18 bits of side information, part2_3_length and big_values.
        const auto word = static_cast<uint32_t>(container::big_endian(frame, 8, 2)) + (steps << 1);
        frame[8] = static_cast<uint8_t>(word >> 8);
        frame[9] = static_cast<uint8_t>(word);
      }
      stream.append(frame);
      if (index == 20) stream.text(junk);
    }
    return play(stream.bytes());
  };
  const Played blast = play_with_gain(70, "");
  CHECK((peak_of(blast.pcm) < 1.5 && blast.damage.concealed_frames > 0 &&
         blast.pcm.size() == play_with_gain(0, "").pcm.size()));
  CHECK_THAT(blast.damage.first_cause, Catch::Contains("far above full scale"));
  // A level that sone's own encoder can give is believed, unless the stream has foreign bytes there.
  CHECK(peak_of(play_with_gain(28, "").pcm) > 8);
  CHECK(peak_of(play_with_gain(28, "StreamTitle='x';").pcm) < 4);
}

TEST_CASE("Apple's and fdkaac's HE-AAC get the delay of SBR that they leave out", "[data]") {
  const Played played = play(read_file(data_path("peers/fdkaac-he-itunes.m4a")));
  CHECK((played.info.delay_samples == 4096 + 962 && played.pcm.size() == 2 * 220500));
}

}  // namespace
}  // namespace sone::test

// sone/mpa_frame.h, and the options whose effect shows in each frame's header.
#include <algorithm>

#include "codec/container/info_frame.h"
#include "sone/mpa_frame.h"
#include "tests/support/catch.h"
#include "tests/support/signals.h"
#include "tests/support/streams.h"

namespace sone::test {
namespace {

std::vector<Stream> packets_of(Encoder& encoder, std::span<const float> pcm) {
  REQUIRE((encoder.write(pcm) && encoder.flush()));
  std::vector<Stream> packets;
  while (const auto packet = encoder.next_packet()) packets.emplace_back(packet->bytes.begin(), packet->bytes.end());
  return packets;
}

std::vector<Stream> packets_of(const EncoderConfig& config, std::span<const float> pcm) {
  Result<Encoder> encoder = Encoder::create(config);
  if (!encoder) FAIL(encoder.error().message);
  return packets_of(*encoder, pcm);
}

TEST_CASE("a frame is described by its header, and its blocks once it is whole") {
  EncoderConfig config = quick_config(Codec::mp3, Container::raw);
  config.format = {24000, 1, 0};
  config.bitrate_bps = 64000;
  int short_blocks = 0;
  for (const Stream& packet : packets_of(config, clicks(24000, 24000))) {
    const MpaFrameInfo frame = inspect_mpa_frame(packet).value();
    REQUIRE((frame.format == config.format && frame.frame_length == 576 && frame.bytes == 192 && frame.mode == 3));
    REQUIRE(std::ranges::count(frame.block_counts, 1) == 1);
    REQUIRE(inspect_mpa_frame(std::span(packet).first(4))->block_counts == std::array<int, 5>{});
    REQUIRE_FALSE(inspect_mpa_frame(std::span(packet).first(3)));
    short_blocks += frame.block_counts[2];
  }
  CHECK((short_blocks >= 3 && short_blocks <= 12));  // there are four clicks
  CHECK_FALSE(inspect_mpa_frame(Stream(8, 0xFF)));
}

TEST_CASE("an InfoFrameWriter makes the encoder's own info frame, and adds the level") {
  const EncoderConfig config = quick_config(Codec::mp3, Container::raw);
  Result<Encoder> encoder = Encoder::create(config);
  InfoFrameWriter writer(config, encoder->info());
  CHECK(writer.info_frame(0).empty());
  CHECK_FALSE(writer.add(Stream(100)));
  const std::vector<Stream> packets = packets_of(*encoder, music(9000, 44100, 2));
  for (const Stream& packet : packets) REQUIRE(writer.add(packet));
  CHECK((writer.info_frame(9000) == encoder->info_frame()));

  const Stream frame = writer.info_frame(9000, {.gain_db = -6.5F, .peak = 0.5F});
  const InfoFrameContents contents = inspect_mpa_frame(frame)->info_frame.value();
  CHECK(contents.frames == std::ssize(packets));
  CHECK(contents.delay_samples == encoder->info().delay_samples);
  CHECK(contents.padding_samples == encoder->padding_samples());
  constexpr size_t kPeakOffset = 36 + 120 + 11;
  CHECK(container::big_endian(frame, kPeakOffset, 4) == 1 << 22);
  CHECK(container::big_endian(frame, kPeakOffset + 4, 2) == (0b001'011'1 << 9 | 65));
}

TEST_CASE("headers carry the private bit and the emphasis") {
  EncoderConfig config = quick_config(GENERATE(Codec::mp2, Codec::mp3), Container::raw);
  config.mpa.private_bit = true;
  config.mpa.emphasis = MpaEmphasis::ccitt_j17;
  for (const Stream& packet : packets_of(config, music(3000, 44100, 2)))
    CHECK(((packet[2] & 1) == 1 && (packet[3] & 3) == 3));
}

TEST_CASE("no frame of a variable bitrate falls below the least") {
  EncoderConfig config = quick_config(GENERATE(Codec::mp2, Codec::mp3), Container::raw);
  config.rate_mode = RateMode::quality;
  config.live = GENERATE(false, true);
  config.mpa.min_bitrate_bps = 150000;
  for (const Stream& packet : packets_of(config, std::vector<float>(6000)))
    CHECK(inspect_mpa_frame(packet)->bitrate_bps == 160000);

  config.max_packet_bytes = 400;
  CHECK_THAT(Encoder::create(config).error().message, Catch::Contains("fits 400 bytes and has 150 kbit/s or more"));
}

TEST_CASE("mid/side stereo can be forced on channels that have nothing in common") {
  EncoderConfig config = quick_config(Codec::mp3, Container::mpa);
  config.effort = GENERATE(Effort::fast, Effort::best);
  config.mpa.channel_mode = MpaChannelMode::mid_side;
  const std::vector<float> pcm = interleave(std::array{sine(9000, 500, 44100), sine(9000, 3000, 44100)});
  for (const Stream& packet : packets_of(config, pcm)) CHECK((inspect_mpa_frame(packet)->mode_extension & 2) == 2);
  CHECK(snr_db(pcm, play(*encode_all(pcm, config)).pcm) > 20);

  config.codec = Codec::mp2;
  CHECK_THAT(Encoder::create(config).error().message, Catch::Contains("needs mp3"));
}

}  // namespace
}  // namespace sone::test

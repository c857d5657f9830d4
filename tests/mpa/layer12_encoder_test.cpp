#include <cmath>

#include "codec/format.h"
#include "codec/mpa/layer12_frame.h"
#include "decoder/mpa/requantise.h"
#include "encoder/mpa/layer12/knapsack.h"
#include "encoder/mpa/layer12/quantiser.h"
#include "sone/encoder.h"
#include "tests/support/signals.h"
#include "tests/support/targets.h"
#include "tests/support/test_data.h"

namespace sone::test {
namespace {

using namespace mpa;
using namespace mpa::layer12;
using Catch::Contains;

EncoderConfig constant(Codec codec, int rate, int channels, int bitrate_bps) {
  EncoderConfig config;
  config.codec = codec;
  config.format = {rate, channels, 0};
  config.rate_mode = RateMode::constant;
  config.bitrate_bps = bitrate_bps;
  return config;
}

struct Stream {
  std::vector<uint8_t> bytes;
  std::vector<Layer12Frame> frames;

  double bitrate_bps() const {
    const Header& header = frames[0].header;
    return 8.0 * bytes.size() * header.sample_rate_hz() / (frames.size() * header.samples_per_frame());
  }
};

/// Also reads each frame back, CRC included, and requires legal scalefactors.
Stream encode(const EncoderConfig& config, std::span<const float> pcm) {
  auto encoder = Encoder::create(config);
  if (!encoder) FAIL(encoder.error().message);
  REQUIRE((encoder->write(pcm) && encoder->flush()));
  Stream stream;
  bool is_legal = true;
  while (const auto packet = encoder->next_packet()) {
    Layer12Frame& frame = stream.frames.emplace_back();
    is_legal &= static_cast<bool>(read_frame(packet->bytes, *parse_header(packet->bytes), false, frame));
    for (const auto& channel : frame.scalefactor) {
      for (const auto& part : channel) is_legal &= std::ranges::max(part) <= kMaxScalefactor;
    }
    stream.bytes.insert(stream.bytes.end(), packet->bytes.begin(), packet->bytes.end());
  }
  REQUIRE(is_legal);
  return stream;
}

double snr_in_mpg123(const Stream& stream, std::span<const float> pcm) {
  const std::vector<float> decoded = decode_with_mpg123(stream.bytes);
  const size_t delay = kPolyphaseDelaySamples * stream.frames[0].header.channels();
  REQUIRE(decoded.size() >= pcm.size() + delay);
  return snr_db(pcm, std::span(decoded).subspan(delay));
}

std::string refusal(const EncoderConfig& config) {
  const auto encoder = Encoder::create(config);
  return encoder ? "" : encoder.error().message;
}

TEST_CASE("mpg123 plays Layers I and II from every model") {
  const auto [codec, rate, channels, kbps, least_snr_db] =
      GENERATE(table<Codec, int, int, int, double>({{Codec::mp2, 44100, 2, 192, 15},
                                                    {Codec::mp2, 32000, 2, 64, 6},
                                                    {Codec::mp2, 48000, 1, 192, 20},
                                                    {Codec::mp2, 22050, 2, 64, 6},
                                                    {Codec::mp1, 44100, 2, 384, 15},
                                                    {Codec::mp1, 16000, 1, 96, 15}}));
  EncoderConfig config = constant(codec, rate, channels, 1000 * kbps);
  config.psy_model = GENERATE(PsyModel::sone, PsyModel::iso1, PsyModel::iso2);
  config.crc = true;
  CAPTURE(codec, rate, kbps, config.psy_model);
  const auto pcm = music(rate / 2, rate, channels);
  const Stream stream = encode(config, pcm);
  CHECK(snr_in_mpg123(stream, pcm) > least_snr_db);
  CHECK(stream.bitrate_bps() == Approx(config.bitrate_bps).epsilon(0.001));
}

TEST_CASE("free format keeps its bitrate") {
  // In free format, mpg123 misreads padded frames of Layer I, and Layer II at 32 and 44.1 kHz.
  EncoderConfig config = GENERATE(constant(Codec::mp1, 48000, 2, 300000), constant(Codec::mp2, 48000, 2, 301500));
  config.mpa.free_format = true;
  const auto pcm = music(20000, 48000, 2);
  const Stream stream = encode(config, pcm);
  CHECK(stream.frames[0].header.is_free_format());
  CHECK(stream.bitrate_bps() == Approx(config.bitrate_bps).epsilon(0.001));
  CHECK(snr_in_mpg123(stream, pcm) > 15);
}

TEST_CASE("an average bitrate is kept, and quality buys bits") {
  EncoderConfig config = constant(GENERATE(Codec::mp1, Codec::mp2), 48000, 2, 205000);
  config.psy_model = GENERATE(PsyModel::sone, PsyModel::iso2);
  const auto pcm = music(48000, 48000, 2);
  config.rate_mode = RateMode::average;
  CHECK(encode(config, pcm).bitrate_bps() == Approx(config.bitrate_bps).epsilon(0.01));

  config.rate_mode = RateMode::quality;
  config.quality = 2;
  const Stream low = encode(config, pcm);
  config.quality = 8;
  const Stream high = encode(config, pcm);
  CHECK(high.bitrate_bps() > 1.2 * low.bitrate_bps());
  CHECK(snr_in_mpg123(high, pcm) > snr_in_mpg123(low, pcm) + 1);
}

TEST_CASE("the bytes of Layers I and II do not depend on the threads") {
  EncoderConfig config = constant(GENERATE(Codec::mp1, Codec::mp2), 32000, 2, 128000);
  config.psy_model = GENERATE(PsyModel::sone, PsyModel::iso2);
  const auto pcm = music(90000, 32000, 2);
  const Stream alone = encode(config, pcm);
  config.threads = 3;
  CHECK(encode(config, pcm).bytes == alone.bytes);
}

TEST_CASE("a panned source is coded in intensity stereo where that is allowed") {
  const auto left = noise(20000, 1, 0.2F);
  const auto pcm = interleave(std::array{left, noise(20000, 1, 0.1F)});
  EncoderConfig config = constant(Codec::mp2, 48000, 2, 192000);
  const Stream joint = encode(config, pcm);
  CHECK(SubbandLayout(joint.frames[5].header).bound == 4);

  config.mpa = {.channel_mode = MpaChannelMode::dual_channel, .copyright = true, .original = false};
  const Stream dual = encode(config, pcm);
  const Header& header = dual.frames[5].header;
  CHECK((header.mode == Mode::dual_channel && header.copyright && !header.original));
  CHECK(snr_in_mpg123(joint, pcm) > snr_in_mpg123(dual, pcm));
}

TEST_CASE("silence, overload and antiphase fit the smallest frames") {
  const auto [codec, rate, bitrate_bps] = GENERATE(
      table<Codec, int, int>({{Codec::mp1, 48000, 32000}, {Codec::mp2, 24000, 8000}, {Codec::mp2, 48000, 384000}}));
  EncoderConfig config = constant(codec, rate, 2, bitrate_bps);
  config.psy_model = GENERATE(PsyModel::sone, PsyModel::iso1, PsyModel::iso2);
  config.crc = true;
  const float amplitude = GENERATE(0.0F, 1e-7F, 1.0F, 1000.0F);
  const Stream stream = encode(config, interleave(std::array{noise(3000, 2, amplitude), noise(3000, 2, -amplitude)}));
  CHECK(stream.bitrate_bps() == bitrate_bps);
}

TEST_CASE("illegal MPEG audio settings name the nearest legal ones") {
  CHECK_THAT(refusal(constant(Codec::mp2, 44100, 2, 80000)),
             Contains("the nearest are 64 and 96") && Contains("80 kbit/s is legal at 24000 Hz"));
  CHECK_THAT(refusal(constant(Codec::mp2, 48000, 1, 256000)), Contains("in mono") && Contains("the nearest is 192"));

  EncoderConfig config = constant(Codec::mp1, 48000, 2, 32000);
  config.mpa.channel_mode = MpaChannelMode::stereo;
  CHECK_THAT(refusal(config), Contains("the nearest is 64"));
  config.bitrate_bps = 384000;
  config.max_packet_bytes = 300;
  CHECK_THAT(refusal(config), Contains("up to 300 bytes") && Contains("the nearest is 288"));

  config = constant(Codec::mp2, 48000, 2, 500000);
  config.rate_mode = RateMode::average;
  CHECK_THAT(refusal(config), Contains("can average 64 to 384"));
  config.mpa.free_format = true;
  CHECK_THAT(refusal(config), Contains("needs a constant bitrate"));
  config.rate_mode = RateMode::constant;
  CHECK_THAT(refusal(config), Contains("to 384 kbit/s in free format"));
}

TEST_CASE("the chosen options have the bits and distortion that a decoder sees") {
  Header header = *header_for(GENERATE(1, 2), 44100);
  header.mode = Mode::single_channel;
  header.bitrate_index = 8;
  const SubbandLayout layout(header);
  const CostRule rule{{}, 1, layout.parts};
  const auto pcm = music(4000, 44100, 1);
  for_each_target([&] {
    Source source = {};
    analyse(&pcm[1000], source.samples);
    for (Slot& slot : source.samples) std::ranges::for_each(slot, [](float& sample) { sample *= kFullScale; });
    source.channels.fill(1);
    measure_source(std::vector<Slot>(3, source.channels).data(), rule, source);
    Options options;
    Choice choice;
    const int bits = 8 * (header.frame_bytes() - kHeaderBytes) - layout.allocation_bits();
    estimate_options(source, rule, AllocationLanes(layout, rule.noise_exponent), options);
    fit_lambda({&options, 1}, bits, &choice);
    try_options(source, rule, AllocationLanes(layout, rule.noise_exponent), choice.row, {1, 1, 0, 2}, options);
    fit_lambda({&options, 1}, bits, &choice);
    spend_remainder({&options, 1}, bits, &choice);
    CHECK(choice.bits == Approx(bits - 15).margin(15));

    Layer12Frame frame{.header = header};
    for (int sb = 0; sb < layout.sblimit; ++sb) {
      const int row = static_cast<int>(choice.row[sb]);
      frame.allocation[0][sb] = static_cast<uint8_t>(options.allocation[row][sb]);
      for (int part = 0; part < layout.parts && row > 0; ++part)
        frame.scalefactor[0][part][sb] = static_cast<uint8_t>(options.scalefactor[row][part][sb]);
    }
    quantise(source.samples, frame.scalefactor[0], 0, frame);
    Slot decoded[kMaxSlotsPerFrame];
    requantise(frame, 0, decoded);
    for (int sb = 0; sb < kSubbands; ++sb) {
      double error = 0;  // with weights of 1 for each part, the sum of the parts' mean squares
      for (int s = 0; s < layout.parts * kPartSlots; ++s)
        error += std::pow(source.samples[s][sb] - kFullScale * decoded[s][sb], 2) / kPartSlots;
      CHECK(options.distortion[static_cast<int>(choice.row[sb])][sb] == Approx(error).epsilon(0.03));
    }
  });
}

}  // namespace
}  // namespace sone::test

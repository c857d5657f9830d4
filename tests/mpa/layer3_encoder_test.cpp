// Whole Layer III streams, read back frame by frame and played by mpg123.
#include <algorithm>
#include <cmath>

#include "codec/mpa/layer3_frame.h"
#include "sone/encoder.h"
#include "tests/support/catch.h"
#include "tests/support/signals.h"
#include "tests/support/targets.h"
#include "tests/support/test_data.h"

namespace sone::test {
namespace {

using namespace mpa;

EncoderConfig mp3(int rate, int channels, int kbps, RateMode mode = RateMode::constant) {
  EncoderConfig config;
  config.codec = Codec::mp3;
  config.format = {rate, channels, 0};
  config.rate_mode = mode;
  config.bitrate_bps = 1000 * kbps;
  return config;
}

struct Mp3Stream {
  std::vector<uint8_t> bytes;
  std::vector<Layer3Frame> frames;
  int delay_samples = 0;

  double kbps() const {
    const Header& header = frames[0].header;
    return 0.008 * static_cast<double>(bytes.size()) * header.sample_rate_hz() /
           static_cast<double>(frames.size() * header.samples_per_frame());
  }
  template <class Test>
  double share_of_frames(Test test) const {
    return static_cast<double>(std::ranges::count_if(frames, test)) / static_cast<double>(frames.size());
  }
  template <class Test>
  bool has_granule(Test test) const {
    return share_of_frames([&](const Layer3Frame& frame) {
             return test(frame.side.granules[0][0]) || test(frame.side.granules[1][0]);
           }) > 0;
  }

  /// Lined up with the input.
  std::vector<float> play(size_t values) const {
    const std::vector<float> decoded = decode_with_mpg123(bytes);
    const size_t delay = static_cast<size_t>(delay_samples) * frames[0].header.channels();
    REQUIRE(decoded.size() >= delay + values);
    return {&decoded[delay], &decoded[delay] + values};
  }
  double snr_against(std::span<const float> pcm) const { return snr_db(pcm, play(pcm.size())); }
};

/// Requires that each frame's main data lies after that of the frame before, and if asked within the standard's buffer.
Mp3Stream encode(const EncoderConfig& config, std::span<const float> pcm) {
  auto encoder = Encoder::create(config);
  if (!encoder) FAIL(encoder.error().message);
  REQUIRE((encoder->write(pcm) && encoder->flush()));
  Mp3Stream stream{{}, {}, encoder->info().delay_samples};
  std::vector<uint8_t> unused;
  bool is_legal = true;
  while (const auto packet = encoder->next_packet()) {
    Layer3Frame& frame = stream.frames.emplace_back();
    frame.header = *parse_header(packet->bytes);
    is_legal = is_legal && read_side_info(packet->bytes, frame.header, false, frame.side);
    const int begin = frame.side.main_data_begin;
    const bool overflows = config.mpa.strict_reservoir && begin > 0 && 8 * (begin + packet->bytes.size()) > 7680;
    if (!is_legal || begin > std::ssize(unused) || overflows) FAIL("frame " << stream.frames.size());
    unused.erase(unused.begin(), unused.end() - begin);
    unused.insert(unused.end(), packet->bytes.begin() + frame.header.main_data_offset(), packet->bytes.end());
    is_legal = static_cast<bool>(read_main_data(unused, frame));
    int bits = 0;
    for (const auto& granule : frame.side.granules) bits += granule[0].part2_3_length + granule[1].part2_3_length;
    if (is_legal) unused.erase(unused.begin(), unused.begin() + (bits + 7) / 8);
    stream.bytes.insert(stream.bytes.end(), packet->bytes.begin(), packet->bytes.end());
  }
  REQUIRE(is_legal);
  return stream;
}

TEST_CASE("mpg123 plays Layer III at every sample rate") {
  const auto [rate, channels, kbps] = GENERATE(table<int, int, int>({{48000, 2, 320},
                                                                     {44100, 2, 128},
                                                                     {32000, 1, 320},
                                                                     {24000, 2, 64},
                                                                     {22050, 1, 40},
                                                                     {16000, 2, 160},
                                                                     {12000, 1, 24},
                                                                     {11025, 2, 48},
                                                                     {8000, 1, 16}}));
  CAPTURE(rate);
  EncoderConfig config = mp3(rate, channels, kbps);
  config.crc = rate % 3 == 0;
  config.effort = static_cast<Effort>(rate / 1000 % 3);
  const std::vector<float> pcm = music(20000, rate, channels);
  const Mp3Stream stream = encode(config, pcm);
  CHECK(stream.kbps() == Approx(kbps).epsilon(0.001));
  CHECK(stream.snr_against(pcm) > 12);
}

TEST_CASE("each Layer III model works with each search") {
  EncoderConfig config = mp3(GENERATE(44100, 22050), 2, 128);
  config.psy_model = GENERATE(PsyModel::sone, PsyModel::iso1, PsyModel::iso2);
  config.search =
      config.format.sample_rate_hz == 44100 || config.psy_model == PsyModel::iso2 ? Search::two_loop : Search::trellis;
  const std::vector<float> pcm = music(15000, config.format.sample_rate_hz, 2);
  CAPTURE(config.format.sample_rate_hz, config.psy_model);
  CHECK(encode(config, pcm).snr_against(pcm) > 8);
}

TEST_CASE("Layer III's search gives the same quality on every target") {
  const std::vector<float> pcm = music(12000, 44100, 2);
  EncoderConfig config = mp3(44100, 2, 128);
  config.effort = GENERATE(Effort::fast, Effort::best);
  const double snr = encode(config, pcm).snr_against(pcm);
  CHECK(snr > 12);
  for_each_target([&] { CHECK(encode(config, pcm).snr_against(pcm) == Approx(snr).margin(0.5)); });
}

TEST_CASE("the reservoir has all its 511 bytes, unless it must keep to the standard's buffer") {
  EncoderConfig config = mp3(44100, 2, GENERATE(192, 320));
  const std::vector<float> pcm = music(20000, 44100, 2);
  const auto reaches_far = [](const Layer3Frame& frame) { return frame.side.main_data_begin > 400; };
  const Mp3Stream whole = encode(config, pcm);
  CHECK(whole.share_of_frames(reaches_far) > 0);
  CHECK(whole.snr_against(pcm) > 20);
  config.live = true;
  CHECK((encode(config, pcm).share_of_frames(reaches_far) > 0) == (config.bitrate_bps == 192000));
  config.live = false;
  config.mpa.strict_reservoir = true;
  CHECK(encode(config, pcm).share_of_frames(reaches_far) == 0);
}

TEST_CASE("the two-loop search asks for a bitrate") {
  EncoderConfig config = mp3(44100, 2, 0, RateMode::quality);
  config.search = Search::two_loop;
  CHECK_THAT(Encoder::create(config).error().message, Catch::Contains("bitrate"));
}

TEST_CASE("Layer III meets free-format and average bitrates, and spends more on a higher quality") {
  const std::vector<float> pcm = music(60000, 44100, 1);
  EncoderConfig config = mp3(44100, 1, 71);
  config.mpa.free_format = true;
  CHECK(encode(config, pcm).kbps() == Approx(71).epsilon(0.001));
  CHECK(encode(mp3(44100, 1, 71, RateMode::average), pcm).kbps() == Approx(71).epsilon(0.03));

  config = mp3(44100, 1, 0, RateMode::quality);
  const Mp3Stream middling = encode(config, pcm);
  config.quality = 8;
  const Mp3Stream high = encode(config, pcm);
  CHECK(high.kbps() > 1.1 * middling.kbps());
  CHECK(high.snr_against(pcm) > middling.snr_against(pcm) + 2);
}

TEST_CASE("Layer III segments join without a fault, on any number of threads") {
  constexpr int kRate = 16000;
  EncoderConfig config = mp3(kRate, 1, 48, GENERATE(RateMode::constant, RateMode::quality));
  std::vector<float> pcm = music(290000, kRate, 1);
  for (const size_t seam : {192 * 576, 384 * 576}) {
    const std::vector<float> click = noise(60, 1, 0.8F);
    std::ranges::copy(click, &pcm[seam - 500]);
  }
  const Mp3Stream stream = encode(config, pcm);
  config.threads = 3;
  CHECK(encode(config, pcm).bytes == stream.bytes);
  const auto slopes_differ = [](const Layer3Frame& frame, const Layer3Frame& next) {
    const BlockType first = frame.side.granules[0][0].block_type;
    const BlockType second = next.side.granules[0][0].block_type;
    return (first == BlockType::start || first == BlockType::short_windows) !=
           (second == BlockType::stop || second == BlockType::short_windows);
  };
  CHECK(std::ranges::adjacent_find(stream.frames, slopes_differ) == stream.frames.end());
  CHECK(stream.frames[192].side.granules[0][0].block_type != BlockType::normal);
  CHECK(stream.snr_against(pcm) > 12);
}

TEST_CASE("short blocks keep the silence before an attack") {
  const std::vector<float> pcm = clicks(44100, 44100);
  const auto pre_echo = [&](const Mp3Stream& stream) {
    const std::vector<float> played = stream.play(pcm.size());
    double total = 0;
    for (size_t i = 1000; i < pcm.size(); ++i) {
      const bool is_attack = std::abs(pcm[i]) > 0.01F && energy(std::span(pcm).subspan(i - 20, 20)) < 1e-8;
      if (is_attack) total += energy(std::span(played).subspan(i - 900, 500));
    }
    return total;
  };
  EncoderConfig config = mp3(44100, 1, 64);
  const Mp3Stream switched = encode(config, pcm);
  config.tools.block_switching = false;
  const Mp3Stream long_only = encode(config, pcm);
  CHECK(switched.has_granule([](const GranuleInfo& info) { return info.subblock_gain != std::array{0, 0, 0}; }));
  CHECK(!long_only.has_granule([](const GranuleInfo& info) { return info.block_type != BlockType::normal; }));
  CHECK(pre_echo(switched) < pre_echo(long_only) / 10);
}

TEST_CASE("Layer III chooses the stereo mode that suits the sound") {
  const int rate = GENERATE(44100, 22050);
  const std::vector<float> source = noise(20000, 1, 0.3F);
  const auto panned = [&](float right_gain) {
    std::vector<float> right = source;
    for (float& sample : right) sample *= right_gain;
    return interleave(std::array{source, right});
  };
  const auto mid_side = [](const Layer3Frame& frame) { return frame.header.ms_stereo(); };
  const auto intensity = [](const Layer3Frame& frame) { return frame.header.intensity_stereo(); };
  EncoderConfig config = mp3(rate, 2, rate == 44100 ? 96 : 48);
  CHECK(encode(config, panned(1)).share_of_frames(mid_side) > 0.9);
  CHECK(encode(config, panned(0)).share_of_frames(mid_side) < 0.1);

  const std::vector<float> pcm = panned(rate == 44100 ? 0.268F : 0.25F);  // both are positions
  const Mp3Stream joint = encode(config, pcm);
  CHECK(joint.share_of_frames(intensity) > 0.7);
  const std::vector<float> played = joint.play(pcm.size());
  CHECK(energy(channel_of(played, 2, 1)) / energy(channel_of(played, 2, 0)) == Approx(0.067).epsilon(0.15));
  config.tools.intensity_stereo = false;
  const Mp3Stream plain = encode(config, pcm);
  CHECK(plain.share_of_frames(intensity) == 0);
  CHECK(snr_db(pcm, played) > plain.snr_against(pcm));
}

TEST_CASE("Layer III has no intensity stereo from 112 kbit/s or a quality of 4 up") {
  const std::vector<float> hiss = noise(20000, 1, 0.3F);
  const std::vector<float> pcm = interleave(std::array{hiss, noise(20000, 1, 0.1F)});
  const auto share = [&](RateMode mode, int kbps, float quality) {
    EncoderConfig config = mp3(44100, 2, kbps, mode);
    config.quality = quality;
    return encode(config, pcm).share_of_frames([](const Layer3Frame& frame) {
      return frame.header.intensity_stereo();
    });
  };
  CHECK(share(RateMode::constant, 96, 5) > 0.5);
  CHECK(share(RateMode::constant, 112, 5) == 0);
  CHECK(share(RateMode::average, 112, 5) == 0);
  CHECK(share(RateMode::quality, 0, 3) > 0.5);
  CHECK(share(RateMode::quality, 0, 4) == 0);
}

TEST_CASE("Layer III keeps to a given bandwidth") {
  EncoderConfig config = mp3(44100, 1, 128);
  config.bandwidth_hz = 9000;
  const std::vector<float> below = sine(10000, 8500, 44100);
  const std::vector<float> above = sine(10000, 9500, 44100);
  CHECK(encode(config, below).snr_against(below) > 20);
  CHECK(energy(encode(config, above).play(above.size())) < energy(above) / 100);
}

TEST_CASE("extreme signals fit Layer III's smallest and largest frames") {
  EncoderConfig config = GENERATE(mp3(24000, 2, 8), mp3(48000, 2, 32), mp3(32000, 1, 320), mp3(8000, 1, 64),
                                  mp3(48000, 2, 320, RateMode::average));
  config.search = GENERATE(Search::trellis, Search::two_loop);
  std::vector<float> pcm;
  for (const auto& part : {noise(3000, 1, 64), std::vector<float>(3000), sine(4000, 100, 44100, 64),
                           noise(3000, 2, 1e-7F), std::vector<float>(3000, -64)})
    pcm.insert(pcm.end(), part.begin(), part.end());
  CHECK(encode(config, pcm).kbps() < 1.001 * config.bitrate_bps / 1000);
}

}  // namespace
}  // namespace sone::test

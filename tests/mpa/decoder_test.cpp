#include <cmath>
#include <complex>
#include <numbers>

#include "decoder/mpa/deemphasis.h"
#include "decoder/mpa/mpa_decoder.h"
#include "tests/mpa/random_frames.h"
#include "tests/support/catch.h"
#include "tests/support/signals.h"
#include "tests/support/test_data.h"

namespace sone::test {
namespace {

using namespace mpa;

Header make_header(int layer, int sample_rate_hz, Mode mode, int bitrate_index = 10) {
  Header header = *header_for(layer, sample_rate_hz);
  header.mode = mode;
  header.bitrate_index = bitrate_index;
  header.has_crc = true;
  return header;
}

std::vector<Bytes> random_stream(const Header& header, int count, uint32_t seed) {
  return header.layer == 3 ? write_frames(random_layer3_frames(header, count, seed, true))
                           : write_frames(random_layer12_frames(header, count, seed));
}

struct Outcome {
  std::vector<float> pcm;
  std::vector<std::string> errors;
};

/// An empty frame stands for a lost one.
Outcome decode(FrameDecoder& decoder, std::span<const Bytes> frames) {
  Outcome outcome;
  for (const Bytes& bytes : frames) {
    DecodedFrame decoded;
    if (const Status status = decoder.decode({bytes, 0, {}}, decoded); !status) {
      outcome.errors.push_back(status.error().message);
      decoder.conceal(decoded);
    }
    for (int i = 0; i < decoded.length; ++i) {
      for (int ch = 0; ch < decoded.format.channels; ++ch) outcome.pcm.push_back(decoded.planes[ch][i]);
    }
  }
  return outcome;
}

Outcome decode(std::span<const Bytes> frames, const DecoderConfig& config = {}) {
  return decode(*make_decoder(config), frames);
}

std::span<const float> stereo_frame(const Outcome& outcome, const Header& header, size_t index) {
  const size_t length = 2 * header.samples_per_frame();
  return std::span(outcome.pcm).subspan(index * length, length);
}

TEST_CASE("every header that parses is written back the same") {
  int legal = 0;
  int same = 0;
  for (uint32_t bits = 0; bits < 1 << 21; bits += 1 << 3) {
    const std::array<uint8_t, 4> bytes{0xFF, static_cast<uint8_t>(0xE0 | bits >> 16), static_cast<uint8_t>(bits >> 8),
                                       static_cast<uint8_t>(bits | bits / 256 % 8)};
    const auto header = parse_header(bytes);
    legal += header.has_value();
    same += header && header_bytes(*header) == bytes;
  }
  CHECK(legal == 7 * 2 * 15 * 3 * 4 * 32);  // versions with layers, CRC, bitrates, sample rates, the rest
  CHECK(same == legal);
}

TEST_CASE("frames of Layers I and II are read as they were written") {
  const Header header = make_header(GENERATE(1, 2), GENERATE(44100, 48000, 16000),
                                    GENERATE(Mode::joint_stereo, Mode::single_channel), GENERATE(6, 10));
  const auto frames = random_layer12_frames(header, 10, 1);
  const auto written = write_frames(frames);
  for (size_t i = 0; i < frames.size(); ++i) {
    Layer12Frame read;
    REQUIRE(read_frame(written[i], *parse_header(written[i]), false, read));
    REQUIRE(read == frames[i]);
  }
}

TEST_CASE("Layer III frames are read as they were written") {
  const Header header =
      make_header(3, GENERATE(44100, 24000, 8000), GENERATE(Mode::joint_stereo, Mode::single_channel));
  for (Layer3Frame frame : random_layer3_frames(header, 40, 2, false)) {
    BitWriter main_data;
    BitWriter side_info;
    write_main_data(frame, main_data);
    write_side_info(frame.header, frame.side, side_info);
    Layer3Frame read{*parse_header(side_info.bytes()), {}, {}};
    REQUIRE(read_side_info(side_info.bytes(), read.header, false, read.side));
    REQUIRE(read_main_data(main_data.bytes(), read));
    REQUIRE(read == frame);
  }
}

TEST_CASE("random frames decode as in mpg123") {
  const auto [layer, rate, bitrate_index] = GENERATE(table<int, int, int>({{1, 48000, 14},
                                                                           {1, 22050, 10},
                                                                           {2, 48000, 10},
                                                                           {2, 44100, 10},
                                                                           {2, 44100, 6},
                                                                           {2, 32000, 4},
                                                                           {2, 24000, 12},
                                                                           {3, 44100, 12},
                                                                           {3, 48000, 9},
                                                                           {3, 32000, 14},
                                                                           {3, 22050, 14},
                                                                           {3, 24000, 10},
                                                                           {3, 16000, 8},
                                                                           {3, 8000, 8}}));
  const Mode mode = GENERATE(Mode::joint_stereo, Mode::single_channel);
  CAPTURE(layer, rate, bitrate_index, mode);
  const auto frames = random_stream(make_header(layer, rate, mode, bitrate_index), 60, rate + layer);
  Bytes stream;
  for (const Bytes& frame : frames) stream.insert(stream.end(), frame.begin(), frame.end());
  const auto wanted = decode_with_mpg123(stream);
  const Outcome ours = decode(frames);
  CHECK(ours.errors.empty());
  CHECK(ours.pcm.size() == wanted.size());
  CHECK(snr_db(wanted, ours.pcm) > 110);
}

TEST_CASE("after a reset, memory_frames() bring back the same samples") {
  const Header header = make_header(GENERATE(1, 2, 3), GENERATE(44100, 16000), Mode::joint_stereo);
  const auto frames = random_stream(header, 30, 3);
  const auto decoder = make_decoder({});
  const Outcome whole = decode(*decoder, frames);
  const int memory = *decoder->memory_frames();
  decoder->reset();
  const Outcome tail = decode(*decoder, std::span(frames).last(memory + 1));
  CHECK(tail.errors.empty());
  CHECK(std::ranges::equal(stereo_frame(tail, header, memory), stereo_frame(whole, header, frames.size() - 1)));
}

TEST_CASE("a frame with a wrong CRC is concealed, unless the CRC is ignored") {
  const Header header = make_header(GENERATE(1, 2, 3), 44100, Mode::stereo);
  auto frames = random_stream(header, 10, 4);
  const Outcome clean = decode(frames);
  frames[5][kHeaderBytes] ^= 1;
  const Outcome concealed = decode(frames);
  CHECK(concealed.errors == std::vector<std::string>{"a frame's CRC is wrong"});
  REQUIRE(concealed.pcm.size() == clean.pcm.size());
  CHECK(energy(stereo_frame(concealed, header, 5)) > 0.1 * energy(stereo_frame(clean, header, 4)));
  CHECK(std::ranges::equal(stereo_frame(concealed, header, 8), stereo_frame(clean, header, 8)));
  CHECK(decode(frames, {.ignore_crc = true}).pcm == clean.pcm);
}

TEST_CASE("a run of lost frames fades to silence") {
  const Header header = make_header(GENERATE(2, 3), 44100, Mode::stereo);
  auto frames = random_stream(header, 3, 5);
  frames.resize(8);
  const Outcome outcome = decode(frames);
  CHECK(energy(stereo_frame(outcome, header, 4)) > 0);
  CHECK(energy(stereo_frame(outcome, header, 7)) == 0);
}

TEST_CASE("damaged frames give an error or finite samples") {
  auto frames = random_stream(make_header(GENERATE(1, 2, 3), GENERATE(48000, 22050), Mode::joint_stereo), 200, 6);
  std::mt19937 engine(7);
  for (Bytes& frame : frames) {
    for (int flips = 0; flips < 4; ++flips) frame[1 + engine() % 40] ^= 1 << engine() % 8;
    if (engine() % 8 == 0) frame.resize(engine() % frame.size());
  }
  const Outcome outcome = decode(frames, {.ignore_crc = true, .deemphasis = true});
  CHECK(!outcome.errors.empty());
  CHECK(std::isfinite(energy(outcome.pcm)));
}

TEST_CASE("de-emphasis follows the analogue curves") {
  const int rate = GENERATE(16000, 32000, 44100, 48000);
  const bool is_j17 = GENERATE(false, true);
  std::vector<float> response(256);
  response[0] = 1;
  Deemphasis().apply(is_j17 ? Emphasis::ccitt_j17 : Emphasis::us_50_15, rate, response);
  for (double hz = 20; hz < 0.45 * rate; hz *= 1.2) {
    const double omega = 2 * std::numbers::pi * hz;
    std::complex<double> gain;
    for (int i = 0; i < std::ssize(response); ++i) gain += std::polar(1.0, -omega * i / rate) * double{response[i]};
    const double wanted = is_j17 ? (75 + std::pow(omega / 3000, 2)) / (1 + std::pow(omega / 3000, 2)) / 75
                                 : (1 + std::pow(omega * 15e-6, 2)) / (1 + std::pow(omega * 50e-6, 2));
    CAPTURE(rate, is_j17, hz);
    REQUIRE(10 * std::log10(std::norm(gain) / wanted) == Approx(0).margin(0.2));
  }
}

}  // namespace
}  // namespace sone::test

#include <cmath>
#include <random>

#include "codec/aac/dynamic_range.h"
#include "codec/dsp/interleave.h"
#include "decoder/aac/aac_decoder.h"
#include "tests/aac/random_blocks.h"
#include "tests/support/catch.h"
#include "tests/support/signals.h"

namespace sone::aac::test {
namespace {

using sone::test::channel_of;
using sone::test::energy;
using sone::test::snr_db;

/// Frame by frame, so that a loud frame cannot hide a wrong one.
double worst_snr_db(std::span<const float> reference, std::span<const float> pcm, size_t frame_size) {
  REQUIRE(reference.size() == pcm.size());
  double worst = INFINITY;
  for (size_t first = 0; first < pcm.size(); first += frame_size) {
    const auto wanted = reference.subspan(first, frame_size);
    if (energy(wanted) > 0) worst = std::min(worst, snr_db(wanted, pcm.subspan(first, frame_size)));
  }
  return worst;
}

double agreement_with_ffmpeg_db(const AudioSpecificConfig& config, Tools tools, int channels) {
  const Blocks blocks = random_blocks(config, tools, 60, config.sample_rate_hz);
  return worst_snr_db(decode_with_ffmpeg(config, blocks), decode(config, blocks), config.frame_length * channels);
}

/// Blocks whose every long window has the same kind of noise in all bands.
Blocks steady_noise(const AudioSpecificConfig& config, int count) {
  Blocks blocks(count);
  for (RawDataBlock& block : blocks) {
    auto& element = block.add<ChannelElement>();
    element.id = config.channel_configuration == 2 ? ElementId::cpe : ElementId::sce;
    element.common_window = element.id == ElementId::cpe;
    for (ChannelStream& stream : element.streams) {
      stream.global_gain = 150;
      stream.info.max_sfb = 40;
      stream.codebook.fill(kNoiseCodebook);
      stream.scalefactor.fill(60);
    }
  }
  return blocks;
}

struct Session {
  explicit Session(const AudioSpecificConfig& stream) : config(stream), decoder(std::move(*make_decoder(stream, {}))) {}

  Status decode(const RawDataBlock& block, int64_t index = 0) {
    return decoder->decode({write_block(config, block), index, {}}, frame);
  }

  AudioSpecificConfig config;
  std::unique_ptr<FrameDecoder> decoder;
  DecodedFrame frame;
};

TEST_CASE("random LC frames decode as in FFmpeg") {
  const int rate = GENERATE(96000, 44100, 24000, 8000);
  CHECK(agreement_with_ffmpeg_db(make_config(ObjectType::lc, rate, 2), {}, 2) > 85);
}

TEST_CASE("random frames with the other tools decode as in FFmpeg") {
  CHECK(agreement_with_ffmpeg_db(make_config(ObjectType::lc, 48000, 6), {}, 6) > 85);
  auto coupled = make_config(ObjectType::lc, 48000, 7);
  coupled.program->coupling = {{false, 0}, {false, 1}, {true, 2}};
  coupled.program->side.clear();
  coupled.program->lfe_tags.clear();
  coupled.program->back.clear();
  CHECK(agreement_with_ffmpeg_db(coupled, {.coupling = true}, 3) > 85);
  CHECK(agreement_with_ffmpeg_db(make_config(ObjectType::lc, 48000, 2, kFrameLength960), {}, 2) > 85);
  CHECK(agreement_with_ffmpeg_db(make_config(ObjectType::ltp, 48000, 2), {}, 2) > 85);
  // FFmpeg does not feed intensity bands to the predictors.
  CHECK(agreement_with_ffmpeg_db(make_config(ObjectType::main, 48000, 2), {.intensity = false}, 2) > 85);
}

TEST_CASE("substituted noise has its energy, and is shared where ms_used is set") {
  const auto config = make_config(ObjectType::lc, 48000, 2);
  Blocks blocks = steady_noise(config, 40);
  const std::vector<float> apart = decode(config, blocks);
  CHECK(energy(apart) == Approx(energy(decode_with_ffmpeg(config, blocks))).epsilon(0.03));
  CHECK(snr_db(channel_of(apart, 2, 0), channel_of(apart, 2, 1)) == Approx(-3).margin(0.3));

  for (RawDataBlock& block : blocks) std::get<ChannelElement>(block.elements[0]).ms_mask = MsMask::all;
  const std::vector<float> shared = decode(config, blocks);
  CHECK((channel_of(shared, 2, 0) == channel_of(shared, 2, 1)));
}

TEST_CASE("after a reset, memory_frames() frames restore the state, even after damage") {
  const auto config = make_config(GENERATE(ObjectType::lc, ObjectType::ssr), 44100, 3);
  const Blocks blocks = random_blocks(config, {.noise = true, .coupling = true, .gain_control = true}, 20, 3);
  Session whole(config);
  Session part(config);
  REQUIRE(part.decode(blocks[0]));
  part.decoder->reset();
  const int first = 19 - *part.decoder->memory_frames();
  for (int i = 0; i < 20; ++i) {
    i > 0 && i < first ? whole.decoder->conceal(whole.frame) : [&] { REQUIRE(whole.decode(blocks[i], i)); }();
    if (i >= first) REQUIRE(part.decode(blocks[i], i));
  }
  CHECK((pcm_of(whole.frame) == pcm_of(part.frame)));
}

TEST_CASE("concealment fades out and back in") {
  const auto config = make_config(ObjectType::lc, 48000, 1);
  const RawDataBlock block = steady_noise(config, 1)[0];
  Session session(config);
  const auto level = [&] { return energy(pcm_of(session.frame)); };
  for (int i = 0; i < 3; ++i) REQUIRE(session.decode(block, i));
  const double full = level();

  session.decoder->conceal(session.frame);
  CHECK(session.frame.length == kFrameLength);
  CHECK(level() > full / 3);
  for (int i = 0; i < 7; ++i) session.decoder->conceal(session.frame);
  CHECK(level() == 0);
  REQUIRE(session.decode(block, 11));
  CHECK(level() < full / 10);
  for (int i = 12; i < 19; ++i) REQUIRE(session.decode(block, i));
  CHECK(level() == Approx(full).epsilon(0.3));
}

TEST_CASE("a change of elements counts as damage once, and then changes the layout") {
  const auto stereo = make_config(ObjectType::lc, 48000, 2);
  const RawDataBlock surround = random_blocks(make_config(ObjectType::lc, 48000, 6), {}, 1, 1)[0];
  Session session(stereo);
  REQUIRE(session.decode(steady_noise(stereo, 1)[0]));
  CHECK(!session.decode(surround));
  REQUIRE(session.decode(surround));
  CHECK(session.frame.format == PcmFormat{48000, 6, 0x3F});
}

TEST_CASE("a program_config_element in the stream sets the layout, and its tags place the elements") {
  auto config = make_config(ObjectType::lc, 48000, 4);
  Blocks blocks = random_blocks(config, {}, 4, 1);
  const std::vector<float> wanted = decode(config, blocks);
  for (RawDataBlock& block : blocks) std::swap(block.elements[0], block.elements[1]);
  blocks[0].elements.emplace(blocks[0].elements.begin(), *config.program);
  config.program.reset();
  CHECK((decode(config, blocks) == wanted));
}

TEST_CASE("a channel configuration accepts any tags") {
  const auto config = make_config(ObjectType::lc, 48000, 6);
  Blocks blocks = random_blocks(config, {}, 4, 1);
  const std::vector<float> wanted = decode(config, blocks);
  for (RawDataBlock& block : blocks) {
    for (int i = 0; i < 4; ++i) std::get<ChannelElement>(block.elements[i]).tag = static_cast<uint8_t>(9 - i);
    std::get<ChannelElement>(block.elements[3]).id = ElementId::sce;
  }
  CHECK((decode(config, blocks) == wanted));
}

TEST_CASE("the matrix mixdown follows the standard's equations") {
  auto config = make_config(ObjectType::lc, 48000, 5);
  const Blocks blocks = random_blocks(config, {}, 3, 2);
  config.channel_configuration = 0;
  config.program = ProgramConfig();
  config.program->front = {{false, 0}, {true, 0}};
  config.program->back = {{true, 1}};
  config.program->matrix_mixdown = MatrixMixdown{1, false};
  constexpr double kA = 0.5;

  const std::vector<float> five = decode(config, blocks);
  std::vector<double> stereo;
  std::vector<double> mono;
  for (const float* x = five.data(); x < five.data() + five.size(); x += 5) {
    for (int side = 0; side < 2; ++side)
      stereo.push_back((x[side] + x[2] / std::sqrt(2) + kA * x[3 + side]) / (1 + 1 / std::sqrt(2) + kA));
    mono.push_back((x[0] + x[1] + x[2] + kA * (x[3] + x[4])) / (3 + 2 * kA));
  }
  CHECK(snr_db(stereo, decode(config, blocks, {.downmix = Downmix::stereo})) > 120);
  CHECK(snr_db(mono, decode(config, blocks, {.downmix = Downmix::mono})) > 120);
}

TEST_CASE("dynamic range control applies on request, persists, and spares excluded channels") {
  const auto config = make_config(GENERATE(ObjectType::lc, ObjectType::ltp), 48000, 2);
  Blocks blocks = steady_noise(config, 6);
  BitWriter payload;
  payload.write(static_cast<int>(ExtensionType::dynamic_range), 4);
  write_dynamic_range_info(payload, {{}, 0b10, {}, {{255, -2 * kDrcStepsPerOctave}}});
  blocks[0].add<FillElement>().payload.assign(payload.bytes());

  const auto last_frame = [&](const DecoderConfig& options, int channel) {
    const std::vector<float> pcm = decode(config, blocks, options);
    return energy(channel_of(std::span(pcm).last(2 * kFrameLength), 2, channel));
  };
  CHECK(last_frame({.drc_cut = 1}, 0) == Approx(last_frame({}, 0) / 16));
  CHECK(last_frame({.drc_cut = 0.5F}, 0) == Approx(last_frame({}, 0) / 4));
  CHECK(last_frame({.drc_boost = 1}, 0) == last_frame({}, 0));
  CHECK(last_frame({.drc_cut = 1}, 1) == last_frame({}, 1));
}

TEST_CASE("damaged frames give finite samples") {
  const auto config =
      make_config(GENERATE(ObjectType::main, ObjectType::lc, ObjectType::ssr, ObjectType::ltp), 44100, 2);
  Session session(config);
  std::mt19937 random(7);
  int refused = 0;
  for (const RawDataBlock& block : random_blocks(config, {true, true, true, true}, 200, 7)) {
    std::vector<uint8_t> bytes = write_block(config, block);
    bytes[random() % bytes.size()] ^= 1 << random() % 8;
    if (!session.decoder->decode({bytes, 0, {}}, session.frame)) {
      session.decoder->conceal(session.frame);
      ++refused;
    }
    REQUIRE(dsp::all_finite(pcm_of(session.frame)));
  }
  CHECK(refused > 0);
}

TEST_CASE("a spectrum that would overflow is muted and reported") {
  const auto config = make_config(ObjectType::lc, 48000, 1);
  RawDataBlock block = steady_noise(config, 1)[0];
  std::get<ChannelElement>(block.elements[0]).streams[0].scalefactor.fill(300);
  Session session(config);
  REQUIRE(session.decode(block));
  CHECK(session.frame.partial_damage.has_value());
  CHECK(energy(pcm_of(session.frame)) == 0);
}

}  // namespace
}  // namespace sone::aac::test

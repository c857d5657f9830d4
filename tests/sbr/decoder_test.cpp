#include <algorithm>
#include <cmath>

#include "codec/dsp/qmf.h"
#include "codec/format.h"
#include "decoder/sbr/aliasing.h"
#include "decoder/sbr/element_decoder.h"
#include "decoder/sbr/mono_downmix.h"
#include "sone/decoder.h"
#include "sone/resampler.h"
#include "tests/sbr/random_frames.h"
#include "tests/support/signals.h"
#include "tests/support/targets.h"
#include "tests/support/test_data.h"

namespace sone::test {
namespace {

using Payload = std::vector<uint8_t>;
using Signal = std::vector<float>;

constexpr int kFrames = 40;
constexpr size_t kFrameLength = 2048;

std::vector<Payload> random_payloads(const SbrPlan& plan, uint32_t seed, int count = kFrames) {
  RandomSbrFrames frames(plan, seed);
  std::vector<Payload> payloads(count);
  for (Payload& payload : payloads) payload = frames.next_payload();
  return payloads;
}

/// Decoders differ in the mixing matrices that PS starts from, so the first frames are left out.
void check_against_ffmpeg(const SbrPlan& plan, uint32_t seed) {
  const std::vector<uint8_t> stream = adts_stream(plan, random_payloads(plan, seed));
  Signal expected = decode_with_ffmpeg(stream, "aac");
  if (plan.channels == 1 && !plan.stereo) expected = channel_of(expected, 2, 0);
  const size_t skipped = plan.stereo ? 4 * kFrameLength : 0;
  for_each_target([&] {
    const Result<DecodedAudio> decoded = decode_all(stream, {.strict = true});
    REQUIRE(decoded);
    REQUIRE(decoded->pcm.size() == expected.size());
    CHECK(snr_db(std::span(expected).subspan(skipped), std::span(decoded->pcm).subspan(skipped)) > 100);
  });
}

TEST_CASE("random SBR frames decode as in FFmpeg") {
  const SbrPlan plan = GENERATE(SbrPlan{.core_rate_hz = 22050, .channels = 1, .crc = true},
                                SbrPlan{.core_rate_hz = 24000, .channels = 2},
                                SbrPlan{.core_rate_hz = 16000, .channels = 2, .resets = true},
                                SbrPlan{.core_rate_hz = 11025, .channels = 1, .resets = true});
  CAPTURE(plan.core_rate_hz);
  check_against_ffmpeg(plan, 1);
}

TEST_CASE("random PS frames decode as in FFmpeg") {
  // FFmpeg departs from the standard in how it reverses phases at negative frequencies, so those bands get none.
  const StereoPlan stereo = GENERATE(StereoPlan{}, StereoPlan{.iid_mode = 5, .icc_mode = 5},
                                     StereoPlan{1, 3, true, {0, 1}}, StereoPlan{5, 2, true, {0, 1, 2, 10}});
  CAPTURE(stereo.iid_mode.value_or(-1), stereo.icc_mode.value_or(-1));
  check_against_ffmpeg({.stereo = stereo}, 2);
}

struct Decoded {
  std::vector<Signal> planes;
  int complaints = 0;

  std::span<const float> frames(int first, int count, int channel = 0) const {
    return std::span(planes[channel]).subspan(first * kFrameLength, count * kFrameLength);
  }
};

/// Every channel's core is `core`, at full scale 1. The frames from `first_lost` up to `end_lost` are lost.
Decoded decode(sbr::ElementConfig config, const std::vector<Payload>& payloads, Signal core, int first_lost = 0,
               int end_lost = 0) {
  for (float& sample : core) sample *= kFullScale;
  config.core_rate_hz = SbrPlan().core_rate_hz;
  sbr::ElementDecoder decoder(config);
  const size_t length = decoder.output_length();
  Decoded decoded = {std::vector(decoder.output_channels(), Signal(payloads.size() * length))};
  for (int frame = 0; frame < std::ssize(payloads); ++frame) {
    const std::vector<const float*> input(config.channels, &core[frame * config.core_length]);
    std::vector<float*> output;
    for (Signal& plane : decoded.planes) output.push_back(&plane[frame * length]);
    if (frame >= first_lost && frame < end_lost) {
      decoder.conceal(input, output);
    } else if (!decoder.decode(payloads[frame], input, output)) {
      ++decoded.complaints;
    }
  }
  return decoded;
}

Signal core_noise(int frames = kFrames) { return noise(frames * size_t{1024}, 1, 0.1F); }

/// The part of a full-rate signal in the QMF bands from `first` up to `end`.
Signal band_pass(std::span<const float> signal, int first, int end) {
  std::vector<dsp::QmfSlot> slots(signal.size() / dsp::kQmfBands);
  dsp::QmfAnalysis(dsp::kQmfBands).analyse(signal.data(), static_cast<int>(slots.size()), slots.data());
  Signal values;
  for (const dsp::QmfSlot& slot : slots) {
    for (int k = first; k < end; ++k) values.insert(values.end(), {slot.re[k], slot.im[k]});
  }
  return values;
}

double level_db(std::span<const float> signal) { return 10 * std::log10(energy(signal) + 1e-30); }

/// A stream whose frames all have one envelope of one level.
struct SteadyStream {
  explicit SteadyStream(int16_t level, int16_t noise_value = 8, uint64_t add_harmonic = 0) {
    frame.has_header = frame.has_crc = true;
    frame.header = {.amp_res = sbr::AmpRes::db_1_5, .spectrum = {10, 9}};
    tables = *make_frequency_tables(frame.header, 2 * SbrPlan().core_rate_hz);
    frame.channels[0].envelopes[0].values[0] = level;
    frame.channels[0].noise[0].values[0] = noise_value;
    frame.channels[0].add_harmonic = add_harmonic;
  }

  Payload payload() const {
    sbr::FrameWriter writer;
    const auto bytes = writer.write(frame, tables);
    return {bytes.begin(), bytes.end()};
  }
  std::vector<Payload> payloads(int count = kFrames) const { return std::vector(count, payload()); }
  double high_band_db(std::span<const float> signal) const {
    return level_db(band_pass(signal, tables.kx + 1, tables.k2 - 1));
  }

  sbr::Frame frame;
  sbr::FrequencyTables tables;
};

TEST_CASE("without SBR data the core passes with the stated delay, in every mode") {
  const sbr::ElementConfig config = {
      .core_length = GENERATE(960, 1024), .low_power = GENERATE(false, true), .downsampled = GENERATE(false, true)};
  CAPTURE(config.core_length, config.low_power, config.downsampled);
  const Decoded decoded = decode(config, std::vector<Payload>(4), sine(4096, 1000, 22050));
  const size_t delay = config.downsampled ? 481 : 962;
  const Signal expected = sine(8192, 1000, config.downsampled ? 22050 : 44100);
  const auto settled = std::span(decoded.planes[0]).subspan(delay + 1024);
  CHECK(snr_db(std::span(expected).subspan(1024), settled) > 55);
  CHECK(decoded.complaints == 0);
}

TEST_CASE("the high band gets the transmitted energy, with either frame length and in low-power mode") {
  const sbr::ElementConfig config = {.core_length = GENERATE(960, 1024), .low_power = GENERATE(false, true)};
  const SteadyStream stream(40, 8, GENERATE(0, 0b10010));
  CAPTURE(config.core_length, config.low_power, stream.frame.channels[0].add_harmonic);
  const Decoded decoded = decode(config, stream.payloads(), core_noise());
  const Signal high = band_pass(decoded.frames(2, 32), stream.tables.kx, stream.tables.k2);
  const double mean_energy = 2 * energy(high) / static_cast<double>(high.size()) * kFullScale * kFullScale;
  CHECK(10 * std::log10(mean_energy / (sbr::kLowestEnergy * 0x1p20)) == Approx(0).margin(2));
}

TEST_CASE("low-power mode follows the complex one through all frame classes") {
  const std::vector<Payload> payloads = random_payloads({.resets = true}, 3);
  const Decoded complex = decode({}, payloads, core_noise());
  const Decoded real = decode({.low_power = true}, payloads, core_noise());
  for (int frame = 2; frame < kFrames - 4; frame += 4) {
    CHECK(level_db(real.frames(frame, 4)) == Approx(level_db(complex.frames(frame, 4))).margin(1));
  }
}

TEST_CASE("low-power mode evens out the gains of two bands that share a tone") {
  const sbr::FrequencyTables tables = SteadyStream(0).tables;
  const sbr::Patch patch = tables.patches()[0];
  const int offset = GENERATE(2, 3);
  std::vector<dsp::QmfSlot> low(64);
  const Signal tone = sine(2048, (patch.source + offset + 0.1) * 22050 / 64, 22050);
  dsp::QmfAnalysis(32, dsp::QmfKind::real).analyse(tone.data(), 64, low.data());
  sbr::Predictors predictors;
  sbr::fit_predictors(&low[20], 38, tables.k0, predictors);
  sbr::HighRow degrees = sbr::aliasing_degrees(predictors, tables);
  REQUIRE(degrees[offset] == 1);

  degrees = {};
  degrees[offset] = 1;
  sbr::MappedEnvelope envelope;
  envelope.present.fill(1);
  sbr::HighRow gains;
  gains.fill(1);
  gains[offset] = 9;
  sbr::reduce_aliasing(degrees, envelope, tables.width(), gains);
  CHECK_THAT(Signal(&gains[offset - 2], &gains[offset + 2]), Catch::Matchers::Approx(Signal{1, 5, 5, 1}));
}

TEST_CASE("a reset forgets the signal but not the header") {
  SteadyStream stream(40);
  const Signal silence(1024);
  const Signal loud = noise(1024, 1, kFullScale);
  const auto decode_frame = [&](sbr::ElementDecoder& decoder, const Signal& core) {
    Signal output(kFrameLength);
    CHECK(decoder.decode(stream.payload(), std::array{core.data()}, std::array{output.data()}));
    return output;
  };
  sbr::ElementDecoder decoder({.core_rate_hz = SbrPlan().core_rate_hz});
  const Signal first = decode_frame(decoder, silence);
  REQUIRE(energy(first) > 0);
  decode_frame(decoder, loud);
  decoder.reset_like(decoder);
  decoder.skip(-2);
  stream.frame.has_header = false;
  CHECK((decode_frame(decoder, silence) == first));
}

TEST_CASE("a decoder that resumes in mid-stream reaches the same state, and a comparison says whether it has") {
  constexpr int kKnown = 3, kResumed = 14, kEnd = kResumed + sbr::ElementDecoder::kUsualMemoryFrames;
  const SbrPlan plan = GENERATE(SbrPlan{.channels = 2}, SbrPlan{.stereo = StereoPlan{}});
  const sbr::ElementConfig config{
      .core_rate_hz = plan.core_rate_hz, .channels = plan.channels, .parametric_stereo = plan.stereo.has_value()};
  const std::vector<Payload> payloads = random_payloads(plan, 3, kEnd + 1);
  const Signal core = noise(payloads.size() * 1024, 1, kFullScale / 10);
  const auto play_frames = [&](sbr::ElementDecoder& decoder, int first, int end) {
    Signal output(2 * kFrameLength);
    for (int frame = first; frame < end; ++frame) {
      static_cast<void>(decoder.decode(payloads[frame], std::vector(plan.channels, &core[frame * size_t{1024}]),
                                       std::array{output.data(), &output[kFrameLength]}));
    }
    return output;
  };
  sbr::ElementDecoder whole(config), resumed(config), misled(config);
  play_frames(whole, 0, kKnown);
  resumed.reset_like(whole);
  misled.reset_like(whole);
  resumed.skip(kResumed - kKnown);
  misled.skip(kResumed - kKnown + 1);
  play_frames(whole, kKnown, kEnd);
  play_frames(resumed, kResumed, kEnd);
  play_frames(misled, kResumed, kEnd);
  CHECK((resumed == whole));
  CHECK((misled != whole));
  const Signal next = play_frames(whole, kEnd, kEnd + 1);
  CHECK((play_frames(resumed, kEnd, kEnd + 1) == next));
  CHECK((play_frames(misled, kEnd, kEnd + 1) != next));
}

TEST_CASE("damaged SBR data is concealed and leaves the core's bands alone") {
  const SteadyStream stream(40);
  std::vector<Payload> payloads = stream.payloads();
  const Decoded clean = decode({}, payloads, core_noise());
  payloads[10][4] ^= 1;
  payloads[20].resize(3);
  payloads[30].clear();
  const Decoded damaged = decode({}, payloads, core_noise());
  CHECK(damaged.complaints == 3);
  const int kx = stream.tables.kx;
  CHECK(snr_db(band_pass(clean.planes[0], 0, kx - 2), band_pass(damaged.planes[0], 0, kx - 2)) > 60);
  for (const int frame : {10, 20, 30}) {
    const double loss_db = stream.high_band_db(clean.frames(frame, 2)) - stream.high_band_db(damaged.frames(frame, 2));
    CHECK(loss_db == Approx(1.5).margin(1));
    CHECK(snr_db(clean.frames(frame + 2, 4), damaged.frames(frame + 2, 4)) > 100);
  }
}

TEST_CASE("a long loss fades the high band out, and it comes back") {
  const SteadyStream stream(40);
  const Decoded decoded = decode({}, stream.payloads(70), core_noise(70), 5, 60);
  const double before_db = stream.high_band_db(decoded.frames(2, 1));
  CHECK(stream.high_band_db(decoded.frames(9, 1)) == Approx(before_db - 14).margin(2));
  CHECK(stream.high_band_db(decoded.frames(63, 1)) == Approx(before_db).margin(1));
  CHECK(decoded.complaints == 0);
}

TEST_CASE("time deltas after a lost frame are no damage") {
  const SbrPlan plan = GENERATE(SbrPlan{.channels = 2}, SbrPlan{.stereo = StereoPlan{1, 1}});
  const std::vector<Payload> payloads = random_payloads(plan, 4);
  const sbr::ElementConfig config = {.channels = plan.channels, .parametric_stereo = true};
  RandomSbrFrames frames(plan, 4);
  for (int lost = 0; lost < 20; ++lost) {
    if (frames.next().has_header) continue;  // the frames after a lost header cannot be parsed
    CHECK(decode(config, payloads, core_noise(), lost, lost + 1).complaints == 0);
  }
}

TEST_CASE("damaged PS data holds the stereo image and spares the SBR data") {
  SteadyStream stream(40);
  ps::Frame stereo = {.has_header = true, .header = {.enable_iid = true}, .num_env = 1};
  const auto payload_with_iid = [&](int8_t index) {
    stereo.envelopes[0][ps::kIid].values[0] = index;
    BitWriter writer;
    write_frame(stereo, writer);
    stream.frame.extended_data.assign(writer.bytes().begin(), writer.bytes().end());
    return stream.payload();
  };
  std::vector<Payload> payloads(kFrames, payload_with_iid(4));
  const Decoded clean = decode({.parametric_stereo = true}, payloads, core_noise());
  CHECK(level_db(clean.frames(4, 8, 0)) - level_db(clean.frames(4, 8, 1)) == Approx(10).margin(0.01));

  payloads[10] = payload_with_iid(9);
  stream.frame.extended_data.resize(1);
  payloads[20] = stream.payload();
  const Decoded damaged = decode({.parametric_stereo = true}, payloads, core_noise());
  CHECK(damaged.complaints == 2);
  CHECK((damaged.planes == clean.planes));
}

TEST_CASE("any payload and any core give finite output") {
  const SbrPlan plan = GENERATE(SbrPlan{.channels = 2, .resets = true},
                                SbrPlan{.time_slots = 15, .resets = true, .stereo = StereoPlan{.phases = true}});
  const sbr::ElementConfig config = {.core_length = 64 * plan.time_slots,
                                     .channels = plan.channels,
                                     .low_power = GENERATE(false, true),
                                     .parametric_stereo = true,
                                     .mono_downmix = GENERATE(false, true)};
  Dice dice(5);
  std::vector<Payload> payloads = random_payloads(plan, 5, 300);
  for (Payload& payload : payloads) {
    for (int flips = dice.between(0, 2); flips > 0; --flips) {
      payload[dice.between(0, static_cast<int>(payload.size()) - 1)] ^= 1 << dice.between(0, 7);
    }
  }
  Signal core = core_noise(300);
  for (size_t i = 0; i < core.size(); ++i) core[i] *= std::array{0.0F, 1e30F, 1e-30F, 1.0F}[i / 5000 % 4];
  const Decoded decoded = decode(config, payloads, core);
  CHECK(decoded.complaints > 0);
  for (const Signal& plane : decoded.planes) CHECK(std::isfinite(energy(plane)));
}

TEST_CASE("a downmix in the parameter domain has the mean energy of the pair") {
  const SbrPlan plan = {.channels = 2};
  RandomSbrFrames frames(plan, 6);
  frames.next();
  const int kx = frames.tables().kx;
  const std::vector<Payload> payloads = random_payloads(plan, 6);
  const Decoded pair = decode({.channels = 2}, payloads, core_noise());
  const Decoded mono = decode({.channels = 2, .mono_downmix = true}, payloads, core_noise());
  REQUIRE(mono.planes.size() == 1);
  CHECK(snr_db(band_pass(pair.planes[0], 0, kx - 2), band_pass(mono.planes[0], 0, kx - 2)) > 60);
  const auto high_energy = [&](const Signal& signal) { return energy(band_pass(signal, kx + 1, dsp::kQmfBands)); };
  CHECK(2 * high_energy(mono.planes[0]) ==
        Approx(high_energy(pair.planes[0]) + high_energy(pair.planes[1])).epsilon(0.15));
}

TEST_CASE("merged grids keep the outer borders and the first transient") {
  const sbr::FrequencyTables tables = SteadyStream(0).tables;
  std::array<sbr::ChannelParameters, 2> pair;
  pair[0].grid = {.envelopes = 4, .borders = {0, 4, 6, 10, 16}, .transient = 1};
  pair[1].grid = {.envelopes = 5, .borders = {1, 7, 12, 14, 17, 19}, .transient = 2};
  for (auto& envelope : pair[0].envelopes) envelope.fill(100);
  for (auto& envelope : pair[1].envelopes) envelope.fill(300);
  const sbr::ChannelParameters mono = merge_channels(pair, tables);
  CHECK(mono.grid.borders == std::array{1, 4, 6, 10, 14, 19});
  CHECK(mono.grid.transient == 1);
  for (const auto& envelope : mono.envelopes) CHECK(envelope[0] == Approx(200));
}

Signal resample(const Signal& pcm, int channels, int output_rate_hz, size_t chunk) {
  Result<SplineResampler> resampler = SplineResampler::create({44100, channels}, output_rate_hz);
  REQUIRE(resampler);
  Signal output;
  const auto keep = [&](std::span<const float> part) { output.insert(output.end(), part.begin(), part.end()); };
  for (size_t i = 0; i < pcm.size(); i += chunk)
    keep(resampler->write(std::span(pcm).subspan(i, std::min(chunk, pcm.size() - i))));
  keep(resampler->flush());
  return output;
}

TEST_CASE("the spline resampler keeps tones in place and removes what would alias") {
  const int rate_hz = GENERATE(8000, 16000, 22050);
  const double tone_hz = std::min(0.4 * rate_hz, 44100. / 7);
  const Signal pcm = interleave(std::vector{sine(8820, tone_hz, 44100), sine(8820, 0.51 * rate_hz, 44100)});
  const Signal output = resample(pcm, 2, rate_hz, pcm.size());
  const size_t length = rate_hz / 5;
  REQUIRE(output.size() == 2 * length);
  const auto middle = [&](const Signal& signal) { return Signal(signal.begin() + 300, signal.end() - 300); };
  const Signal expected = middle(sine(length, tone_hz, rate_hz));
  CHECK(snr_db(expected, middle(channel_of(output, 2, 0))) > 44);
  CHECK(level_db(middle(channel_of(output, 2, 1))) < level_db(expected) - 50);
  CHECK((resample(pcm, 2, rate_hz, 7) == output));
}

TEST_CASE("the spline resampler takes any length, and only lower rates") {
  CHECK(resample({}, 1, 8000, 1).empty());
  CHECK(resample({1}, 1, 8000, 1).size() == 1);
  for (const int rate_hz : {-1, 0, 2000, 44100, 48000}) CHECK(!SplineResampler::create({44100, 2}, rate_hz));
  CHECK(!SplineResampler::create({44100, 0}, 8000));
}

}  // namespace
}  // namespace sone::test

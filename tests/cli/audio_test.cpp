// PCM as people have it: sample formats, containers, wrong lengths, layouts and rates.
#include <cmath>

#include "apps/audio/wav.h"
#include "codec/container/bytes.h"
#include "tests/cli/workspace.h"
#include "tests/support/signals.h"
#include "tests/support/targets.h"

namespace sone::test {
namespace {

using app::SampleFormat;
using Catch::Contains;

std::string number(uint64_t value, int bytes = 4) { return {reinterpret_cast<const char*>(&value), size_t(bytes)}; }

std::string chunk(const std::string& id, const std::string& body) { return id + number(body.size()) + body; }

/// Stereo, 16 bits. The RIFF length is true unless one is given.
std::string riff(const std::string& chunks, std::optional<uint32_t> stated = std::nullopt) {
  const std::string fmt = number(1, 2) + number(2, 2) + number(44100) + number(176400) + number(4, 2) + number(16, 2);
  const std::string body = "WAVE" + chunk("fmt ", fmt) + chunks;
  return "RIFF" + number(stated.value_or(body.size())) + body;
}

/// Channel c holds the constant (c + 1) / 16.
std::vector<float> channel_numbers(size_t samples, int channels) {
  std::vector<float> pcm(samples * channels);
  for (size_t i = 0; i < pcm.size(); ++i) pcm[i] = static_cast<float>(i % channels + 1) / 16;
  return pcm;
}

TEST_CASE("Integer samples round and saturate, and levels are counted") {
  for_each_target([] {
    for (const size_t count : {0, 1, 7, 8, 9, 31, 33, 1001}) {
      std::vector<float> pcm = noise(count, 5, 1.3F);
      if (count > 8) pcm[3] = 1e30F, pcm[count - 1] = -1e30F;
      for (const auto& [format, scale] : {std::pair{SampleFormat::s16, 0x1p15}, {SampleFormat::s24, 0x1p23}}) {
        std::vector<float> expected(count);
        std::ranges::transform(pcm, expected.begin(), [full = scale](double x) {
          return std::clamp(std::nearbyint(x * full), -full, full - 1) / full;
        });
        std::vector<float> unpacked(count);
        app::unpack_samples(container::as_bytes(pack(pcm, format)).data(), format, unpacked);
        CHECK(unpacked == expected);
      }
      app::Levels levels;
      levels.add(pcm);
      CHECK(levels.beyond_full_scale == std::ranges::count_if(pcm, [](float x) { return std::abs(x) > 1; }));
      CHECK(levels.peak == (count == 0 ? 0 : std::abs(std::ranges::max(pcm, {}, [](float x) { return std::abs(x); }))));
    }
  });
}

TEST_CASE_METHOD(Workspace, "Every spelling of PCM gives the samples of a clean WAV, whatever its name") {
  std::vector<float> pcm = noise(2 * 3001, 1, 0.9F);
  for (float& sample : pcm) sample = std::round(sample * 128) / 128;  // even 8 bits hold these
  write("clean.wav", wav_file(pcm, kCd));
  const std::vector<std::string> spellings = {"pcm_u8 -f wav",
                                              "pcm_s24le -f wav",
                                              "pcm_s32le -f wav",
                                              "pcm_f32le -f wav",
                                              "pcm_f64le -f wav",
                                              "pcm_s24le -f w64",
                                              "pcm_s8 -f aiff",
                                              "pcm_s16be -f aiff",
                                              "pcm_f32be -f aiff",
                                              "pcm_s16le -f caf",
                                              "pcm_s24be -f au",
                                              "flac -f flac",
                                              "pcm_s16le -rf64 always -f wav",
                                              "pcm_s16le -write_bext 1 -write_peak on -f wav"};
  std::string line = "ffmpeg -v error -i clean.wav";
  for (size_t i = 0; i < spellings.size(); ++i) line += " -c:a " + spellings[i] + " " + std::to_string(i) + ".mp3";
  ok(line);
  for (size_t i = 0; i < spellings.size(); ++i) {
    CAPTURE(spellings[i]);
    const app::Audio got = audio(std::to_string(i) + ".mp3");
    CHECK(got.pcm == pcm);
    CHECK(got.format.sample_rate_hz == 44100);
    CHECK(got.warnings.empty());
  }
}

TEST_CASE_METHOD(Workspace, "Samples keep more than 16 bits") {
  const std::vector<float> faint = {0x1p-22F, -0x1p-23F};
  for (const SampleFormat format : {SampleFormat::s24, SampleFormat::f32}) {
    write("in.wav", wav_file(faint, kCd, format));
    CHECK(audio("in.wav").pcm == faint);
  }
}

TEST_CASE_METHOD(Workspace, "A WAV length counts only if it can be believed") {
  const std::string samples = pack(noise(2 * 3000, 2, 0.5F), SampleFormat::s16);
  const std::string data = chunk("data", samples);
  const std::string tags = chunk("LIST", "INFO" + chunk("INAM", std::string(5000, 'x')));
  write("clean.wav", riff(data));
  const std::string expected = ok("sone encode clean.wav -o - --no-tags --effort fast").out;

  struct Case {
    const char* what;
    std::string bytes;
    bool also_in_pipe = true;
  };
  for (const Case& each :
       std::vector<Case>{{"zero lengths", riff("data" + number(0) + samples, 36)},
                         {"the largest lengths", riff("data" + number(0xFFFFFFFF) + samples, 0xFFFFFFFF)},
                         {"SoX's placeholder", riff("data" + number(0x7FFFF000) + samples, 0x7FFFF024)},
                         {"metadata after the samples", riff(data + tags)},
                         {"an ID3v1 tag after the file", riff(data) + "TAG" + std::string(125, ' ')},
                         {"an odd chunk", riff(chunk("note", "abc") + '\0' + data)},
                         {"an odd chunk without padding", riff(chunk("note", "abc") + data)},
                         {"a wrong RIFF length", riff(data, 4)},
                         {"too short a data length", riff("data" + number(400) + samples), false}}) {
    CAPTURE(each.what);
    write("in.wav", each.bytes);
    CHECK(audio("in.wav").pcm == audio("clean.wav").pcm);
    if (each.also_in_pipe) CHECK((ok("cat in.wav | sone encode - --effort fast --strict").out == expected));
  }

  write("in.wav", riff(chunk("data", "") + tags));
  CHECK(audio("in.wav").pcm.empty());
  write("in.wav", riff(data) + std::string(8000, '\x80'));
  CHECK_THAT(audio("in.wav").warnings.at(0), Contains("8000 bytes skipped"));
  write("in.wav", riff(data).substr(0, 44 + 4002));
  CHECK(audio("in.wav").pcm.size() == 2000);
  CHECK_THAT(audio("in.wav").warnings.at(0), Contains("only 1000 of its 3000 samples"));
}

TEST_CASE_METHOD(Workspace, "A damaged WAV header is refused or read, and never trusted") {
  const std::string whole = wav_file(noise(6 * 10, 3), {48000, 6, 0x3F});
  const size_t header_bytes = whole.find("data") + 8;
  for (size_t i = 0; i < header_bytes; ++i) {
    write("in.wav", whole.substr(0, i));
    CHECK_FALSE(app::read_audio(path("in.wav")));
    for (const char byte : {'\0', '\xFF'}) {
      write("in.wav", whole.substr(0, i) + byte + whole.substr(i + 1));
      const auto got = app::read_audio(path("in.wav"));
      CHECK((got ? got->pcm.size() <= whole.size() : !got.error().message.empty()));
    }
  }
}

TEST_CASE_METHOD(Workspace, "WAV past 4 GiB is RF64, and lengths that wrapped are put right") {
  constexpr uint64_t kBytes = (uint64_t{1} << 32) + 4000;
  constexpr int64_t kSamples = kBytes / 4;
  const std::string header = app::make_wav_header(kCd, SampleFormat::s16, kBytes);
  CHECK(header.starts_with("RF64"));
  CHECK(header.size() == app::make_wav_header(kCd, SampleFormat::s16, 0).size());
  for (const std::string& start : {riff("data" + number(kBytes), 4036), header}) {
    write("long.wav", start);
    std::filesystem::resize_file(path("long.wav"), start.size() + kBytes);  // sparse
    CHECK(app::AudioInput::open(path("long.wav"))->source().length_samples == kSamples);
  }
  CHECK(std::stoll(ok("ffprobe -v error -show_entries stream=duration_ts -of csv=p=0 long.wav").out) == kSamples);
}

TEST_CASE_METHOD(Workspace, "Channels come in WAV order with their mask", "[tags]") {
  const PcmFormat side = {48000, 6, 0x60F};
  const PcmFormat four_zero = {48000, 4, 0x107};
  write("side.wav", wav_file(channel_numbers(9600, 6), side));
  write("four.wav", wav_file(channel_numbers(100, 4), four_zero));
  ok("ffmpeg -v error -i side.wav -i four.wav -map 1 four.flac -map 0 -c:a libvorbis -q:a 10 side.ogg");
  CHECK(audio("side.wav").format == side);
  CHECK(audio("four.flac").format == four_zero);
  const app::Audio vorbis = audio("side.ogg");
  for (const int channel : {0, 1, 2, 4, 5})
    CHECK(vorbis.pcm[6 * 4800 + channel] == Approx((channel + 1) / 16.0).margin(0.02));
}

TEST_CASE_METHOD(Workspace, "A downmix of PCM drops the LFE and cannot clip") {
  write("in.wav", wav_file({1, 0, 1, 1, 1, 0, 0, 0, 0, 1, 0, 0}, {48000, 6, 0}, SampleFormat::f32));
  app::InputOptions options;
  options.decoder.downmix = Downmix::stereo;
  const auto centre_alone = static_cast<float>(std::sqrt(0.5) / (1 + 2 * std::sqrt(0.5)));
  CHECK_THAT(audio("in.wav", options).pcm, Catch::Matchers::Approx(std::vector<float>{1, centre_alone, 0, 0}));
}

TEST_CASE("Resampling keeps length, time and level") {
  for (const auto& [from_hz, to_hz] : {std::pair{44100, 48000}, {96000, 8000}, {11025, 44100}}) {
    const auto output = app::resample(sine(from_hz / 5, 997, from_hz), from_hz, to_hz, 1);
    REQUIRE(output);
    const std::vector<float> expected = sine(to_hz / 5, 997, to_hz);
    REQUIRE(output->size() == expected.size());
    const size_t quarter = expected.size() / 4;
    CHECK(snr_db(std::span(expected).subspan(quarter, 2 * quarter), std::span(*output).subspan(quarter)) > 90);
  }
}

TEST_CASE("Blocks of changing formats keep their duration and their speakers") {
  const PcmFormat target = {48000, 6, 0x3F};
  app::Converter converter(target);
  std::vector<float> all;
  const auto keep = [&](Result<std::span<const float>> pcm) { all.insert(all.end(), pcm->begin(), pcm->end()); };
  for (const PcmFormat& format : {PcmFormat{24000, 2, 3}, target, PcmFormat{32000, 1, 4}}) {
    keep(converter.convert({format, channel_numbers(format.sample_rate_hz / 10, format.channels)}));
  }
  keep(converter.flush());
  REQUIRE(all.size() == 6 * 3 * 4800);
  const std::vector<float> expected[] = {{1, 2, 0, 0, 0, 0}, {1, 2, 3, 4, 5, 6}, {0, 0, 1, 0, 0, 0}};
  for (size_t part = 0; part < 3; ++part) {
    for (size_t channel = 0; channel < 6; ++channel) {
      CHECK(16 * all[6 * (4800 * part + 2400) + channel] == Approx(expected[part][channel]).margin(1e-3));
    }
  }
}

}  // namespace
}  // namespace sone::test

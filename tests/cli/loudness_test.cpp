// --loudness, --replaygain and info --loudness, against FFmpeg's meter.
#include <nlohmann/json.hpp>

#include "tests/cli/workspace.h"
#include "tests/support/signals.h"

namespace sone::test {
namespace {

using Catch::Contains;

struct Studio : Workspace {
  struct Reading {
    double lufs;
    double true_peak_db;
  };

  Reading meter(const std::string& inputs) const {
    const std::string said = ok("ffmpeg " + inputs + "ebur128=peak=true -f null -").err;
    const auto last_value = [&](const std::string& label) {
      return std::stod(said.substr(said.rfind(label) + label.size()));
    };
    return {last_value(" I: "), last_value(" Peak: ")};
  }
  Reading meter_file(const std::string& name) const { return meter("-i " + name + " -af "); }

  double tag(const std::string& name, const std::string& field) const {
    return std::stod(info(name)["tags"]["REPLAYGAIN_" + field][0].get<std::string>());
  }
};

TEST_CASE_METHOD(Studio, "info measures as EBU Tech 3341 says") {
  // Its first case: 1 kHz at -23 dBFS in both channels.
  const std::vector<float> tone = sine(96000, 1000, 48000, std::pow(10.0F, -23.0F / 20));
  write("tone.wav", wav_file(interleave(std::vector{tone, tone}), {48000, 2, 0}, app::SampleFormat::f32));
  const auto facts = info("--loudness tone.wav");
  CHECK(facts["loudness_lufs"] == Approx(-23).margin(0.1));
  CHECK(facts["true_peak_db"] == Approx(-23).margin(0.1));
  CHECK(!info("tone.wav").contains("loudness_lufs"));

  write_music("six.wav", 60000, {48000, 6, 0x3F});
  ok("sone encode six.wav");
  CHECK(info("--loudness six.m4a")["loudness_lufs"] == Approx(meter_file("six.m4a").lufs).margin(0.15));
  write("silence.wav", wav_file(std::vector<float>(100000), kCd));
  CHECK((info("--loudness silence.wav")["loudness_lufs"].is_null() &&
         info("--loudness silence.wav")["true_peak_db"].is_null()));
  CHECK_THAT(ok("sone encode silence.wav --loudness -16").err, Contains("no loudness to set"));
}

TEST_CASE_METHOD(Studio, "--loudness is reached by the decoded output, unless its true peak would pass -1 dB") {
  write_music("in.wav", 100000);
  for (const std::string output : {"-b 32 -o a.m4a", "-b 64 -o b.mp3", "-b 128 --downmix mono -o c.mp2"}) {
    CAPTURE(output);
    const std::string name = output.substr(output.rfind(' ') + 1);
    CHECK_THAT(ok("cat in.wav | sone encode - --loudness -27 " + output).err, !Contains("warning"));
    CHECK(meter_file(name).lufs == Approx(-27).margin(0.15));
    CHECK_THAT(ok("sone encode in.wav -f --loudness -3 " + output).err, Contains("or its true peak would pass -1 dB"));
    CHECK(meter_file(name).true_peak_db == Approx(-1.5).margin(0.5));
  }
  refuses("sone encode in.wav --loudness -16 --live", 2, "cannot be live");
  refuses("sone encode in.wav --loudness 16", 2, "from -70 to 0");
}

TEST_CASE_METHOD(Studio, "--replaygain tags each track, and each album of a folder", "[tags]") {
  write_music("in.wav", 100000);
  ok("mkdir music");
  ffmpeg(
      "-i in.wav -metadata album=A -metadata replaygain_track_gain=9 music/1.flac -af volume=0.5 -metadata album=A "
      "music/2.flac "
      "-af volume=0.1 -metadata album=B music/3.flac");
  ok("sone encode music -o out --codec mp3 --replaygain");
  for (const std::string name : {"out/1.mp3", "out/2.mp3", "out/3.mp3"}) {
    CHECK(tag(name, "TRACK_GAIN") == Approx(-18 - meter_file(name).lufs).margin(0.1));
    CHECK(20 * std::log10(tag(name, "TRACK_PEAK")) == Approx(meter_file(name).true_peak_db).margin(0.15));
  }
  const double album_lufs = meter("-i out/1.mp3 -i out/2.mp3 -filter_complex concat=v=0:a=1,").lufs;
  CHECK(tag("out/2.mp3", "ALBUM_GAIN") == Approx(-18 - album_lufs).margin(0.15));
  CHECK(tag("out/2.mp3", "ALBUM_PEAK") == tag("out/1.mp3", "TRACK_PEAK"));
  CHECK(tag("out/3.mp3", "ALBUM_GAIN") == tag("out/3.mp3", "TRACK_GAIN"));

  ok("mv out/2.mp3 first.mp3 && sone encode music -o out --codec mp3 --replaygain --skip-existing && cmp first.mp3 "
     "out/2.mp3");
  ok("sone encode out/1.mp3 -o louder.m4a --loudness -20");
  CHECK(!info("louder.m4a")["tags"].contains("REPLAYGAIN_TRACK_GAIN"));
  refuses("sone encode in.wav -o a.latm --replaygain", 2, "no place for tags");
}

}  // namespace
}  // namespace sone::test

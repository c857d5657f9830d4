// sone compare, sone roundtrip and their report.
#include <unistd.h>

#include <nlohmann/json.hpp>

#include "apps/audio/resampler.h"
#include "apps/report/timeline.h"
#include "tests/cli/workspace.h"
#include "tests/support/signals.h"

namespace sone::test {
namespace {

using Catch::Contains;
using nlohmann::json;

json results_of(const Workspace& work, const std::string& line) { return json::parse(work.ok(line + " --json").out); }

/// Opens the page in headless Chromium, runs `probe` after the page's own scripts, and returns what that returns.
json in_browser(const Workspace& work, const std::string& page, const std::string& probe) {
  work.write("probed.html",
             work.read(page) +
                 "<script>document.documentElement.textContent = 'RESULT' + btoa(JSON.stringify((() => {" + probe +
                 "})())) + '.'</script>");
  const std::string browser = std::string(
                                  "chromium --headless --disable-gpu --no-first-run --disable-background-networking "
                                  "--disable-component-update --disable-sync --user-data-dir=profile") +
                              (geteuid() == 0 ? " --no-sandbox" : "");
  return json::parse(
      work.ok(browser +
              R"( --dump-dom probed.html | grep -o 'RESULT[A-Za-z0-9+/=]*\.' | tr -d . | cut -c7- | base64 -d)")
          .out);
}

}  // namespace

TEST_CASE("compare finds the delay either way, even after a long silence") {
  const Workspace work;
  std::vector<float> early = music(40000, 44100, 2);
  early.insert(early.begin(), GENERATE(0, 2 * 220000), 0);
  std::vector<float> late = early;
  late.insert(late.begin(), 2 * 1105, 0);
  work.write("early.wav", wav_file(early, kCd));
  work.write("late.wav", wav_file(late, kCd));

  const json forward = results_of(work, "cat late.wav | sone compare early.wav -");
  CHECK(forward["delay_samples"] == 1105);
  CHECK(forward["length_difference"] == 1105);
  CHECK(forward["snr_db"] == 200);
  CHECK(forward["odg"] > 0);
  CHECK(forward["variables"].size() == 11);
  CHECK(results_of(work, "sone compare late.wav early.wav")["delay_samples"] == -1105);
}

TEST_CASE("compare resamples, and grades many channels one by one, but not the LFE") {
  const Workspace work;
  std::vector<float> pcm = *app::resample(music(24000, 32000, 4), 32000, 44100, 4);
  work.write("reference.wav", wav_file(pcm, {44100, 4, 0xF}));
  const std::vector<float> hiss = noise(pcm.size(), 5, 0.01F);
  for (size_t i = 1; i < pcm.size(); i += 4) pcm[i] += hiss[i];
  work.write("test.wav", wav_file(*app::resample(pcm, 44100, 48000, 4), {48000, 4, 0xF}));

  const json result = results_of(work, "sone compare reference.wav test.wav");
  const json& channels = result["per_channel"];
  REQUIRE(channels.size() == 4);
  CHECK(result["length_difference"] == 0);
  CHECK(channels[0]["odg"] > -0.3);
  CHECK(channels[1]["odg"] < -1);
  CHECK(channels[2]["odg"] > -0.3);
  CHECK(channels[3]["odg"].is_null());
}

TEST_CASE("compare says when there is no grade, or part of the reference is missing") {
  const Workspace work;
  work.write_music("long.wav", 44100);
  work.write("short.wav", work.read("long.wav").substr(0, 20000));
  const CommandResult result = work.ok("sone compare long.wav short.wav --json");
  CHECK(json::parse(result.out)["odg"].is_null());
  CHECK_THAT(result.err, Contains("no grade") && Contains("0.6 s") && Contains("lacks 0.89 s"));
  CHECK(work.run("sone compare long.wav short.wav --min-odg -4").status == 3);
}

TEST_CASE("compare and roundtrip refuse what they cannot do, and leave no file") {
  const Workspace work;
  work.write_music("stereo.wav");
  work.write_music("mono.wav", 5000, {44100, 1, 0});
  work.write("nan.wav", wav_file({0, 0, NAN, 0}, kCd, app::SampleFormat::f32));
  work.write("old.html", "kept");
  work.refuses("sone compare stereo.wav mono.wav --report new.html", 1, "--downmix");
  work.refuses("sone compare stereo.wav absent.wav", 1, "absent.wav");
  work.refuses("sone compare stereo.wav nan.wav", 1, "NaN");
  work.refuses("sone compare - - </dev/null", 2, "standard input");
  work.refuses("sone compare stereo.wav stereo.wav --report old.html", 1, "exists");
  work.refuses("sone roundtrip stereo.wav --report ./stereo.wav -f", 2, "overwrite the input");
  work.refuses("sone roundtrip stereo.wav -b 96,fast", 2, "fast");
  work.refuses("sone roundtrip stereo.wav --codec aac -b 2000 --report new.html", 2, "bit/s");
}

TEST_CASE("roundtrip tries each setting, goes on past a bad file, and holds grades to --min-odg") {
  const Workspace work;
  work.write_music("in.wav", 44100);
  const json results = results_of(work, "cat in.wav | sone roundtrip - --codec aac -b 48,192 --effort fast");
  REQUIRE(results.size() == 2);
  CHECK(results[0]["setting"] == "-b 48");
  CHECK(results[1]["bitrate_kbps"].get<double>() == Approx(192).epsilon(0.15));
  CHECK(results[1]["odg"] > results[0]["odg"]);
  CHECK(results[1]["delay_samples"] == 0);
  CHECK(results[1]["length_difference"] == 0);

  CHECK(work.run("sone roundtrip in.wav -b 192 --effort fast --min-odg -3").status == 0);
  CHECK(work.run("sone roundtrip in.wav -b 48 --codec aac --effort fast --min-odg 0").status == 3);
  const CommandResult mixed = work.run("sone roundtrip absent.wav in.wav --effort fast");
  CHECK(mixed.status == 1);
  CHECK_THAT(mixed.out, Contains("in.wav -q 5: aac") && Contains("ODG"));
}

TEST_CASE("a timeline's size is bounded, and it keeps a brief peak in its place") {
  app::Timeline timeline(1, app::Timeline::Pooling::maximum);
  for (int frame = 0; frame < 100000; ++frame) timeline.add(frame, std::array{frame == 54321 ? 1000.0F : 1.0F});
  const std::vector<uint8_t> levels = timeline.levels(-10);
  CHECK(levels.size() <= app::Timeline::kMaxColumns);
  CHECK(levels[54321 / timeline.frames_per_column()] == 40);
  CHECK(std::ranges::count(levels, 10) == std::ssize(levels) - 1);
}

TEST_CASE("in a browser, the report draws itself, keeps names as text, and scores a blind test") {
  const Workspace work;
  const std::string name = "<img src=x><!--</script><b>&amp;.wav";
  work.write_music(name, 44100);
  work.ok("sone roundtrip " + shell_word(name) + " --codec aac -b 32,128 --effort fast --report report.html");
  const json page = in_browser(work, "report.html", R"js(
    const coloursIn = (canvas) =>
        new Set(new Uint32Array(canvas.getContext('2d').getImageData(100, 40, 800, 300).data.buffer)).size;
    const moments = byId('moments').textContent;
    byId('rows').rows[1].click();
    const hidden = new Set();
    for (let trial = 0; trial < 40; ++trial) {
      byId('play-x').click();
      const x = trials.signalOf('x');
      hidden.add(x);
      byId((x === 'a') === (trial < 27) ? 'answer-a' : 'answer-b').click();
    }
    return {name: byId('rows').rows[0].cells[0].textContent, injected: document.querySelectorAll('img, b').length,
            chosen: byId('chosen').textContent, moments, colours: [...document.querySelectorAll('canvas')].map(coloursIn),
            seconds: player.seconds, hidden: hidden.size, score: byId('score').textContent};)js");
  CHECK(page["name"] == name);
  CHECK(page["injected"] == 0);
  CHECK_THAT(page["chosen"], Contains("aac -b 128"));
  CHECK_THAT(page["moments"], Contains("Worst moments: (1)"));
  REQUIRE(page["colours"].size() == 5);
  for (const json& colours : page["colours"]) CHECK(colours > 10);
  CHECK(page["seconds"] == 1);
  CHECK(page["hidden"] == 2);
  CHECK_THAT(page["score"], Contains("27 of 40 right; p = 0.019"));
}

}  // namespace sone::test

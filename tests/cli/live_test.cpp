// sone encode --live, from pipes that stay open.
#include <nlohmann/json.hpp>

#include "apps/system/text.h"
#include "tests/cli/workspace.h"
#include "tests/support/signals.h"

namespace sone::test {
namespace {

using app::text;
using Catch::Contains;

/// A line of shell that waits until a file has more than so many bytes, and after 20 s leaves a file named `late`.
std::string await_bytes(const std::string& name, int bytes) {
  return text("timeout 20 sh -c 'until [ -f {0} ] && [ $(wc -c <{0}) -gt {1} ]; do sleep 0.01; done' || touch late",
              name, bytes);
}

/// The encoder, in a way that leaves its process number in `pid` and lets it have every signal.
std::string stoppable_encoder(const std::string& arguments) {
  return text("env --default-signal sh -c 'echo $$ >pid; exec sone encode - --live --effort fast {}'", arguments);
}

TEST_CASE_METHOD(Workspace, "A live pipe, cut anywhere, gives the bytes of a file") {
  write_music("in.wav", 12000, {48000, 2, 0});
  for (const std::string flags : {"--codec aac", "--codec mp3 -b 128 --rate 44100",
                                  "--codec he-aac -b 24 --downmix mono", "--container mp4 --fragment 50"}) {
    const std::string encode = "sone encode --live --effort fast -o - " + flags;
    ok(encode + " in.wav | cat >whole && dd if=in.wav bs=333 status=none | " + encode + " - | cmp - whole");
  }
}

TEST_CASE_METHOD(Workspace, "Live packets come out while the input is still open") {
  // Less than one of the blocks in which a file is read, and for MP2 just past what its decoder looks at first.
  write_music("in.wav", 12000, {48000, 2, 0});
  ok("sone encode in.wav -b 192 -o in.mp2");
  for (const auto& [input, flags] :
       {std::pair("in.wav", ""), {"in.wav", "--rate 44100 --downmix mono"}, {"in.mp2", "-j 2"}}) {
    ok(text("rm -f out; (cat {}; {}) | sone encode - --live -b 96 --codec aac {} | cat >out", input,
            await_bytes("out", 1000), flags));
    CHECK(files() == "in.mp2 in.wav out");
  }
}

TEST_CASE_METHOD(Workspace, "A signal ends a recording as a whole file with all that had come in", "[tags]") {
  write("in.raw", pack(music(15000, 44100, 2), app::SampleFormat::s16));
  for (const auto& [signal, output] : {std::pair("INT", "a.m4a"), {"TERM", "b.mp3"}, {"HUP", "c.m4a"}}) {
    // The signal comes twice, as from timeout(1), and the pipe stays open until the encoder has ended.
    const std::string feeder = text("cat in.raw; {}; kill -{} $(cat pid) $(cat pid); {}", await_bytes(output, 0),
                                    signal, await_bytes("status", 0));
    ok(text("rm -f status; ({}) | ({}; echo $? >status)", feeder,
            stoppable_encoder(text("--raw s16,44100,2 --title Take -o {}", output))));
    CHECK(read("status") == "0\n");
    const auto facts = info(output);
    CHECK(facts["samples"] == 15000);
    CHECK(facts["tags"]["TITLE"][0] == "Take");
    CHECK(facts["warnings"].empty());
  }
  CHECK(files() == "a.m4a b.mp3 c.m4a in.raw pid status");
}

TEST_CASE_METHOD(Workspace, "A signal ends a recording whose input never pauses") {
  ok(text("({}; kill -INT $(cat pid)) & cat /dev/zero | {}; wait", await_bytes("out.aac", 0),
          stoppable_encoder("--raw s16,44100,2 -o out.aac")));
  CHECK(info("out.aac")["warnings"].empty());
  CHECK(files() == "out.aac pid");
}

TEST_CASE_METHOD(Workspace, "A recording outlasts a crash and bad input", "[tags]") {
  write("in.raw", pack(music(30000, 44100, 2), app::SampleFormat::f32));
  const std::string flags = "--raw f32,44100,2 -b 128 --fragment 100 -o ";
  run(text("(cat in.raw; {}; kill -KILL $(cat pid)) | {}", await_bytes("killed.m4a", 7000),
           stoppable_encoder(flags + "killed.m4a")));
  CHECK(audio("killed.m4a").pcm.size() > 2 * 10000);

  const CommandResult failed =
      run(text("(cat in.raw; {}; printf '\\377\\377\\377\\377\\0\\0\\0\\0') | sone encode - --live {}nan.m4a",
               await_bytes("nan.m4a", 7000), flags));
  CHECK(failed.status == 1);
  CHECK_THAT(failed.err, Contains("sample 30000 of channel 1 is NaN; the output holds what came before"));
  CHECK(audio("nan.m4a").pcm.size() > 2 * 10000);
  CHECK(info("nan.m4a")["warnings"].empty());
}

TEST_CASE_METHOD(Workspace, "What cannot be live is refused, and replaces no file") {
  write_music("in.wav");
  write("old.mp3", "old");
  ok("sone encode in.wav && sone decode in.m4a -o in.flac");
  refuses("cat in.wav | sone encode - --live -b 130 -f -o old.mp3", 2, "128 and 160");
  refuses("cat in.wav | sone encode - --live -o old.mp3", 1, "-f overwrites");
  CHECK(read("old.mp3") == "old");
  refuses("cat in.wav | sone encode - --live -o out.adif", 2, "adts");
  refuses("cat in.flac | sone encode - --live -o out.aac", 1, "pipe in PCM WAV");
  refuses("sone encode in.wav --fragment 100 -o out.aac", 2, "only mp4 has fragments");
  refuses("sone encode in.wav --fragment 0", 2, "from 1 to 60000");
  refuses("sone encode in.wav -b 128 --reservoir -1", 2, "from 0 to");
}

TEST_CASE_METHOD(Workspace, "--reservoir 0 gives frames of one size, and roundtrip takes --live") {
  write_music("in.wav", 48000, {48000, 2, 0});
  CHECK_THAT(ok("sone encode in.wav --live -b 96 --codec aac --reservoir 0 -o out.aac").err, Contains("live within"));
  const auto frames = info("out.aac --frames")["frames"];
  REQUIRE(frames.size() > 40);
  for (const auto& frame : frames) CHECK(frame["bytes"] == 256 - 7);
  CHECK(nlohmann::json::parse(ok("sone roundtrip in.wav --live -b 128 --json").out)[0]["odg"] > -3);
}

}  // namespace
}  // namespace sone::test

// One file at a time: choices, messages, pipes and faults.
#include <limits>
#include <nlohmann/json.hpp>

#include "apps/system/text.h"
#include "tests/cli/workspace.h"
#include "tests/support/signals.h"

namespace sone::test {
namespace {

using app::SampleFormat;
using Catch::Contains;

TEST_CASE_METHOD(Workspace, "Encoding and decoding need no options", "[tags]") {
  write_music("song.wav", 20000);
  const CommandResult encoded = ok("sone encode song.wav");
  CHECK(encoded.out.empty());
  CHECK_THAT(encoded.err, Catch::Matches("song.wav -> song.m4a: aac quality 5, .* kHz wide, .* kbit/s, 44100 Hz, "
                                         "stereo, 0:00.45, peak .* dBFS, .*x real time\n"));
  CHECK(ok("mv song.wav original.wav && sone decode song.m4a --quiet").err.empty());
  CHECK(audio("song.wav").pcm.size() == 2 * 20000);
  CHECK(snr_db(audio("original.wav").pcm, audio("song.wav").pcm) > 10);
}

TEST_CASE_METHOD(Workspace, "The extension and the bitrate choose the codec and the container") {
  write_music("in.wav");
  for (const auto& [output, flags, codec, container] :
       std::vector<std::array<std::string, 4>>{{"a.M4A", "-b 128k", "aac", "mp4"},
                                               {"b.aac", "-b 48", "he-aac", "adts"},
                                               {"c.m4b", "-b 16", "he-aac-v2", "mp4"},
                                               {"d.latm", "--codec aac-main", "aac-main", "latm"},
                                               {"e.adif", "-b 48 --mpeg2", "aac", "adif"},
                                               {"f.mp3", "", "mp3", "mpa"},
                                               {"g.mp2", "-b 192", "mp2", "mpa"},
                                               {"h.mp1", "-b 384", "mp1", "mpa"},
                                               {"i.bin", "--container adts", "aac", "adts"}}) {
    CHECK_THAT(ok("sone encode in.wav --effort fast -o " + output + " " + flags).err, Contains(": " + codec + " "));
    const auto facts = info(output);
    CHECK(facts["codec"] == codec);
    CHECK(facts["container"] == container);
  }
}

TEST_CASE_METHOD(Workspace, "A standard's model and search imply each other") {
  write_music("in.wav");
  const auto encode = [&](const std::string& flags) { return ok("sone encode in.wav -o - -b 128 " + flags).out; };
  const std::string both = encode("--psy 3gpp --search 3gpp");
  CHECK((encode("--psy 3gpp") == both));
  CHECK((encode("--search 3gpp") == both));
  CHECK((encode("") != both));
}

TEST_CASE_METHOD(Workspace, "A rate that the codec lacks is resampled, and no other") {
  write_music("high.wav", 9600, {96000, 2, 0});
  CHECK_THAT(ok("sone encode high.wav -o a.mp3").err, Contains("48000 Hz (resampled from 96000)"));
  CHECK(info("a.mp3")["samples"] == 4800);
  CHECK_THAT(ok("sone encode high.wav -o a.m4a").err, Contains("96000 Hz,"));
  ok("sone decode a.m4a -o low.wav --rate 8000");
  CHECK(audio("low.wav").pcm.size() == 2 * 800);
  refuses("sone encode high.wav -o b.mp3 --rate 96000", 2, "44100, 48000");
}

TEST_CASE_METHOD(Workspace, "Bad usage says what is legal") {
  write_music("in.wav");
  write_music("six.wav", 100, {48000, 6, 0});
  refuses("sone", 2, "encode");
  refuses("sone play in.wav", 2, "no command play");
  refuses("sone encode", 2, "name a file");
  refuses("sone encode in.wav --bitrat 128", 2, "--bitrat");
  refuses("sone encode in.wav --codec opus", 2, "one of mp1, mp2, mp3, aac");
  refuses("sone encode in.wav -q 11", 2, "from 0 to 10");
  refuses("sone encode in.wav -q nan", 2, "from 0 to 10");
  refuses("sone encode in.wav -b 128000", 2, "kbit/s, such as 128");
  refuses("sone encode in.wav -b 128 -q 5", 2, "excludes");
  refuses("sone encode in.wav --abr", 2, "requires --bitrate");
  refuses("sone encode in.wav -b 130 -o out.mp2", 2, "128 and 160");
  refuses("sone encode in.wav -o out.ogg", 2, "use .m4a");
  refuses("sone encode in.wav -o out.wav --codec aac", 2, "use .m4a");
  refuses("sone encode in.wav out.mp3", 2, "say -o out.mp3");
  refuses("sone encode in.wav -o ''", 2, "takes a name");
  refuses("sone encode in.wav -o out.mp3 --codec aac", 2, "mp4, adts");
  refuses("sone encode six.wav -o out.mp3", 2, "--downmix stereo");
  refuses("sone encode in.wav --start 1:99", 2, "a time such as");
  refuses("sone encode in.wav --start 5", 2, "past the end");
}

TEST_CASE_METHOD(Workspace, "Bad input is named and leaves nothing") {
  write("empty.wav", "");
  write("text.mp3", "no audio here\n");
  write_music("pcm.mp3");
  std::vector<float> pcm(2000);
  pcm[1001] = std::numeric_limits<float>::quiet_NaN();
  write("nan.wav", wav_file(pcm, kCd, SampleFormat::f32));
  refuses("sone encode missing.wav", 1, "missing.wav: cannot open it: no such file");
  refuses("sone encode empty.wav", 1, "empty");
  refuses("sone decode text.mp3", 1, "text.mp3");
  refuses("sone decode pcm.mp3", 1, "it is wav");
  refuses("sone encode nan.wav", 1, "sample 500");
  refuses("sone encode pcm.mp3 -o no/such/folder.m4a", 1, "cannot write no/such/folder.m4a");
}

TEST_CASE_METHOD(Workspace, "What was lost is a warning, and with --strict a failure") {
  write_music("in.wav", 20000);
  ok("sone encode in.wav -o whole.aac && head -c -50 whole.aac >cut.aac && head -c 9000 in.wav >short.wav");
  CHECK_THAT(ok("sone decode cut.aac --quiet").err, Contains("warning") && Contains("cut short"));
  CHECK_THAT(ok("sone encode short.wav").err, Contains("of its 20000 samples"));
  CHECK(info("cut.aac")["warnings"].size() == 1);
  refuses("sone decode cut.aac -o strict.wav --strict", 1, "cut.aac");
  refuses("sone encode short.wav -o strict.m4a --strict", 1, "cut short");
}

TEST_CASE_METHOD(Workspace, "An output needs -f to replace a file, and never replaces an input") {
  write_music("in.wav");
  write("old.m4a", "old");
  refuses("sone encode in.wav -o old.m4a", 1, "-f overwrites");
  refuses("sone encode in.wav -o old.m4a -f -b 5000", 2, "kbit/s");
  CHECK(read("old.m4a") == "old");
  ok("chmod 600 old.m4a && ln -s old.m4a soft.m4a && sone encode in.wav -o soft.m4a -f && test -L soft.m4a");
  CHECK(ok("stat -c %a old.m4a && ln old.m4a hard.m4a").out == "600\n");
  const std::string before = read("old.m4a");
  for (const std::string rest :
       {"old.m4a", "old.m4a -o ./old.m4a", "old.m4a -o soft.m4a", "soft.m4a -o hard.m4a", "- -o old.m4a <old.m4a",
        "old.m4a -o - >>old.m4a", "in.wav --voice-over old.m4a -o old.m4a"}) {
    refuses("sone encode -f " + rest, 1, "also an input");
  }
  CHECK(read("old.m4a") == before);
}

TEST_CASE_METHOD(Workspace, "Pipes give what files give") {
  write_music("in.wav", 20000);
  ok("sone encode in.wav -o a.aac && sone encode in.wav -o a.m4a && sone decode a.m4a && sone decode a.m4a -o a.flac");
  ok("cat in.wav | sone encode - | cmp - a.aac");
  ok("tail -c 80000 in.wav | sone encode - --raw s16,44100,2 | cmp - a.aac");
  ok("cat a.flac | sone encode - | cat >flac.aac && sone encode a.wav -o - | cmp - flac.aac");
  ok("sone decode a.m4a -o - >redirected.wav && cmp redirected.wav a.wav");
  ok("cat a.m4a | sone decode - | cat >piped.wav");
  ok("sone encode in.wav -o - --container mp4 | cat >piped.m4a");
  for (const char* name : {"piped.wav", "a.flac"}) CHECK(audio(name).pcm == audio("a.wav").pcm);
  CHECK(audio("piped.m4a").pcm == audio("a.m4a").pcm);
  CHECK(ok("sone decode a.m4a -o - --container raw | cat").out == pack(audio("a.wav").pcm, SampleFormat::s16));
  CHECK(info("- <a.m4a")["samples"] == 20000);
  CHECK(ok("sone decode a.m4a -o - --container flac | wc -c").out == "0\n");
}

TEST_CASE_METHOD(Workspace, "Overshoot is kept in float, and clipped and counted in integers") {
  write("loud.wav", wav_file(sine(8000, 440, 44100, 1.5F), {44100, 1, 0}, SampleFormat::f32));
  CHECK_THAT(ok("sone encode loud.wav").err, Contains("peak +3.5 dBFS") && Contains("beyond full scale"));
  CHECK_THAT(ok("sone decode loud.m4a -o f32.wav --format f32").err, !Contains("clipped"));
  const std::vector<float> unclipped = audio("f32.wav").pcm;
  const auto beyond = std::ranges::count_if(unclipped, [](float x) { return std::abs(x) > 1; });
  REQUIRE(beyond > 3000);
  for (const std::string output : {"s16.wav", "s24.wav --format s24", "s16.aiff", "s24.flac --format s24"}) {
    CHECK_THAT(ok("sone decode loud.m4a -o " + output).err, Contains(app::text(" {} samples clipped", beyond)));
    std::vector<float> saturated = unclipped;
    for (float& sample : saturated) sample = std::clamp(sample, -1.0F, 1.0F);
    CHECK(snr_db(saturated, audio(output.substr(0, output.find(' '))).pcm) > (output[1] == '1' ? 85 : 130));
  }
}

TEST_CASE_METHOD(Workspace, "A stream that changes its format is written in the widest, at the right speed") {
  write_music("low.wav", 30000, {24000, 1, 0});
  write_music("high.wav", 10000, {48000, 2, 0});
  ok("sone encode low.wav high.wav --container adts --effort fast && cat low.aac high.aac >both.aac");
  const size_t samples = 2 * audio("low.aac").pcm.size() + audio("high.aac").pcm.size() / 2;
  CHECK_THAT(ok("sone decode both.aac").err, Contains("changes from 24000 Hz mono to 48000 Hz stereo"));
  CHECK(audio("both.wav").format == PcmFormat{48000, 2, 0});
  CHECK(audio("both.wav").pcm.size() == 2 * samples);
  ok("cat both.aac | sone decode - -o piped.wav");
  CHECK(audio("piped.wav").format == PcmFormat{24000, 1, 0});
  CHECK(audio("piped.wav").pcm.size() == samples / 2);
}

TEST_CASE_METHOD(Workspace, "--start and --duration are exact to the sample") {
  write_music("in.wav", 40000, {32000, 2, 0});
  for (const std::string name : {"a.m4a", "a.mp3"}) {
    ok("sone encode in.wav --effort fast -o " + name);
    const std::vector<float> whole = audio(name).pcm;
    const std::vector<float> expected(whole.begin() + 2 * 24001, whole.begin() + 2 * 27201);
    for (const std::string& source : {"sone decode " + name, "cat " + name + " | sone decode -"}) {
      ok(source + " -f -o part.wav --format f32 --start 0:00.75003125 --duration 0.1");
      CHECK(audio("part.wav").pcm == expected);
    }
  }
  ok("sone encode in.wav --start 1 --duration 9 -o end.m4a");
  CHECK(info("end.m4a")["samples"] == 8000);
}

TEST_CASE_METHOD(Workspace, "No samples, or one, make a valid file of every type", "[tags]") {
  for (const size_t samples : {0, 1}) {
    write_music("in.wav", samples, {44100, 1, 0});
    ok("sone encode in.wav -f --title T");
    for (const std::string name : {"out.wav", "out.aiff", "out.flac"}) {
      ok("sone decode in.m4a -f --format s24 -o " + name);
      CAPTURE(name, samples);
      CHECK(audio(name).pcm.size() == samples);
    }
  }
}

TEST_CASE_METHOD(Workspace, "A full disk is an error that leaves nothing", "[tags]") {
  write_music("in.wav", 60000);
  write("cover.png", "\x89PNG" + std::string(300000, 'x'));
  ok("sone encode in.wav --effort fast");
  refuses("sone decode in.m4a -o /dev/full", 1, "no space left");
  refuses("ulimit -f 8; sone decode in.m4a -o out.wav", 1, "cannot write out.wav");
  refuses("ulimit -f 8; sone decode in.m4a -o out.flac", 1, "cannot write out.flac");
  refuses("ulimit -f 8; sone encode in.wav --effort fast -o out.aac", 1, "cannot write out.aac");
  refuses("ulimit -f 200; sone encode in.wav --effort fast -o out.m4a --cover cover.png", 1, "cannot write the tags");
}

TEST_CASE_METHOD(Workspace, "A reader that closes the pipe ends the program without a word") {
  write_music("in.wav", 60000);
  ok("sone encode in.wav --effort fast");
  for (const std::string command : {"sone decode in.m4a -o -", "sone encode - --raw s16,44100,2 --live </dev/zero"}) {
    CHECK(run("(" + command + "; echo status $? >&2) | head -c 10").err == "status 141\n");
  }
}

TEST_CASE_METHOD(Workspace, "A signal removes the unfinished output") {
  for (const auto& [name, number] : {std::pair{"INT", 2}, {"TERM", 15}, {"HUP", 1}}) {
    // The feeder waits for the hidden file, signals, and only then ends the input.
    const CommandResult result =
        run(app::text("(until ls -A | grep -q part; do sleep 0.01; done; kill -{} $(cat pid); rm pid) | "
                      "env --default-signal sh -c 'echo $$ >pid; exec sone encode - --raw s16,8000,1 -o out.m4a'",
                      name));
    CHECK(result.status == 128 + number);
    CHECK(files().empty());
  }
}

TEST_CASE_METHOD(Workspace, "info gives a stream's facts and frames") {
  write_music("in.wav", 44100);
  ok("sone encode in.wav -o a.mp2 -b 192 && sone encode in.wav --effort fast -o a.mp3 && cat a.mp3 a.mp3 >twice.mp3");
  const auto facts = info("a.mp2 --frames");
  CHECK(facts["bitrate_bps"].get<double>() == Approx(192000).margin(20));
  CHECK(facts["samples"] == audio("a.mp2").pcm.size() / 2);
  CHECK(facts["samples"] == 1152 * facts["frames"].size());
  const auto& last = facts["frames"].back();
  CHECK(last["offset"].get<size_t>() + last["bytes"].get<size_t>() == read("a.mp2").size());
  CHECK(info("twice.mp3")["samples"] == 2 * 44100);
  CHECK_THAT(ok("sone info a.mp3 --frames").out,
             Contains("mp3 in mpa") && Contains("0:01.00") && Contains("long/long"));
  CHECK(info("in.wav")["codec"] == "pcm-s16");
}

TEST_CASE("Text from users cannot act on a terminal") {
  CHECK(app::printable("Für 日本 🎵") == "Für 日本 🎵");
  CHECK(app::printable("a\x1b[2J\n") == "a\\x1b[2J\\x0a");
  CHECK(app::printable("\xC2\x9B \xE9 \xC0\xAF \xF0\x9F") == "\\xc2\\x9b \\xe9 \\xc0\\xaf \\xf0\\x9f");
}

TEST_CASE_METHOD(Workspace, "The man page and the completion follow the help") {
  const std::string manual = shell_word(std::filesystem::absolute("apps/manual"));
  ok("sh " + manual + "/make_man_page.sh sone " + manual + "/sone.1.in sone.1");
  CHECK_THAT(read("sone.1"), Contains(".B \\-b, \\-\\-bitrate KBPS\n\\&Constant bitrate") &&
                                 Contains("two\\-loop|3gpp|trellis\n\\&The search") && !Contains("@"));
  const auto complete = [&](const std::string& line) {
    return ok("bash -c '. $0; COMP_WORDS=($@); COMP_CWORD=$(($# - 1)); _sone sone ${@: -1} ${@: -2:1}; "
              "echo ${COMPREPLY[*]}' " +
              manual + "/sone.bash " + line)
        .out;
  };
  CHECK(complete("sone de") == "decode\n");
  CHECK(complete("sone decode --str") == "--strict\n");
  CHECK(complete("sone encode --codec he") == "he-aac he-aac-v2\n");
}

}  // namespace
}  // namespace sone::test

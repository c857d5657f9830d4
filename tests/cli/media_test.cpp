// Containers and codecs that come through libavformat, damaged lossless files, and files with several tracks.
#include <nlohmann/json.hpp>

#include "apps/audio/wav.h"
#include "tests/cli/workspace.h"
#include "tests/support/signals.h"

namespace sone::test {
namespace {

using Catch::Contains;

constexpr size_t kSamples = 60000;

TEST_CASE_METHOD(Workspace, "Every lossless input gives the samples that went into it, also from a later start") {
  write_music("in.wav", kSamples);
  const std::vector<float> original = audio("in.wav").pcm;
  app::InputOptions later;
  later.start_seconds = 1;
  for (const std::string output : {"-c:a alac a.m4a", "a.wv", "a.tta", "-c:a flac a.mka", "-c:a flac a.oga", "a.flac",
                                   "-c:a pcm_s24le a.mov", "-c:a pcm_f32le a.mkv", "-c:a pcm_s16le a.avi"}) {
    CAPTURE(output);
    ffmpeg("-i in.wav " + output);
    const std::string name = output.substr(output.rfind(' ') + 1);
    const app::Audio whole = audio(name);
    CHECK((whole.pcm == original && whole.warnings.empty()));
    CHECK(std::ranges::equal(audio(name, later).pcm, std::span(original).subspan(2 * 44100)));
    CHECK(info(name)["samples"] == kSamples);
  }
  ok("cat a.wv | sone encode - -o piped.mp3 --no-tags && sone encode in.wav -o plain.mp3 && cmp piped.mp3 plain.mp3");
}

TEST_CASE_METHOD(Workspace, "MPEG audio and AAC in other containers go to sone's own decoder") {
  write_music("in.wav", kSamples);
  ok("sone encode in.wav -o lc.aac -b 128 && sone encode in.wav -o he.aac -b 48 && sone encode in.wav -o l2.mp2 -b "
     "192");
  ok("sone encode in.wav -o - --codec mp3 -b 128 --live | cat >l3.mp3 && sone encode in.wav -o lc.latm -b 128");
  for (const auto& [stream, container] : {std::pair("lc.aac", "mkv"),
                                          {"lc.aac", "ts"},
                                          {"lc.aac", "flv"},
                                          {"he.aac", "mkv"},
                                          {"he.aac", "ts"},
                                          {"lc.latm", "ts"},
                                          {"l2.mp2", "ts"},
                                          {"l2.mp2", "mpg"},
                                          {"l3.mp3", "avi"}}) {
    CAPTURE(stream, container);
    const std::string name = std::string("film.") + container;
    ffmpeg("-f lavfi -i color=s=32x32:d=1 -i " + std::string(stream) + " -c:v " +
           (name == "film.flv" ? "flv" : "mpeg2video") + " -c:a copy " + name);
    ok("sone decode " + name + " -o out.wav -f --format f32 --strict --no-tags");
    CHECK(audio("out.wav").pcm == audio(stream).pcm);
    CHECK(info(name)["codec"] == info(stream)["codec"]);
  }
  ok("tail -c +100 film.ts >capture.ts && cat film.ts | sone encode - --live -o live.mp3");
  CHECK(audio("capture.ts").pcm == audio("l2.mp2").pcm);
  CHECK(audio("live.mp3").pcm.size() == audio("l2.mp2").pcm.size());
}

TEST_CASE_METHOD(Workspace, "Other lossy codecs are encoded as FFmpeg decodes them, and decode refuses them") {
  write_music("in.wav", kSamples, {48000, 2, 0});
  for (const std::string name : {"a.webm", "a.ac3", "a.wma"}) {
    CAPTURE(name);
    ffmpeg("-i in.wav -b:a 192k " + name);
    ffmpeg("-i " + name + " -c:a pcm_f32le theirs.wav");
    const app::Audio ours = audio(name);
    CHECK(ours.warnings.empty());
    CHECK(ours.pcm.size() == audio("theirs.wav").pcm.size());
    CHECK(snr_db(audio("theirs.wav").pcm, ours.pcm) > 90);
    refuses("sone decode " + name, 1, "not MPEG audio or AAC");
  }
  write_music("six.wav", 5000, {48000, 6, 0x60F});
  ffmpeg("-i six.wav six.wv");
  CHECK((audio("six.wv").format == audio("six.wav").format && audio("six.wv").pcm == audio("six.wav").pcm));
}

TEST_CASE_METHOD(Workspace, "A chained Ogg file is read to its end") {
  write_music("in.wav", 20000);
  ffmpeg("-i in.wav -serial_offset 1 -fflags +bitexact 1.ogg -serial_offset 2 -fflags +bitexact 2.ogg");
  ok("cat 1.ogg 2.ogg >both.ogg");
  CHECK(audio("both.ogg").pcm.size() == Approx(4 * 20000).margin(4 * 2048));
}

TEST_CASE_METHOD(Workspace, "Nothing that a file refers to is opened") {
  write_music("in.wav");
  ffmpeg("-i in.wav part.ts");
  write("hls.mkv", "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n" + path("part.ts") + "\n#EXT-X-ENDLIST\n");
  write("concat.avi", "ffconcat version 1.0\nfile in.wav\n");
  for (const std::string name : {"hls.mkv", "concat.avi"}) refuses("sone encode " + name, 1, "no MPEG audio or AAC");
}

TEST_CASE_METHOD(Workspace, "Damage in a lossless file keeps the length, and what follows it in place") {
  write_music("in.wav", 4 * kSamples);
  const std::vector<float> original = audio("in.wav").pcm;
  for (const std::string output : {"a.flac", "a.wv", "-c:a flac a.mka"}) {
    ffmpeg("-i in.wav " + output);
    const std::string whole = read(output.substr(output.rfind(' ') + 1));
    for (const double place : {0.04, 0.3, 0.998}) {
      CAPTURE(output, place);
      std::string spoilt = whole;
      spoilt[static_cast<size_t>(place * static_cast<double>(whole.size()))] ^= 0x55;
      write("spoilt", spoilt);
      const app::Audio heard = audio("spoilt");
      REQUIRE(heard.pcm.size() == original.size());
      CHECK(heard.warnings.size() == 1);
      size_t wrong = 0;
      for (size_t i = 0; i < original.size(); ++i) wrong += heard.pcm[i] != original[i] ? 1 : 0;
      CHECK(wrong <= 2 * 22050);  // one block of WavPack
      refuses("sone encode spoilt --strict", 1, heard.warnings.at(0));
    }
  }
  write("cut.wv", read("a.wv").substr(0, read("a.wv").size() / 2));
  CHECK_THAT(audio("cut.wv").warnings.at(0), Contains("cut short"));
}

TEST_CASE_METHOD(Workspace, "FLAC is read at any depth") {
  for (const int bits : {4, 12, 20, 32}) {
    CAPTURE(bits);
    const float steps = std::ldexp(1.0F, std::min(bits, 24) - 1);
    std::vector<float> pcm = music(5000, 48000, 3);
    std::string samples;
    const int width = (bits + 7) / 8;
    for (float& sample : pcm) {
      sample = std::floor(sample * steps) / steps;
      const int64_t word = std::llround(std::ldexp(sample, 31)) + (width == 1 ? int64_t{1} << 31 : 0);
      for (int byte = 4 - width; byte < 4; ++byte) samples += static_cast<char>(word >> 8 * byte);
    }
    constexpr app::SampleFormat kByWidth[] = {app::SampleFormat::u8, app::SampleFormat::s16, app::SampleFormat::s24,
                                              app::SampleFormat::s32};
    std::string header = app::make_wav_header({48000, 3, 7}, kByWidth[width - 1], samples.size());
    header[header.find("fmt ") + 26] = static_cast<char>(bits);  // wValidBitsPerSample
    write("in.wav", header + samples);
    ok("flac --silent --force --lax in.wav");
    CHECK(info("in.flac")["codec"] == "pcm-s" + std::to_string(bits));
    CHECK(audio("in.flac").pcm == pcm);
  }
}

TEST_CASE_METHOD(Workspace, "Tags around a FLAC stream are no damage") {
  write_music("in.wav");
  ok("ffmpeg -v error -i in.wav -f flac - | cat >unsized.flac && ffmpeg -v error -i in.wav sized.flac");
  const std::string id3v2("ID3\4\0\0\0\0\0\2\0\0", 12);
  for (const std::string name : {"unsized.flac", "sized.flac"}) {
    write("tagged.flac", id3v2 + read(name) + "TAG" + std::string(125, 'x'));
    const app::Audio heard = audio("tagged.flac");
    CHECK((heard.pcm == audio("in.wav").pcm && heard.warnings.empty()));
  }
}

TEST_CASE_METHOD(Workspace, "The default track is taken, the others are mentioned, and --track chooses") {
  write_music("1.wav", 10000);
  write_music("2.wav", 10000, {48000, 1, 0});
  for (const std::string name : {"a.mp4", "a.mkv"}) {
    CAPTURE(name);
    ffmpeg("-i 1.wav -i 2.wav -map 0 -map 1 -c:a:0 aac -c:a:1 ac3 -disposition:a:0 0 -disposition:a:1 default " + name);
    CHECK_THAT(ok("sone encode -f -o out.mp3 " + name).err,
               Contains("2 audio tracks, of which this is 2") && Contains("48000 Hz, mono"));
    CHECK_THAT(ok("sone encode -f -o out.mp3 --track 1 " + name).err,
               !Contains("tracks") && Contains("44100 Hz, stereo"));
    CHECK((info(name)["track"] == 2 && info(name)["tracks"] == 2 && info("--track 1 " + name)["codec"] == "aac"));
    refuses("sone encode --track 3 " + name, 2, "no audio track 3, since it has only 2");
  }
  CHECK_THAT(ok("sone decode a.mp4").err, Contains("of which this is 1"));
  refuses("sone decode a.mkv -f", 1, "another --track");
  ffmpeg("-i 1.wav -i 2.wav -map 0 -map 1 -c:a:0 ac3 -c:a:1 aac -disposition:a default both.mp4");
  CHECK(info("both.mp4")["codec"] == "aac");
  refuses("sone encode 1.wav --track 2", 2, "no audio track 2");
}

TEST_CASE_METHOD(Workspace, "A stream that is labelled SSR without its tool is doubted, and can be decoded as LC") {
  write_music("in.wav", 20000);
  ok("sone encode in.wav -o lc.aac");
  std::string stream = read("lc.aac");
  for (size_t at = 0; at < stream.size();) {
    const auto byte = [&](size_t index) { return static_cast<uint8_t>(stream[at + index]); };
    stream[at + 2] = static_cast<char>((byte(2) & 0x3F) | 0x80);
    at += (byte(3) & 3) << 11 | byte(4) << 3 | byte(5) >> 5;
  }
  write("labelled.aac", stream);
  ffmpeg("-f aac -i labelled.aac -c copy labelled.ts");
  for (const std::string name : {"labelled.aac", "labelled.ts"}) {
    CHECK_THAT(ok("sone decode -f --strict -o out.wav " + name).err, Contains("--as-lc"));
    CHECK_THAT(ok("sone decode -f --as-lc --format f32 -o out.wav " + name).err, !Contains("--as-lc"));
    CHECK(audio("out.wav").pcm == audio("lc.aac").pcm);
  }
  write("clicks.wav", wav_file(clicks(44100, 44100), {44100, 1, 0}));
  CHECK_THAT(ok("sone encode clicks.wav -o true.aac --codec aac-ssr && sone decode true.aac").err,
             !Contains("--as-lc"));
}

}  // namespace
}  // namespace sone::test

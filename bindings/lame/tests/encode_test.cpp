// Streams from LAME's calls, played by mpg123.
#include <cmath>
#include <cstdio>

#include "bindings/lame/tests/caller.h"

namespace sone::test {
namespace {

/// How much of a sine is left, in dB.
double gain_db(const Caller::Setup& setup, double hz) {
  const std::vector<float> tone = sine(12000, hz, 44100);
  const auto in_mono = [&](lame_t lame) {
    lame_set_num_channels(lame, 1);
    lame_set_out_samplerate(lame, 44100);
    setup(lame);
  };
  const std::vector<float> played = play(encode_file(in_mono, tone)).pcm;
  return 10 * std::log10(energy(std::span(played).subspan(4000, 4000)) / energy(std::span(tone).subspan(4000, 4000)));
}

TEST_CASE("every sample format gives the same stream") {
  constexpr int kSamples = 3000;
  const std::vector<int16_t> shorts = as_shorts(music(kSamples, 44100, 2));
  const auto scaled = [&]<typename Sample>(Sample factor, size_t first, size_t step) {
    std::vector<Sample> samples;
    for (size_t at = first; at < shorts.size(); at += step) samples.push_back(static_cast<Sample>(shorts[at] * factor));
    return samples;
  };
  const auto planar = [&](auto function, auto factor) {
    Caller caller(keep_defaults);
    caller.collect(kFlushBytes, [&](uint8_t* buffer, int size) {
      return function(caller, scaled(factor, 0, 2).data(), scaled(factor, 1, 2).data(), kSamples, buffer, size);
    });
    return caller.finish();
  };
  const auto interleaved = [&](auto function, auto factor) {
    Caller caller(keep_defaults);
    caller.collect(kFlushBytes, [&](uint8_t* buffer, int size) {
      return function(caller, scaled(factor, 0, 1).data(), kSamples, buffer, size);
    });
    return caller.finish();
  };
  const Stream expected = planar(lame_encode_buffer, short{1});
  CHECK((planar(lame_encode_buffer_int, 1 << 16) == expected));
  CHECK((planar(lame_encode_buffer_long, 1L) == expected));
  CHECK((planar(lame_encode_buffer_long2, 1L << (8 * sizeof(long) - 16)) == expected));
  CHECK((planar(lame_encode_buffer_float, 1.0F) == expected));
  CHECK((planar(lame_encode_buffer_ieee_float, 1.0F / 32768) == expected));
  CHECK((planar(lame_encode_buffer_ieee_double, 1.0 / 32768) == expected));
  CHECK((interleaved(lame_encode_buffer_interleaved, short{1}) == expected));
  CHECK((interleaved(lame_encode_buffer_interleaved_int, 1 << 16) == expected));
  CHECK((interleaved(lame_encode_buffer_interleaved_ieee_float, 1.0F / 32768) == expected));
  CHECK((interleaved(lame_encode_buffer_interleaved_ieee_double, 1.0 / 32768) == expected));
}

TEST_CASE("the stream is gapless, with LAME's delay") {
  const int samples = GENERATE(1, 47, 48, 9000);
  const std::vector<float> pcm = music(samples, 44100, 2);
  Caller caller([&](lame_t lame) { lame_set_num_samples(lame, samples); });
  caller.encode(pcm);
  CHECK(lame_get_encoder_padding(caller) == 0);
  CHECK(lame_get_mf_samples_to_encode(caller) == samples + 576 + 529 - 1152 * lame_get_frameNum(caller));
  const std::vector<float> played = decode_with_mpg123(caller.finish());
  CHECK(played.size() == pcm.size());
  CHECK((samples < 1000 || snr_db(pcm, played) > 12));
  CHECK(lame_get_encoder_delay(caller) == 576);
  CHECK(lame_get_frameNum(caller) == lame_get_totalframes(caller));
  CHECK(1152 * lame_get_frameNum(caller) == 576 + samples + lame_get_encoder_padding(caller));
}

TEST_CASE("resampling keeps the length and the timing, and what is held back fits the last buffer") {
  const auto [from_hz, to_hz, kbps] = GENERATE(table<int, int, int>(
      {{44100, 32000, 320}, {8000, 32000, 320}, {96000, 48000, 320}, {32000, 32000, 320}, {44100, 8000, 64}}));
  CAPTURE(from_hz, to_hz);
  Caller caller([&, from = from_hz, to = to_hz, bitrate = kbps](lame_t lame) {
    lame_set_num_channels(lame, 1);
    lame_set_in_samplerate(lame, from);
    lame_set_out_samplerate(lame, to);
    lame_set_brate(lame, bitrate);
  });
  const std::vector<float> pcm = sine(from_hz, 440, from_hz);
  const int frame_bytes = lame_get_framesize(caller) / 8 * 1000 * kbps / to_hz;
  int most_held = 0;
  for (size_t at = 0; at < pcm.size(); at += 50) {
    caller.encode(std::span(pcm).subspan(at, 50));
    most_held = std::max(most_held, lame_get_mf_samples_to_encode(caller));
  }
  constexpr int kId3v1Bytes = 128;
  CHECK((most_held / lame_get_framesize(caller) + 1) * frame_bytes + kId3v1Bytes <= kFlushBytes);
  const std::vector<float> played = decode_with_mpg123(caller.finish());
  CHECK(std::ssize(played) == to_hz);
  CHECK(snr_db(sine(to_hz, 440, to_hz), played) > 35);
}

TEST_CASE("scale, downmix and filters change the level as they say") {
  CHECK(gain_db([](lame_t lame) { lame_set_scale(lame, 0.5F); }, 1000) == Approx(-6).margin(0.2));

  const auto highpass = [](lame_t lame) { lame_set_highpassfreq(lame, 200); };
  CHECK(gain_db(highpass, 100) < -40);
  CHECK(gain_db(highpass, 300) == Approx(0).margin(0.3));
  const auto lowpass = [](lame_t lame) { lame_set_lowpassfreq(lame, 6000); };
  CHECK(gain_db(lowpass, 5500) == Approx(0).margin(0.3));
  CHECK(gain_db(lowpass, 6800) < -40);
  const auto sloping = [&](lame_t lame) {
    lowpass(lame);
    lame_set_lowpasswidth(lame, 4000);
  };
  CHECK(gain_db(sloping, 2000) == Approx(0).margin(0.3));
  CHECK(gain_db(sloping, 4000) == Approx(-3).margin(0.5));

  const std::vector<float> left = sine(6000, 500, 44100);
  const auto half_the_left = [](lame_t lame) {
    lame_set_mode(lame, MONO);
    lame_set_scale_right(lame, 0);
  };
  const Stream mono = encode_file(half_the_left, interleave(std::array{left, noise(6000, 1)}));
  CHECK(snr_db(sine(6000, 500, 44100, 0.25F), decode_with_mpg123(mono)) > 30);
}

TEST_CASE("headers say what was set") {
  const Stream stream = encode_file(
      [](lame_t lame) {
        lame_set_bWriteVbrTag(lame, 0);
        lame_set_error_protection(lame, 1);
        lame_set_extension(lame, 1);
        lame_set_mode(lame, DUAL_CHANNEL);
        lame_set_copyright(lame, 1);
        lame_set_original(lame, 0);
        lame_set_emphasis(lame, 1);
        lame_set_disable_reservoir(lame, 1);
      },
      music(9000, 44100, 2));
  size_t at = 0;
  for (const MpaFrameInfo& frame : audio_frames(stream)) {
    CHECK((stream[at + 1] == 0xFA && (stream[at + 2] & 1) == 1 && stream[at + 3] == 0b10'00'1'0'01));
    CHECK((stream[at + 6] == 0 && stream[at + 7] < 0x80));  // main_data_begin
    at += frame.bytes;
  }
  CHECK(at == stream.size());
  CHECK(play(stream, {.strict = true}).pcm.size() >= 18000);
}

TEST_CASE("a variable bitrate keeps to its limits, and the histograms count its frames") {
  std::vector<float> pcm = music(20000, 44100, 2);
  pcm.resize(60000);
  Caller caller([](lame_t lame) {
    lame_set_preset(lame, EXTREME);
    lame_set_VBR_min_bitrate_kbps(lame, 64);
    lame_set_VBR_max_bitrate_kbps(lame, 128);
    lame_set_force_ms(lame, 1);
  });
  caller.encode(pcm);
  const std::vector<MpaFrameInfo> frames = audio_frames(caller.finish());
  CHECK(std::ranges::min(frames, {}, &MpaFrameInfo::bitrate_bps).bitrate_bps == 64000);
  CHECK(std::ranges::max(frames, {}, &MpaFrameInfo::bitrate_bps).bitrate_bps == 128000);

  int kbps[14], counts[14], modes[4], blocks[6], modes_by_bitrate[14][4], blocks_by_bitrate[14][6];
  lame_bitrate_kbps(caller, kbps);
  lame_bitrate_hist(caller, counts);
  lame_stereo_mode_hist(caller, modes);
  lame_block_type_hist(caller, blocks);
  lame_bitrate_stereo_mode_hist(caller, modes_by_bitrate);
  lame_bitrate_block_type_hist(caller, blocks_by_bitrate);
  for (int row = 0; row < 14; ++row) {
    CHECK(counts[row] == std::ranges::count(frames, 1000 * kbps[row], &MpaFrameInfo::bitrate_bps));
    CHECK((modes_by_bitrate[row][2] == counts[row] && blocks_by_bitrate[row][5] == 4 * counts[row]));
  }
  CHECK(modes[2] == std::ssize(frames));
  CHECK(blocks[0] + blocks[1] + blocks[2] + blocks[3] == 4 * std::ssize(frames));
}

TEST_CASE("files cut by a gapless flush play alone, and join without a seam") {
  const std::vector<float> pcm = music(20000, 44100, 2);
  Caller caller(keep_defaults);
  caller.encode(std::span(pcm).first(18000));
  const int promised_bytes = lame_get_size_mp3buffer(caller) + static_cast<int>(caller.bytes.size());
  const Stream first = caller.finish(lame_encode_flush_nogap);
  CHECK(std::ssize(first) <= promised_bytes);
  REQUIRE(lame_init_bitstream(caller) == 0);
  CHECK(lame_get_frameNum(caller) == 0);
  caller.encode(std::span(pcm).subspan(18000));
  const Stream second = caller.finish();

  Stream joined;
  for (const Stream& file : {first, second}) {
    const MpaFrameInfo tag = inspect_mpa_frame(file).value();
    CHECK(tag.info_frame->frames == std::ssize(audio_frames(file)));
    CHECK((file[tag.bytes + 4] == 0 && file[tag.bytes + 5] < 0x80));  // main_data_begin
    joined.insert(joined.end(), file.begin() + tag.bytes, file.end());
  }
  const std::vector<float> played = decode_with_mpg123(joined);
  CHECK(snr_db(pcm, std::span(played).subspan(2 * (576 + 529))) > 12);
}

TEST_CASE("encoding can go on after a flush") {
  const std::vector<float> pcm = music(5000, 44100, 2);
  Caller caller([](lame_t lame) { lame_set_bWriteVbrTag(lame, 0); });
  caller.encode(pcm);
  const Stream first = caller.finish();
  uint8_t buffer[8];
  CHECK(lame_encode_flush(caller, buffer, sizeof buffer) == 0);
  caller.encode(pcm);
  CHECK((caller.finish() == first));
  CHECK(lame_get_frameNum(caller) == 2 * std::ssize(audio_frames(first)));
}

TEST_CASE("lame_mp3_tags_fid writes the info frame behind an ID3v2 tag") {
  Caller caller([](lame_t lame) { id3tag_set_fieldvalue(lame, "TPE2=Band"); });
  caller.encode(music(5000, 44100, 2));
  caller.collect(kFlushBytes, [&](uint8_t* buffer, int size) { return lame_encode_flush(caller, buffer, size); });
  const ScratchFolder folder;
  write_file(folder / "a.mp3", caller.bytes);
  for (const char* mode : {"rb", "r+b"}) {
    last_error.clear();
    FILE* file = std::fopen((folder / "a.mp3").c_str(), mode);
    lame_mp3_tags_fid(caller, file);
    std::fclose(file);
    CHECK(last_error.empty() == (mode[1] == '+'));
  }
  CHECK((read_file(folder / "a.mp3") == caller.finish()));
}

TEST_CASE("ReplayGain and the peak are found") {
  // By ITU-R BS.1770, a sine of 1 kHz in both channels is as loud as its peak is high.
  const std::vector<float> tone = sine(44100, 1000, 44100, 0.25F);
  const int on_the_fly = GENERATE(0, 1);
  Caller caller([&](lame_t lame) {
    lame_set_findReplayGain(lame, 1);
    lame_set_decode_on_the_fly(lame, on_the_fly);
  });
  caller.encode(interleave(std::array{tone, tone}));
  caller.finish();
  CHECK(lame_get_RadioGain(caller) == Approx(-60).margin(2));
  CHECK(lame_get_PeakSample(caller) == Approx(on_the_fly * 8192).epsilon(0.05));
  CHECK(lame_get_noclipGainChange(caller) == Approx(on_the_fly * -120).margin(5));
  CHECK(lame_get_noclipScale(caller) == -1);
}

}  // namespace
}  // namespace sone::test

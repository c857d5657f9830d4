// Wrong arguments and calls out of order, picked and at random.
#include <climits>
#include <cmath>
#include <random>

#include "bindings/lame/tests/caller.h"

namespace sone::test {
namespace {

TEST_CASE("calls before lame_init_params, and on no handle, are refused") {
  const Caller unready;
  const short pcm[2] = {};
  uint8_t buffer[kFlushBytes];
  for (const lame_t lame : {lame_t{unready}, lame_t{}}) {
    CHECK(lame_encode_buffer(lame, pcm, pcm, 2, buffer, sizeof buffer) == -3);
    CHECK(lame_encode_flush(lame, buffer, sizeof buffer) == -3);
    CHECK(lame_encode_flush_nogap(lame, buffer, sizeof buffer) == -3);
    CHECK(lame_init_bitstream(lame) == -3);
    CHECK(lame_get_lametag_frame(lame, buffer, sizeof buffer) == 0);
    CHECK(lame_get_maximum_number_of_samples(lame, sizeof buffer) == -1);
  }
  CHECK(lame_init_params(nullptr) == -1);
  CHECK(lame_init_params(Caller(keep_defaults)) == -1);
}

TEST_CASE("what cannot be done fails with its cause, and can be put right") {
  const auto cause = [](int (*setter)(lame_t, int), int bad, int good) {
    const Caller caller;
    lame_set_VBR(caller, vbr_abr);
    lame_set_VBR_max_bitrate_kbps(caller, 192);
    CHECK((setter(caller, bad) == 0 && lame_init_params(caller) == -1));
    CHECK((setter(caller, good) == 0 && lame_init_params(caller) == 0));
    return std::exchange(last_error, {});
  };
  CHECK_THAT(cause(lame_set_force_short_blocks, 1, 0), Catch::Contains("short blocks"));
  CHECK_THAT(cause(lame_set_VBR_min_bitrate_kbps, 256, 64), Catch::Contains("least bitrate"));
  CHECK_THAT(cause(lame_set_highpassfreq, 30000, 30), Catch::Contains("high-pass"));
  CHECK_THAT(cause(lame_set_emphasis, 2, 3), Catch::Contains("reserved"));
  CHECK_THAT(cause(lame_set_in_samplerate, 1, 1000), Catch::Contains("1 Hz is too far"));
  CHECK(lame_set_preset(Caller(), 415) == -1);
}

TEST_CASE("a buffer that is too small is an error, and nothing is lost") {
  const std::vector<float> pcm = music(6000, 44100, 2);
  Caller caller(keep_defaults);
  Stream small(100);
  CHECK(lame_encode_buffer_interleaved_ieee_float(caller, pcm.data(), 5000, small.data(), 100) == -1);
  CHECK(lame_encode_buffer_interleaved_ieee_float(caller, &pcm[10000], 1000, nullptr, 0) == -1);
  CHECK(lame_encode_flush(caller, small.data(), 100) == -1);
  CHECK(lame_get_lametag_frame(caller, small.data(), small.size()) == 417);
  CHECK(small == Stream(100));
  CHECK((caller.finish() == encode_file(keep_defaults, pcm)));
}

TEST_CASE("samples that are not finite do not spoil the others") {
  std::vector<float> pcm = music(12000, 44100, 2);
  pcm[100] = NAN;
  pcm[101] = -INFINITY;
  const auto with_filter = [](lame_t lame) { lame_set_highpassfreq(lame, 2000); };
  const std::vector<float> played = play(encode_file(with_filter, pcm)).pcm;
  const std::vector<float> clean = play(encode_file(with_filter, music(12000, 44100, 2))).pcm;
  CHECK(energy(std::span(played).last(8000)) == Approx(energy(std::span(clean).last(8000))).epsilon(0.1));
}

/// Makes calls at random, with buffers of just the stated size so that a sanitizer sees any overrun.
class RandomCaller {
 public:
  explicit RandomCaller(uint32_t seed) : random_(seed) { lame_set_msgf(caller_, keep_error); }

  void run() {
    for (int call = below(14); call > 0; --call) below(6) == 0 ? any_call() : set_something();
    if (!is_ready_) init();
    for (int call = below(14); call > 0; --call) any_call();
    if (!is_ready_) return;
    caller_.collect(1 << 20, [&](uint8_t* buffer, int size) { return lame_encode_flush(caller_, buffer, size); });
    check_stream();
    decode_with_damage();
  }

 private:
  int below(size_t limit) { return static_cast<int>(random_() % limit); }
  template <typename T>
  T one_of(std::initializer_list<T> values) {
    return values.begin()[below(values.size())];
  }
  lame_t handle() { return below(20) == 0 ? nullptr : lame_t{caller_}; }

  void init() {
    const int input_rate_hz = lame_get_in_samplerate(caller_);
    const bool was_ready = is_ready_;
    const int result = lame_init_params(caller_);
    REQUIRE((result == -1 || (result == 0 && !was_ready)));
    if (result != 0) return;
    is_ready_ = true;
    rate_ratio_ = static_cast<double>(lame_get_out_samplerate(caller_)) / input_rate_hz;
    is_free_format_ = lame_get_free_format(caller_) != 0;
  }

  void set_something() {
    const int number = one_of({0, 1, 1, 1, 2, 3, 9, 8, 33, 128, 320, 640, 8000, 22050, 48000, -1, INT_MIN, INT_MAX});
    const float real = one_of({0.0F, 0.5F, 4.0F, 9.95F, -3.0F, 1e-40F, 3e38F, INFINITY, NAN});
    switch (below(8)) {
      case 0:
        lame_set_VBR(handle(), static_cast<vbr_mode>(below(6)));
        break;
      case 1:
        lame_set_mode(handle(), static_cast<MPEG_mode>(below(6)));
        break;
      case 2:
        one_of({lame_set_scale, lame_set_scale_left, lame_set_compression_ratio, lame_set_VBR_quality})(handle(), real);
        break;
      case 3:
        one_of({lame_set_in_samplerate, lame_set_out_samplerate, lame_set_num_channels, lame_set_brate})(handle(),
                                                                                                         number);
        break;
      default:
        one_of({lame_set_quality, lame_set_force_ms, lame_set_free_format, lame_set_findReplayGain,
                lame_set_decode_on_the_fly, lame_set_preset, lame_set_error_protection, lame_set_disable_reservoir,
                lame_set_VBR_q, lame_set_VBR_mean_bitrate_kbps, lame_set_VBR_min_bitrate_kbps,
                lame_set_VBR_max_bitrate_kbps, lame_set_lowpassfreq, lame_set_lowpasswidth, lame_set_highpassfreq,
                lame_set_highpasswidth, lame_set_no_short_blocks, lame_set_emphasis, lame_set_bWriteVbrTag})(handle(),
                                                                                                             number);
    }
  }

  void set_tag() {
    const char* text = one_of<const char*>({nullptr, "", "7", "-7", "3/4", "99999999999", "alt. rock", "...",
                                            "TXXX=", "TXXX=a=b", "COMM==", "WXXX=\xFF=x", "TCON=148", "=", "GIF8"});
    std::vector<unsigned short> units(below(2), one_of<unsigned short>({0xFEFF, 0xFFFE}));
    for (const char* letter = text; letter != nullptr && *letter != 0; ++letter) units.push_back(*letter);
    units.push_back(0);
    one_of({id3tag_set_title, id3tag_set_year, id3tag_set_comment})(handle(), text);
    one_of({id3tag_set_track, id3tag_set_genre, id3tag_set_fieldvalue})(handle(), text);
    one_of({id3tag_init, id3tag_add_v2, id3tag_v1_only, id3tag_v2_only, id3tag_space_v1, id3tag_pad_v2})(handle());
    id3tag_set_albumart(handle(), text, text == nullptr ? 9 : std::string_view(text).size());
    id3tag_set_fieldvalue_utf16(handle(), units.data());
    id3tag_set_textinfo_utf16(handle(), one_of<const char*>({nullptr, "T", "TCON", "WXXX", "USER"}), units.data());
    id3tag_set_comment_utf16(handle(), text, nullptr, units.data());
  }

  void ask() {
    Stream buffer(below(600));
    lame_get_lametag_frame(handle(), buffer.data(), buffer.size());
    one_of({lame_get_id3v1_tag, lame_get_id3v2_tag})(handle(), buffer.data(), buffer.size());
    for (const auto getter : {lame_get_totalframes, lame_get_size_mp3buffer, lame_get_mf_samples_to_encode,
                              lame_get_RadioGain, lame_get_noclipGainChange, lame_get_encoder_padding})
      getter(handle());
    std::vector<int> counts(14);
    one_of({lame_bitrate_kbps, lame_bitrate_hist, lame_block_type_hist})(handle(),
                                                                         below(4) == 0 ? nullptr : counts.data());
    one_of({lame_print_config, lame_print_internals})(handle());
  }

  /// Keeps what a call has put into a buffer, and returns its result.
  template <typename Call>
  int with_buffer(int size, Call call) {
    Stream buffer(std::max(size, 0));
    const int result = call(buffer.data(), size);
    REQUIRE((is_ready_ ? result >= -2 && result <= std::ssize(buffer) : result == -3));
    if (result > 0) caller_.bytes.insert(caller_.bytes.end(), buffer.begin(), buffer.begin() + result);
    return result;
  }

  void encode(int size) {
    const int safe_samples = lame_get_maximum_number_of_samples(caller_, std::max(size, 0));
    const int most = rate_ratio_ > 8 ? 30 : 3000;
    const int samples = below(2) == 0 ? std::min(safe_samples, most) : one_of({-1, 0, 1, most / 3, most});
    std::vector<float> pcm = noise(2 * std::max(samples, 1), random_(), one_of({0.0F, 1e-3F, 1.0F, 1e30F}));
    if (below(8) == 0) pcm[0] = NAN;
    const float* input = below(12) == 0 ? nullptr : pcm.data();
    const int result = with_buffer(size, [&](uint8_t* buffer, int bytes) {
      return lame_encode_buffer_interleaved_ieee_float(caller_, input, samples, buffer, bytes);
    });
    if (!is_ready_ || samples <= 0 || input == nullptr) return;
    REQUIRE((result >= 0 || samples > safe_samples));
    samples_ += samples;
  }

  void any_call() {
    const int size = one_of({-5, 1, 300, 2000, kFlushBytes, 100000});
    const auto flush = [&](uint8_t* buffer, int bytes) {
      return one_of({lame_encode_flush, lame_encode_flush_nogap})(caller_, buffer, bytes);
    };
    const int choice = below(12);
    if (choice == 0) set_something();
    if (choice == 1) set_tag();
    if (choice == 2) ask();
    if (choice == 3) init();
    if (choice == 4) lame_init_bitstream(handle());
    if (choice == 5) with_buffer(size, flush);
    if (choice > 5) encode(size);
  }

  void check_stream() {
    if (is_free_format_) return;  // a decoder cannot measure a lone frame between tags
    const Played played = play(caller_.bytes, {.gapless = false});
    if (played.error) FAIL(played.error->message);
    INFO(played.damage.first_cause);
    REQUIRE(played.damage.concealed_frames == 0);
    REQUIRE(static_cast<double>(played.pcm.size()) / played.info.format.channels >= samples_ * rate_ratio_);
  }

  void decode_with_damage() {
    Stream& stream = caller_.bytes;
    for (int change = below(40); change > 0; --change) stream[below(stream.size())] = one_of({0xFF, 0xFB, below(256)});
    hip_t hip = hip_decode_init();
    hip_set_errorf(hip, keep_error);
    std::vector<short> left(1152), right(1152);
    mp3data_struct data{};
    for (size_t at = below(3); at < stream.size();) {
      const size_t count = std::min<size_t>(below(400), stream.size() - at);
      const int samples = hip_decode1_headers(hip, &stream[at], count, left.data(), right.data(), &data);
      if (samples < 0 || samples > data.framesize) FAIL("hip returned " << samples);
      at += count;
    }
    hip_decode_exit(hip);
  }

  std::mt19937 random_;
  Caller caller_;
  bool is_ready_ = false;
  bool is_free_format_ = false;
  double rate_ratio_ = 1;
  double samples_ = 0;
};

TEST_CASE("no sequence of calls crashes, or loses samples") {
  const char* wanted = std::getenv("SONE_FUZZ_RUNS");
  const int runs = wanted == nullptr ? 300 : std::atoi(wanted);
  for (int seed = 0; seed < runs; ++seed) {
    CAPTURE(seed);
    RandomCaller(seed).run();
  }
}

}  // namespace
}  // namespace sone::test

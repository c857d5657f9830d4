// The elements on their own, buffer by buffer.
#include <gst/audio/audio.h>
#include <gst/check/gstharness.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <string>

#include "tests/support/catch.h"
#include "tests/support/signals.h"
#include "tests/support/test_data.h"

namespace sone::test {
namespace {

constexpr int kRateHz = 48000;
constexpr size_t kSamples = 20011;
const std::string kStereo = "channels=2";
const std::string kAac = "soneaacenc bitrate=160000 ! capsfilter caps=audio/mpeg";
const std::string kMp3 = "sonempaenc bitrate=160000 ! capsfilter caps=audio/mpeg";
const std::string kEncoders[] = {
    kAac + ",stream-format=raw",
    kAac + ",stream-format=adts,mpegversion=2",
    kAac + ",stream-format=loas,profile=he-aac-v1",
    "soneaacenc bitrate=48000 ! capsfilter caps=audio/mpeg,stream-format=raw,profile=he-aac-v2",
    kMp3,
    kMp3 + ",layer=2"};

GstClockTime time_of(size_t samples) { return gst_util_uint64_scale_round(samples, GST_SECOND, kRateHz); }
int64_t samples_of(GstClockTime time) {
  return static_cast<int64_t>(gst_util_uint64_scale_round(time, kRateHz, GST_SECOND));
}

std::vector<float> tone(size_t samples = kSamples) {
  const std::vector<float> mono = sine(samples, 331, kRateHz);
  return interleave(std::vector{mono, mono});
}

struct Buffer {
  int64_t start;  // in samples
  int64_t length;
  std::vector<uint8_t> bytes;
};

/// A chain of elements that takes float PCM. Everything happens on the test's thread.
class Chain {
 public:
  explicit Chain(const std::string& description, const std::string& channels = kStereo) {
    gst_init(nullptr, nullptr);
    harness_ = gst_harness_new_parse(description.c_str());
    bus_ = gst_bus_new();
    gst_element_set_bus(harness_->element, bus_);
    set_input(channels);
  }
  Chain(const Chain&) = delete;
  ~Chain() {
    gst_harness_teardown(harness_);
    gst_object_unref(bus_);
  }

  void set_input(const std::string& channels) {
    channels_ = std::stoi(channels.substr(channels.find('=') + 1));
    const std::string caps = "audio/x-raw,format=" GST_AUDIO_NE(F32) ",layout=interleaved,rate=48000," + channels;
    gst_harness_set_src_caps_str(harness_, caps.c_str());
  }

  /// In buffers of a length that is no codec's.
  GstFlowReturn write(std::span<const float> pcm, size_t start = 0) {
    for (size_t samples = 0; !pcm.empty(); start += samples, pcm = pcm.subspan(samples * channels_)) {
      samples = std::min<size_t>(700, pcm.size() / channels_);
      GstBuffer* buffer = gst_harness_create_buffer(harness_, samples * channels_ * sizeof(float));
      gst_buffer_fill(buffer, 0, pcm.data(), gst_buffer_get_size(buffer));
      GST_BUFFER_PTS(buffer) = time_of(start);
      GST_BUFFER_DURATION(buffer) = time_of(start + samples) - time_of(start);
      if (const GstFlowReturn flow = gst_harness_push(harness_, buffer)) return flow;
    }
    return GST_FLOW_OK;
  }

  void send(GstEvent* event) { gst_harness_push_event(harness_, event); }

  void flush() {
    send(gst_event_new_flush_start());
    send(gst_event_new_flush_stop(TRUE));
    GstSegment segment;
    gst_segment_init(&segment, GST_FORMAT_TIME);
    send(gst_event_new_segment(&segment));
  }

  std::vector<Buffer> take() {
    std::vector<Buffer> buffers;
    while (GstBuffer* buffer = gst_harness_try_pull(harness_)) {
      std::vector<uint8_t> bytes(gst_buffer_get_size(buffer));
      gst_buffer_extract(buffer, 0, bytes.data(), bytes.size());
      buffers.push_back({samples_of(GST_BUFFER_PTS(buffer)), samples_of(GST_BUFFER_DURATION(buffer)), bytes});
      gst_buffer_unref(buffer);
    }
    return buffers;
  }

  std::vector<Buffer> finish() {
    send(gst_event_new_eos());
    return take();
  }

  void set(const char* factory, const char* property, const char* value) {
    GstElement* element = gst_harness_find_element(harness_, factory);
    gst_util_set_object_arg(G_OBJECT(element), property, value);
    gst_object_unref(element);
  }

  std::string output_caps() const {
    GstCaps* caps = gst_pad_get_current_caps(harness_->sinkpad);
    const std::unique_ptr<char, decltype(&g_free)> text(gst_caps_to_string(caps), g_free);
    gst_caps_unref(caps);
    return text.get();
  }

  /// The text of the first error or warning.
  std::string complaint() const {
    GstMessage* message =
        gst_bus_pop_filtered(bus_, static_cast<GstMessageType>(GST_MESSAGE_ERROR | GST_MESSAGE_WARNING));
    if (message == nullptr) return "";
    GError* error = nullptr;
    (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ERROR ? gst_message_parse_error : gst_message_parse_warning)(
        message, &error, nullptr);
    const std::string text = error->message;
    g_error_free(error);
    gst_message_unref(message);
    return text;
  }

  GstHarness* harness() const { return harness_; }

 private:
  GstHarness* harness_;
  GstBus* bus_;
  size_t channels_ = 0;
};

std::vector<uint8_t> bytes_of(const std::vector<Buffer>& buffers) {
  std::vector<uint8_t> bytes;
  for (const Buffer& buffer : buffers) bytes.insert(bytes.end(), buffer.bytes.begin(), buffer.bytes.end());
  return bytes;
}

std::vector<float> pcm_of(const std::vector<Buffer>& buffers) {
  const std::vector<uint8_t> bytes = bytes_of(buffers);
  std::vector<float> pcm(bytes.size() / sizeof(float));
  std::ranges::copy(bytes, reinterpret_cast<uint8_t*>(pcm.data()));
  return pcm;
}

using Stretches = std::vector<std::pair<int64_t, int64_t>>;

/// The start and end of each run of buffers that follow each other without a gap or an overlap.
Stretches stretches_of(const std::vector<Buffer>& buffers) {
  Stretches stretches;
  for (const Buffer& buffer : buffers) {
    if (stretches.empty() || stretches.back().second != buffer.start)
      stretches.emplace_back(buffer.start, buffer.start);
    stretches.back().second += buffer.length;
  }
  return stretches;
}

TEST_CASE("what goes through an encoder and the decoder keeps its length and its time") {
  for (const std::string& encoder : kEncoders) {
    for (const size_t samples : {size_t{1}, kSamples}) {
      CAPTURE(encoder, samples);
      Chain chain(encoder + " ! sonedec");
      REQUIRE(chain.write(tone(samples), 5000) == GST_FLOW_OK);
      const std::vector<Buffer> heard = chain.finish();
      CHECK(stretches_of(heard) == Stretches{{5000, 5000 + samples}});
      CHECK(pcm_of(heard).size() == 2 * samples);
      if (samples > 1) CHECK(snr_db(tone(), pcm_of(heard)) > 20);
    }
  }
}

TEST_CASE("packets cover the input's time, and none is later than the stated latency") {
  for (const std::string& encoder : kEncoders) {
    CAPTURE(encoder);
    Chain chain(encoder);
    std::vector<Buffer> packets;
    int64_t longest_wait = 0;
    for (size_t fed = 100; fed <= 20000; fed += 100) {
      chain.write(tone(100), fed - 100);
      for (const Buffer& packet : chain.take()) packets.push_back(packet);
      const int64_t covered = packets.empty() ? 0 : packets.back().start + packets.back().length;
      longest_wait = std::max(longest_wait, static_cast<int64_t>(fed) - covered);
    }
    const int64_t latency = samples_of(gst_harness_query_latency(chain.harness()));
    CHECK((longest_wait <= latency && longest_wait > latency - 200));
    for (const Buffer& packet : chain.finish()) packets.push_back(packet);
    CHECK(stretches_of(packets) == Stretches{{0, 20000}});
  }
}

TEST_CASE("caps name the profile, the framing and the configuration") {
  const auto caps_of = [](const std::string& encoder) {
    Chain chain(encoder);
    chain.write(tone());
    return chain.output_caps();
  };
  CHECK_THAT(caps_of("soneaacenc"),
             Catch::Contains("stream-format=(string)adts") && Catch::Contains(" profile=(string)lc"));
  CHECK_THAT(caps_of(kEncoders[0]), Catch::Contains("codec_data=(buffer)1190"));
  CHECK_THAT(caps_of(kEncoders[3]),
             Catch::Contains("codec_data=(buffer)130856e59d4880") && Catch::Contains("channels=(int)2"));
  CHECK_THAT(caps_of("sonempaenc"), Catch::Contains("layer=(int)3") && Catch::Contains("mpegaudioversion=(int)1"));
  CHECK(Chain(kEncoders[3], "channels=1").write(tone()) == GST_FLOW_NOT_NEGOTIATED);
}

TEST_CASE("channels keep their positions") {
  // 5.1; and stereo below a left, a right and a centre speaker, which GStreamer and WAV put in different orders.
  for (const auto& [channels, mask] : {std::pair(6, "000000000000003f"), {5, "0000000000007003"}}) {
    std::vector<std::vector<float>> planes;
    for (int i = 0; i < channels; ++i) planes.push_back(sine(kSamples, i == 3 ? 60 : 300 + 170 * i, kRateHz));
    const std::string positions = std::string("channel-mask=(bitmask)0x") + mask;
    const std::string layout = "channels=" + std::to_string(channels) + "," + positions;
    Chain both("soneaacenc ! sonedec", layout), encoder("soneaacenc", layout);
    both.write(interleave(planes));
    CHECK(snr_db(interleave(planes), pcm_of(both.finish())) > 15);
    CHECK_THAT(both.output_caps(), Catch::Contains(positions));
    if (channels != 6) continue;
    encoder.write(interleave(planes));
    const std::vector<float> heard = decode_with_ffmpeg(bytes_of(encoder.finish()), "aac");
    CHECK(snr_db(interleave(planes), std::span(heard).subspan(size_t{1024} * channels)) > 15);
  }
}

TEST_CASE("a new format starts a new stream, and the old one keeps its end") {
  Chain chain(kEncoders[0] + " ! sonedec");
  chain.write(tone());
  chain.set_input("channels=1");
  chain.write(sine(kSamples, 500, kRateHz), kSamples);
  const std::vector<Buffer> heard = chain.finish();
  CHECK(stretches_of(heard) == Stretches{{0, 2 * kSamples}});
  CHECK(pcm_of(heard).size() == 3 * kSamples);
}

TEST_CASE("nothing from before a flush is heard after it") {
  for (const std::string& encoder : kEncoders) {
    CAPTURE(encoder);
    Chain chain(encoder + " ! sonedec");
    chain.write(tone());
    chain.take();
    chain.flush();
    chain.write(std::vector<float>(2 * kSamples), 100000);
    const std::vector<Buffer> heard = chain.finish();
    CHECK(stretches_of(heard) == Stretches{{100000, 100000 + kSamples}});
    CHECK(energy(pcm_of(heard)) < 1e-3);
  }
}

TEST_CASE("a gap in the input stays a gap, to the sample on request") {
  for (const bool is_exact : {false, true}) {
    Chain chain(kEncoders[0] + " ! sonedec");
    for (const char* property : {"perfect-timestamp", "hard-resync"})
      chain.set("soneaacenc", property, is_exact ? "true" : "false");
    chain.write(tone());
    chain.send(gst_event_new_gap(time_of(kSamples), time_of(50000 - kSamples)));
    chain.write(tone(), 50000);
    const Stretches heard = stretches_of(chain.finish());
    REQUIRE(heard.size() == 2);
    const auto moved = static_cast<int64_t>(is_exact ? 0 : 1024 - kSamples % 1024);  // to fill the last frame before it
    CHECK(heard == Stretches{{0, kSamples + moved}, {50000 + moved, 50000 + kSamples}});
  }
}

TEST_CASE("the decoder conceals a gap at its length on request") {
  Chain chain(kEncoders[0] + " ! sonedec plc=true");
  chain.write(tone(10240));
  const std::vector<Buffer> before = chain.take();
  const int64_t end = stretches_of(before).at(0).second;
  GstElement* decoder = gst_harness_find_element(chain.harness(), "sonedec");
  gst_pad_send_event(GST_AUDIO_DECODER_SINK_PAD(decoder), gst_event_new_gap(time_of(end), time_of(2500)));
  gst_object_unref(decoder);
  const std::vector<Buffer> concealed = chain.take();
  CHECK(stretches_of(concealed) == Stretches{{end, end + 2500}});
  CHECK((pcm_of(concealed).size() == 5000 && energy(pcm_of(concealed)) > 10));
}

TEST_CASE("the bitrate changes while the stream runs, and an impossible one is refused by name") {
  for (const auto& [encoder, factory] : {std::pair(kEncoders[1], "soneaacenc"), {kMp3, "sonempaenc"}}) {
    const std::vector<float> pcm = music(size_t{3} * kRateHz, kRateHz, 2);
    Chain chain(encoder);
    size_t start = 0;
    const auto bitrate_bps = [&] {
      chain.write(pcm, start);
      start += pcm.size() / 2;
      const std::vector<Buffer> packets = chain.take();
      const auto [first, last] = stretches_of(packets).at(0);
      return 8.0 * static_cast<double>(bytes_of(packets).size()) * kRateHz / static_cast<double>(last - first);
    };
    CHECK(bitrate_bps() == Approx(160000).epsilon(0.03));
    chain.set(factory, "bitrate", "96000");
    CHECK(bitrate_bps() == Approx(96000).epsilon(0.03));
    CHECK(chain.complaint().empty());
    chain.set(factory, "bitrate", "9000000");
    CHECK(bitrate_bps() == Approx(96000).epsilon(0.03));
    CHECK_THAT(chain.complaint(), Catch::Contains("kbit/s"));
  }
}

TEST_CASE("impossible settings and input are errors that name the cause") {
  Chain too_fast("soneaacenc bitrate=9000000");
  CHECK(too_fast.write(tone()) != GST_FLOW_OK);
  CHECK_THAT(too_fast.complaint(), Catch::Contains("kbit/s"));

  Chain poisoned("soneaacenc");
  CHECK(poisoned.write(std::vector<float>(10, NAN)) == GST_FLOW_ERROR);
  CHECK_THAT(poisoned.complaint(), Catch::Contains("NaN"));

  Chain second_lfe("soneaacenc", "channels=3,channel-mask=(bitmask)0x203");
  CHECK(second_lfe.write(std::vector<float>(30)) != GST_FLOW_OK);
  CHECK_THAT(second_lfe.complaint(), Catch::Contains("position"));

  Chain unconfigured(kEncoders[0] +
                     " ! capssetter replace=true caps=audio/mpeg,mpegversion=4,stream-format=raw ! sonedec");
  CHECK(unconfigured.write(tone()) != GST_FLOW_OK);
  CHECK_THAT(unconfigured.complaint(), Catch::Contains("codec_data"));
}

}  // namespace
}  // namespace sone::test

// The elements among GStreamer's own, under gst-launch-1.0.
#include <gst/gst.h>

#include <algorithm>
#include <string>
#include <tuple>

#include "sone/encoder.h"
#include "tests/support/catch.h"
#include "tests/support/signals.h"
#include "tests/support/test_data.h"

namespace sone::test {
namespace {

constexpr int kRateHz = 48000;
constexpr size_t kSamples = 50000;

/// A folder with the input, in which pipelines run.
class Studio {
 public:
  Studio() {
    std::vector<float> mono = sine(kSamples, 331, kRateHz);
    for (size_t i = 0; i < kSamples; ++i) mono[i] *= static_cast<float>(i % 9000) / 9000;  // so that a shift shows
    pcm = interleave(std::vector{mono, mono});
    write_file(folder / "in.raw", {reinterpret_cast<const uint8_t*>(pcm.data()), pcm.size() * sizeof(float)});
  }

  /// What it printed, with the caps of every pad.
  std::string launch(const std::string& pipeline, const std::string& environment = "") const {
    const CommandResult done =
        run("cd " + shell_word(folder.path()) + " && " + environment + " timeout 120 gst-launch-1.0 -v " + pipeline);
    INFO(pipeline << "\n" << done.err);
    REQUIRE(done.status == 0);
    return done.out;
  }

  std::string encode(const std::string& rest) const {
    return launch("filesrc location=in.raw ! rawaudioparse pcm-format=f32le sample-rate=48000 num-channels=2 ! " +
                  rest);
  }

  /// By decodebin, which must choose sone's decoder.
  std::vector<float> decode(const std::string& file) const {
    const std::string printed =
        launch("filesrc location=" + file + " ! decodebin ! audio/x-raw ! filesink location=out.raw",
               "GST_PLUGIN_FEATURE_RANK=sonedec:MAX");
    CHECK(printed.find("GstSoneDec") != std::string::npos);
    return output();
  }

  std::vector<float> output() const {
    const std::vector<uint8_t> bytes = read_file(folder / "out.raw");
    std::vector<float> heard(bytes.size() / sizeof(float));
    std::ranges::copy(bytes, reinterpret_cast<uint8_t*>(heard.data()));
    return heard;
  }

  /// Of the whole input, which must follow `delay` samples.
  double snr_after(size_t delay, const std::vector<float>& heard) const {
    REQUIRE(heard.size() >= 2 * delay + pcm.size());
    return snr_db(pcm, std::span(heard).subspan(2 * delay));
  }

  ScratchFolder folder;
  std::vector<float> pcm;
};

struct Coding {
  std::string encoder;
  size_t delay;  // which no muxer or payloader of GStreamer 1.22 passes on
};

const Coding kLc = {"soneaacenc bitrate=128000", 1024};
const Coding kHe = {"soneaacenc bitrate=64000 ! audio/mpeg,profile=he-aac-v1", 3010};
const Coding kLd = {"soneaacenc bitrate=128000 ! audio/mpeg,profile=ld", 512};
const Coding kEld = {"soneaacenc bitrate=128000 frame-length=480 ! audio/mpeg,profile=eld", 240};
const Coding kEldWithSbr = {"soneaacenc bitrate=48000 eld-sbr=dual reservoir=500 ! audio/mpeg,profile=eld", 640};
const Coding kHeV2 = {"soneaacenc bitrate=48000 ! audio/mpeg,profile=he-aac-v2", 3010};
const Coding kMp3 = {"sonempaenc bitrate=128000", 1057};
const Coding kMp2 = {"sonempaenc bitrate=192000 ! audio/mpeg,layer=2", 481};

TEST_CASE("streams go through mp4mux and mpegtsmux, and play in FFmpeg and through decodebin") {
  const Studio studio;
  const std::pair<Coding, std::string> jobs[] = {{kLc, "mp4"}, {kHe, "mp4"},  {kHeV2, "mp4"}, {kMp3, "mp4"},
                                                 {kLc, "ts"},  {kHeV2, "ts"}, {kMp2, "ts"},   {kEld, "mp4"}};
  for (const auto& [codec, type] : jobs) {
    CAPTURE(codec.encoder, type);
    studio.encode(codec.encoder + (type == "ts" ? " ! mpegtsmux" : " ! mp4mux") + " ! filesink location=coded");
    CHECK(studio.snr_after(codec.delay, decode_with_ffmpeg(read_file(studio.folder / "coded"), type)) > 18);
    CHECK(studio.snr_after(codec.delay, studio.decode("coded")) > 18);
  }
}

TEST_CASE("AAC-ELD with SBR, which FFmpeg lacks, goes through mp4mux") {
  const Studio studio;
  studio.encode(kEldWithSbr.encoder + " ! mp4mux ! filesink location=coded");
  CHECK(studio.snr_after(kEldWithSbr.delay, studio.decode("coded")) > 18);
}

TEST_CASE("ADTS and LOAS files go through aacparse") {
  const Studio studio;
  for (const std::string framing : {"adts", "loas"}) {
    studio.encode(kHe.encoder + ",stream-format=" + framing + " ! filesink location=coded");
    CHECK(studio.snr_after(kHe.delay, studio.decode("coded")) > 18);
  }
}

TEST_CASE("an MP3 file that states its delay and padding decodes to its exact length") {
  const Studio studio;
  EncoderConfig config;
  config.format = {kRateHz, 2, 0};
  config.codec = Codec::mp3;
  config.container = Container::mpa;
  write_file(studio.folder / "coded", *encode_all(studio.pcm, config));
  const std::vector<float> heard = studio.decode("coded");
  CHECK(heard.size() == studio.pcm.size());
  CHECK(snr_db(studio.pcm, heard) > 18);
}

TEST_CASE("16-bit PCM is taken and given") {
  const Studio studio;
  studio.encode(
      "audioconvert ! audio/x-raw,format=S16LE ! soneaacenc ! sonedec ! audio/x-raw,format=S16LE ! audioconvert ! "
      "audio/x-raw,format=F32LE ! filesink location=out.raw");
  CHECK(studio.snr_after(0, studio.output()) > 18);
}

TEST_CASE("decodebin leaves the decoder alone until its rank is raised") {
  const Studio studio;
  studio.encode(kMp3.encoder + " ! filesink location=coded");
  CHECK(studio.launch("filesrc location=coded ! decodebin ! fakesink").find("GstSoneDec") == std::string::npos);
}

/// Listens on a free port of the loopback interface, and decodes to a file.
class Receiver {
 public:
  Receiver(const std::string& caps, const std::string& depayloader, const std::filesystem::path& output) {
    gst_init(nullptr, nullptr);
    const std::string description = "udpsrc name=socket address=127.0.0.1 port=0 reuse=false timeout=200000000 ! " +
                                    caps + " ! " + depayloader + " ! sonedec ! filesink async=false location=\"" +
                                    output.string() + "\"";
    pipeline_ = gst_parse_launch(description.c_str(), nullptr);
    REQUIRE(gst_element_set_state(pipeline_, GST_STATE_PLAYING) != GST_STATE_CHANGE_FAILURE);
  }
  Receiver(const Receiver&) = delete;
  ~Receiver() {
    gst_element_set_state(pipeline_, GST_STATE_NULL);
    gst_object_unref(pipeline_);
  }

  int port() const {
    int port = 0;
    gst_child_proxy_get(GST_CHILD_PROXY(pipeline_), "socket::port", &port, nullptr);
    return port;
  }

  /// Waits until the socket has been silent for a while, and then ends the stream.
  void finish() const {
    while (await(GST_MESSAGE_ELEMENT, 0)) continue;
    REQUIRE(await(GST_MESSAGE_ELEMENT, 60));
    gst_element_send_event(pipeline_, gst_event_new_eos());
    REQUIRE(await(GST_MESSAGE_EOS, 60));
  }

 private:
  bool await(GstMessageType type, int seconds) const {
    GstMessage* message = gst_bus_timed_pop_filtered(GST_ELEMENT_BUS(pipeline_), seconds * GST_SECOND, type);
    if (message != nullptr) gst_message_unref(message);
    return message != nullptr;
  }

  GstElement* pipeline_;
};

TEST_CASE("streams go over RTP on the loopback interface") {
  const Studio studio;
  const Coding kLcLessFirstPacket = {kLc.encoder, 0};  // rtpmp4adepay spoils that of any encoder
  const std::tuple<Coding, std::string, std::string> jobs[] = {{kLc, "rtpmp4gpay", "rtpmp4gdepay"},
                                                               {kHeV2, "rtpmp4gpay", "rtpmp4gdepay"},
                                                               {kLd, "rtpmp4gpay", "rtpmp4gdepay"},
                                                               {kLcLessFirstPacket, "rtpmp4apay", "rtpmp4adepay"},
                                                               {kMp3, "rtpmpapay", "rtpmpadepay ! mpegaudioparse"}};
  for (const auto& [codec, payloader, depayloader] : jobs) {
    CAPTURE(codec.encoder, payloader);
    const std::string sender = codec.encoder + " ! " + payloader + " ssrc=1 timestamp-offset=0 seqnum-offset=0";
    const std::string printed = studio.encode(sender + " ! fakesink");
    const size_t caps = printed.find("application/x-rtp");
    const Receiver receiver(printed.substr(caps, printed.find('\n', caps) - caps), depayloader,
                            studio.folder / "out.raw");
    REQUIRE(receiver.port() > 0);
    studio.encode(sender + " ! udpsink host=127.0.0.1 port=" + std::to_string(receiver.port()));
    receiver.finish();
    CHECK(studio.snr_after(codec.delay, studio.output()) > 18);
  }
}

}  // namespace
}  // namespace sone::test

// The encoder's streams, as FFmpeg hears them, and its answers to bad calls.
#include <algorithm>
#include <string>
#include <utility>

#include "bindings/fdk/tests/handles.h"
#include "tests/support/catch.h"
#include "tests/support/signals.h"
#include "tests/support/test_data.h"

namespace sone::test {
namespace {

static_assert(sizeof(void*) != 8 || (sizeof(AACENC_BufDesc) == 40 && sizeof(LIB_INFO) == 72));
static_assert(sizeof(AACENC_InArgs) == 8 && sizeof(AACENC_OutArgs) == 16 && sizeof(AACENC_InfoStruct) == 96 &&
              sizeof(AACENC_MetaData) == 52 && FDK_MODULE_LAST == 39);

constexpr size_t kSamples = 30000;

/// Low enough for the core of HE-AAC, and without a period that could hide a shift.
const Pcm& tones() {
  static const Pcm pcm = [] {
    std::vector<float> mono = sine(kSamples, 331, 44100, 0.3F);
    const std::vector<float> higher = sine(kSamples, 1873, 44100, 0.2F);
    for (size_t i = 0; i < kSamples; ++i) mono[i] += higher[i];
    return to_s16(interleave(std::vector{mono, mono}));
  }();
  return pcm;
}

/// Of all of tones(), once the stated delay is dropped from FFmpeg's output.
double snr_in_ffmpeg_db(const FdkEncoder& encoder, const char* extension = "aac") {
  const std::vector<float> heard = decode_with_ffmpeg(join(encoder.packets), extension);
  const size_t delay = 2 * encoder.info().nDelay;
  REQUIRE(heard.size() >= delay + tones().size());
  return snr_db(to_float(tones()), std::span(heard).subspan(delay));
}

double bitrate_bps(std::span<const Bytes> packets) {
  return 8.0 * static_cast<double>(join({packets.begin(), packets.end()}).size()) * 44100 / 1024 /
         static_cast<double>(packets.size());
}

size_t largest(const std::vector<Bytes>& packets) { return std::ranges::max(packets, {}, &Bytes::size).size(); }

TEST_CASE("each frame gives a packet at once, and the stated delay is the true one") {
  for (const UINT type : {AOT_AAC_LC, AOT_SBR, AOT_PS, AOT_MP2_AAC_LC, AOT_MP2_SBR}) {
    for (const UINT transport : {TT_MP4_ADTS, TT_MP4_LOAS}) {
      CAPTURE(type, transport);
      FdkEncoder encoder({{AACENC_AOT, type}, {AACENC_TRANSMUX, transport}});
      encoder.write(tones());
      const AACENC_InfoStruct info = encoder.info();
      CHECK(encoder.packets.size() == kSamples / info.frameLength);
      CHECK(info.inBufFillLevel == kSamples % info.frameLength);
      CHECK(info.nDelay - info.nDelayCore == (info.frameLength == 2048 ? 962 : 0));
      encoder.drain();
      CHECK(encoder.packets.size() == (kSamples + info.nDelay + info.frameLength - 1) / info.frameLength);
      CHECK(snr_in_ffmpeg_db(encoder, transport == TT_MP4_ADTS ? "aac" : "latm") > 18);
    }
  }
}

TEST_CASE("the packets do not depend on how the input is cut") {
  FdkEncoder whole, pieces;
  whole.write(tones());
  for (size_t start = 0; start < tones().size(); start += 250) pieces.write(std::span(tones()).subspan(start, 250));
  CHECK(whole.packets == pieces.packets);
}

TEST_CASE("each speaker gets its own channel, in both orders") {
  // For each channel in WAV order, where MPEG order has it.
  const std::pair<UINT, std::vector<int>> layouts[] = {{MODE_1_2, {1, 2, 0}},
                                                       {MODE_1_2_1, {1, 2, 0, 3}},
                                                       {MODE_1_2_2, {1, 2, 0, 3, 4}},
                                                       {MODE_1_2_2_1, {1, 2, 0, 5, 3, 4}},
                                                       {MODE_7_1_BACK, {1, 2, 0, 7, 5, 6, 3, 4}}};
  for (const auto& [mode, places] : layouts) {
    const auto channels = static_cast<int>(places.size());
    std::vector<std::vector<float>> wav(channels), mpeg(channels);
    for (int i = 0; i < channels; ++i) mpeg[places[i]] = wav[i] = sine(8192, i == 3 ? 60 : 300 + 170 * i, 44100);
    FdkEncoder in_wav_order({{AACENC_CHANNELMODE, mode}, {AACENC_CHANNELORDER, 1}});
    FdkEncoder in_mpeg_order({{AACENC_CHANNELMODE, mode}});
    in_wav_order.write(to_s16(interleave(wav)));
    in_mpeg_order.write(to_s16(interleave(mpeg)));
    CHECK(in_wav_order.packets == in_mpeg_order.packets);
    const std::vector<float> heard = decode_with_ffmpeg(join(in_wav_order.packets), "aac");
    CHECK(snr_db(interleave(wav), std::span(heard).subspan(size_t{2048} * channels)) > 15);
  }
}

TEST_CASE("a Bluetooth sender's bitrate changes while it runs, below its peak") {
  FdkEncoder encoder({{AACENC_TRANSMUX, TT_MP4_LATM_MCP1},
                      {AACENC_AUDIOMUXVER, 2},
                      {AACENC_HEADER_PERIOD, 1},
                      {AACENC_PEAK_BITRATE, 600 * 8 * 44100 / 1024},
                      {AACENC_BITRATE, 600 * 8 * 44100 / 1024}});
  const Pcm pcm = to_s16(music(size_t{150} * 1024, 44100, 2));
  encoder.write(pcm);
  CHECK(encoder.set(AACENC_BITRATE, 96000) == AACENC_OK);
  encoder.write(pcm);
  CHECK(bitrate_bps(std::span(encoder.packets).first(150)) == Approx(206718).epsilon(0.02));
  CHECK(bitrate_bps(std::span(encoder.packets).last(150)) == Approx(96000).epsilon(0.02));
  CHECK(largest(encoder.packets) <= 600);
  const auto has_config_of_version_1 = [](const Bytes& packet) { return packet[0] >> 6 == 1; };
  CHECK(std::ranges::all_of(encoder.packets, has_config_of_version_1));
}

TEST_CASE("a setting that needs a new encoder leaves no gap and no shift") {
  for (const UINT type : {AOT_AAC_LC, AOT_SBR}) {
    FdkEncoder encoder({{AACENC_AOT, type}});
    encoder.write(std::span(tones()).first(kSamples));
    encoder.set(AACENC_BITRATEMODE, 5);
    encoder.write(std::span(tones()).last(kSamples));
    encoder.drain();
    CHECK(encoder.get(AACENC_BITRATEMODE) == 5);
    CHECK(snr_in_ffmpeg_db(encoder) > 22);
  }
}

TEST_CASE("each VBR mode takes more bits than the one below it") {
  const Pcm pcm = to_s16(music(20000, 44100, 2));
  size_t below = 0;
  for (UINT mode = 1; mode <= 5; ++mode) {
    FdkEncoder encoder({{AACENC_BITRATEMODE, mode}});
    encoder.write(pcm);
    const size_t bytes = join(encoder.packets).size();
    CHECK(bytes > std::exchange(below, bytes));
  }
}

TEST_CASE("any bitrate is brought into range, and any packet fits 768 bytes a channel") {
  const Pcm loud = to_s16(noise(size_t{2} * 8192, 1));
  for (const UINT transport : {TT_MP4_RAW, TT_MP4_ADIF, TT_MP4_ADTS, TT_MP4_LATM_MCP1, TT_MP4_LATM_MCP0, TT_MP4_LOAS}) {
    CAPTURE(transport);
    FdkEncoder low({{AACENC_TRANSMUX, transport}, {AACENC_BITRATE, 1}, {AACENC_PEAK_BITRATE, 1}});
    FdkEncoder high({{AACENC_TRANSMUX, transport}, {AACENC_BITRATE, 10000000}});
    low.write(loud);
    high.write(loud);
    CHECK((low.get(AACENC_BITRATE) > 5000 && low.get(AACENC_BITRATE) < 20000));
    CHECK((high.get(AACENC_BITRATE) > 500000 && largest(high.packets) <= size_t{2} * 768));
  }
}

TEST_CASE("a packet that does not fit is offered again, and no sample is lost") {
  FdkEncoder roomy, cramped;
  roomy.write(tones());
  roomy.drain();
  const FdkEncoder::Call refused = cramped.call(tones().data(), 4096, 4);
  CHECK((refused.result == AACENC_ENCODE_ERROR && refused.taken == 2048));
  cramped.write(std::span(tones()).subspan(refused.taken));
  cramped.drain();
  CHECK(cramped.packets == roomy.packets);
}

TEST_CASE("the low-delay types give a packet for each frame, and come back at their stated delay") {
  const auto [parameters, frame_length, delay] = GENERATE(table<Parameters, UINT, UINT>({
      {{{AACENC_AOT, AOT_ER_AAC_LD}}, 512, 512},
      {{{AACENC_AOT, AOT_ER_AAC_ELD}, {AACENC_GRANULE_LENGTH, 480}}, 480, 240},
      {{{AACENC_AOT, AOT_ER_AAC_ELD}, {AACENC_SBR_MODE, 1}}, 512, 288},
      {{{AACENC_AOT, AOT_ER_AAC_ELD}, {AACENC_BITRATE, 48000}}, 1024, 640},
  }));
  FdkEncoder encoder(parameters);
  REQUIRE(encoder.start() == AACENC_OK);
  CHECK((encoder.info().frameLength == frame_length && encoder.info().nDelay == delay));
  encoder.write(tones());
  CHECK(encoder.packets.size() == kSamples / frame_length);
  encoder.drain();

  FdkDecoder decoder(TT_MP4_LOAS);
  decoder.play(encoder.packets);
  CHECK((IS_LOWDELAY(decoder.info().aot) && decoder.info().frameSize == static_cast<INT>(frame_length)));
  CHECK(snr_db(to_float(tones()), to_float(std::span(decoder.pcm).subspan(2 * delay))) > 20);
  CHECK(FdkEncoder({{AACENC_AOT, AOT_ER_AAC_LD}, {AACENC_TRANSMUX, TT_MP4_ADTS}}).start() == AACENC_INIT_TP_ERROR);
}

TEST_CASE("illegal values and what sone lacks get fdk-aac's error codes") {
  const FdkEncoder encoder;
  const std::pair<AACENC_PARAM, UINT> refused[] = {
      {AACENC_AOT, AOT_ER_AAC_LC}, {AACENC_AOT, AOT_USAC},    {AACENC_SAMPLERATE, 44101},
      {AACENC_CHANNELMODE, 8},     {AACENC_TRANSMUX, TT_DRM}, {AACENC_BITRATEMODE, 6},
      {AACENC_TPSUBFRAMES, 0},     {AACENC_METADATA_MODE, 1}, {AACENC_ANCILLARY_BITRATE, 8}};
  for (const auto& [id, value] : refused) CHECK(encoder.set(id, value) == AACENC_INVALID_CONFIG);
  CHECK(encoder.set(AACENC_NONE, 0) == AACENC_UNSUPPORTED_PARAMETER);
  CHECK(encoder.start() == AACENC_OK);

  CHECK(FdkEncoder({{AACENC_GRANULE_LENGTH, 512}}).start() == AACENC_INVALID_CONFIG);
  CHECK(FdkEncoder({{AACENC_AOT, AOT_PS}, {AACENC_CHANNELMODE, MODE_1}}).start() == AACENC_INIT_SBR_ERROR);
  CHECK(FdkEncoder({{AACENC_AOT, AOT_SBR}, {AACENC_SBR_RATIO, 1}}).start() == AACENC_INIT_SBR_ERROR);
  CHECK(FdkEncoder({{AACENC_TRANSMUX, TT_MP4_LOAS}, {AACENC_TPSUBFRAMES, 2}}).start() == AACENC_INIT_TP_ERROR);
}

TEST_CASE("null pointers and calls out of order are errors of the encoder") {
  HANDLE_AACENCODER bare = nullptr;
  AACENC_InfoStruct info;
  CHECK(aacEncOpen(nullptr, 0, 0) == AACENC_INVALID_HANDLE);
  CHECK(aacEncOpen(&bare, 0, 9) == AACENC_INVALID_CONFIG);
  CHECK(aacEncEncode(bare, nullptr, nullptr, nullptr, nullptr) == AACENC_INVALID_HANDLE);
  CHECK(aacEncoder_SetParam(bare, AACENC_AOT, 2) == AACENC_INVALID_HANDLE);
  CHECK(aacEncInfo(bare, &info) == AACENC_INVALID_HANDLE);
  CHECK(aacEncClose(nullptr) == AACENC_INVALID_HANDLE);

  REQUIRE(aacEncOpen(&bare, 1, 1) == AACENC_OK);
  CHECK(aacEncoder_SetParam(bare, AACENC_AOT, AOT_SBR) == AACENC_INVALID_CONFIG);
  CHECK(aacEncoder_SetParam(bare, AACENC_CHANNELMODE, MODE_2) == AACENC_INVALID_CONFIG);
  CHECK(aacEncInfo(bare, &info) == AACENC_INIT_ERROR);
  CHECK(aacEncEncode(bare, nullptr, nullptr, nullptr, nullptr) == AACENC_INVALID_CONFIG);
  CHECK((aacEncClose(&bare) == AACENC_OK && bare == nullptr));

  const FdkEncoder encoder;
  const AACENC_BufDesc empty{};
  const AACENC_InArgs offered{2, 0};
  AACENC_OutArgs done;
  CHECK(aacEncEncode(encoder.handle, &empty, &empty, &offered, &done) == AACENC_UNSUPPORTED_PARAMETER);
  CHECK(aacEncEncode(encoder.handle, nullptr, nullptr, &offered, nullptr) == AACENC_UNSUPPORTED_PARAMETER);
  CHECK(encoder.call(nullptr, 2).result == AACENC_UNSUPPORTED_PARAMETER);
}

TEST_CASE("the list of modules has SBR and low delay, and says sone") {
  LIB_INFO modules[FDK_MODULE_LAST];
  FDKinitLibInfo(modules);
  REQUIRE((aacEncGetLibInfo(modules) == AACENC_OK && aacDecoder_GetLibInfo(modules) == 0));
  CHECK((FDKlibInfo_getCapabilities(modules, FDK_SBRENC) & CAPF_SBR_PS_MPEG) != 0);
  CHECK((FDKlibInfo_getCapabilities(modules, FDK_AACDEC) & (CAPF_ER_AAC_ELD | CAPF_AAC_USAC)) == CAPF_ER_AAC_ELD);
  CHECK((FDKlibInfo_lookup(modules, FDK_AACENC) == -1 && FDKlibInfo_lookup(modules, FDK_MPSENC) > 0));
  CHECK(std::string(modules[0].versionStr).starts_with("4.0.1 (sone "));
  CHECK((aacEncGetLibInfo(nullptr) == AACENC_INVALID_HANDLE && aacDecoder_GetLibInfo(nullptr) == -1));
}

}  // namespace
}  // namespace sone::test

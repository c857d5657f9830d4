// The decoder's samples, channels and reports, and its answers to damage and bad calls.
#include <numeric>

#include "bindings/fdk/tests/handles.h"
#include "tests/support/catch.h"
#include "tests/support/signals.h"
#include "tests/support/test_data.h"

namespace sone::test {
namespace {

static_assert(sizeof(void*) != 8 || sizeof(CStreamInfo) == 128);

/// At a constant quality, where the transport does not change the blocks.
struct Coded : FdkEncoder {
  explicit Coded(const Parameters& parameters) : FdkEncoder(parameters) {
    set(AACENC_BITRATEMODE, 3);
    write(to_s16(music(12000, 44100, 2)));
    drain();
  }
};

/// A tone of its own in each channel, decoded with these parameters.
struct Speakers {
  Speakers(UINT mode, int channels, const std::map<AACDEC_PARAM, INT>& parameters) {
    for (int i = 0; i < channels; ++i) tones.push_back(sine(8192, i == 3 ? 60 : 300 + 170 * i, 44100, 0.3F));
    FdkEncoder encoder({{AACENC_CHANNELMODE, mode}, {AACENC_CHANNELORDER, 1}});
    encoder.write(to_s16(interleave(tones)));
    for (const auto& [id, value] : parameters) REQUIRE(decoder.set(id, value) == AAC_DEC_OK);
    decoder.play(encoder.packets);
  }

  /// For each output channel, the letters of the input channels that are in it; "-" for none.
  std::string heard() const {
    const int channels = decoder.info().numChannels;
    std::string letters;
    for (int output = 0; output < channels; ++output) {
      const std::vector<float> pcm = channel_of(to_float(decoder.pcm), channels, output);
      std::string sources;
      for (size_t input = 0; input < tones.size(); ++input) {
        const double shared = std::inner_product(pcm.begin() + 2048, pcm.end(), tones[input].begin(), 0.0);
        if (shared > 0.1 * energy(tones[input])) sources += static_cast<char>('a' + input);
      }
      letters += (output > 0 ? " " : "") + (sources.empty() ? "-" : sources);
    }
    return letters;
  }

  /// For each output channel, the digits of its type and of its index.
  std::string described() const {
    std::string digits;
    for (int i = 0; i < decoder.info().numChannels; ++i) {
      digits += (i > 0 ? " " : "") + std::to_string(decoder.info().pChannelType[i]) +
                std::to_string(decoder.info().pChannelIndices[i]);
    }
    return digits;
  }

  std::vector<std::vector<float>> tones;
  FdkDecoder decoder{TT_MP4_ADTS};
};

TEST_CASE("every transport decodes to FFmpeg's samples, each packet at once") {
  for (const UINT type : {AOT_MP2_AAC_LC, AOT_SBR, AOT_PS}) {
    const std::vector<float> expected = decode_with_ffmpeg(join(Coded({{AACENC_AOT, type}}).packets), "aac");
    for (const auto transport :
         {TT_MP4_RAW, TT_MP4_ADIF, TT_MP4_ADTS, TT_MP4_LATM_MCP1, TT_MP4_LATM_MCP0, TT_MP4_LOAS}) {
      CAPTURE(type, transport);
      const Coded coded({{AACENC_AOT, type}, {AACENC_TRANSMUX, transport}});
      FdkDecoder decoder(transport);
      if (transport == TT_MP4_RAW || transport == TT_MP4_LATM_MCP0)
        CHECK(decoder.configure(coded.description()) == AAC_DEC_OK);
      decoder.play({coded.packets[0]});
      CHECK(decoder.pcm.size() == size_t{2} * coded.info().frameLength);
      decoder.play({coded.packets.begin() + 1, coded.packets.end()});
      CHECK((decoder.pcm.size() == expected.size() && snr_db(expected, to_float(decoder.pcm)) > 55));
    }
  }
}

TEST_CASE("a stream that is cut anywhere, with several blocks in a frame, gives one frame at each call") {
  const Bytes stream = join(Coded({{AACENC_TPSUBFRAMES, 3}, {AACENC_PROTECTION, 1}}).packets);
  FdkDecoder plain(TT_MP4_ADTS), cut(TT_MP4_ADTS);
  plain.play(Coded({}).packets);
  for (auto next = stream.begin(); next != stream.end(); ++next) cut.play({{*next}});
  CHECK(cut.info().numTotalAccessUnits == 15);
  cut.pcm.resize(plain.pcm.size());
  CHECK(cut.pcm == plain.pcm);
}

TEST_CASE("the stream's description is known from its configuration, and the output's from its first frame") {
  const Coded coded({{AACENC_AOT, AOT_PS}, {AACENC_TRANSMUX, TT_MP4_RAW}});
  FdkDecoder decoder(TT_MP4_RAW);
  decoder.configure(coded.description());
  const CStreamInfo& info = decoder.info();
  CHECK((info.aot == AOT_AAC_LC && info.extAot == AOT_SBR && info.flags == (AC_SBR_PRESENT | AC_PS_PRESENT)));
  CHECK((info.aacSampleRate == 22050 && info.extSamplingRate == 44100 && info.channelConfig == 1));
  decoder.play(coded.packets);
  CHECK((info.sampleRate == 44100 && info.frameSize == 2048 && info.numChannels == 2 && info.aacNumChannels == 1));
  CHECK((info.outputDelay == 0 && info.numTotalBytes == std::ssize(join(coded.packets))));
}

TEST_CASE("channels come in either order, and are mixed down or added to on request") {
  const auto most = AAC_PCM_MAX_OUTPUT_CHANNELS, least = AAC_PCM_MIN_OUTPUT_CHANNELS;
  CHECK(Speakers(MODE_1_2_2_1, 6, {}).described() == "11 12 10 40 30 31");
  CHECK(Speakers(MODE_1_2_2_1, 6, {{AAC_PCM_OUTPUT_CHANNEL_MAPPING, 0}}).heard() == "c a b e f d");
  CHECK(Speakers(MODE_1_2_2_1, 6, {{most, 2}}).heard() == "ace bcf");
  CHECK(Speakers(MODE_1_2_2_1, 6, {{least, 8}}).heard() == "a b c d - - e f");
  CHECK(Speakers(MODE_6_1, 7, {}).heard() == "a b c d eg fg");
  CHECK(Speakers(MODE_7_1_BACK, 8, {}).heard() == "a b c d eg fh");
  CHECK(Speakers(MODE_7_1_BACK, 8, {{most, -1}}).described() == "11 12 10 40 30 31 20 21");
  CHECK(Speakers(MODE_7_1_FRONT_CENTER, 8, {{most, 8}, {AAC_PCM_OUTPUT_CHANNEL_MAPPING, 0}}).heard() ==
        "c g h a b e f d");
  CHECK(Speakers(MODE_7_1_TOP_FRONT, 8, {}).heard() == "ag bh c d e f");
  CHECK(Speakers(MODE_1, 1, {{most, 2}}).heard() == "a");
  CHECK(Speakers(MODE_1, 1, {{least, 2}}).heard() == "a a");
  CHECK(Speakers(MODE_2, 2, {{most, 1}}).heard() == "ab");
  CHECK(Speakers(MODE_2, 2, {{least, 6}}).described() == "10 11 00 01 02 03");
  CHECK(Speakers(MODE_2, 2, {{AAC_PCM_DUAL_CHANNEL_OUTPUT_MODE, 2}}).heard() == "b b");
}

TEST_CASE("lost and damaged frames are concealed at their length, and junk is skipped") {
  Coded coded({{AACENC_PROTECTION, 1}});
  FdkDecoder decoder(TT_MP4_ADTS);
  decoder.play({coded.packets.begin(), coded.packets.begin() + 5});
  CHECK(decoder.decode(AACDEC_CONCEAL) == AAC_DEC_OK);
  CHECK(energy(to_float(std::span(decoder.pcm).last(2048))) > 1);
  coded.packets[6][7] ^= 1;
  decoder.fill(join({coded.packets[6], Bytes(30, 'x'), coded.packets[7]}));
  CHECK(decoder.decode() == AAC_DEC_CRC_ERROR);
  CHECK(decoder.decode() == AAC_DEC_TRANSPORT_SYNC_ERROR);
  CHECK(decoder.decode() == AAC_DEC_OK);
  CHECK((decoder.pcm.size() == size_t{8} * 2048 && decoder.info().numBadAccessUnits == 1));

  const Coded bare({{AACENC_TRANSMUX, TT_MP4_RAW}});
  FdkDecoder starting_badly(TT_MP4_RAW);
  starting_badly.configure(bare.description());
  starting_badly.fill(Bytes(3, 0x21));
  CHECK(starting_badly.decode() == AAC_DEC_PARSE_ERROR);
  CHECK(starting_badly.pcm == Pcm(2048));
}

TEST_CASE("a frame that does not fit is offered again") {
  const Coded coded({});
  FdkDecoder roomy(TT_MP4_ADTS), cramped(TT_MP4_ADTS);
  roomy.play(coded.packets);
  cramped.fill(coded.packets[0]);
  CHECK(cramped.decode(0, 2047) == AAC_DEC_OUTPUT_BUFFER_TOO_SMALL);
  CHECK(aacDecoder_DecodeFrame(cramped.handle, nullptr, 2048, 0) == AAC_DEC_OUTPUT_BUFFER_TOO_SMALL);
  cramped.play({coded.packets.begin() + 1, coded.packets.end()});
  CHECK(cramped.pcm == roomy.pcm);
}

TEST_CASE("bad calls of the decoder get fdk-aac's error codes") {
  CHECK(aacDecoder_Open(TT_DRM, 1) == nullptr);
  CHECK(aacDecoder_GetStreamInfo(nullptr) == nullptr);
  CHECK(aacDecoder_DecodeFrame(nullptr, nullptr, 0, 0) == AAC_DEC_INVALID_HANDLE);
  CHECK(aacDecoder_SetParam(nullptr, AAC_QMF_LOWPOWER, 1) == AAC_DEC_INVALID_HANDLE);
  aacDecoder_Close(nullptr);

  FdkDecoder decoder(TT_MP4_RAW);
  CHECK(decoder.decode() == AAC_DEC_NOT_ENOUGH_BITS);
  CHECK(decoder.decode(AACDEC_CONCEAL) == AAC_DEC_UNSUPPORTED_CHANNELCONFIG);
  CHECK(decoder.configure({0xF9, 0x48, 0x40}) == AAC_DEC_UNSUPPORTED_FORMAT);  // xHE-AAC
  CHECK(decoder.configure({0x12}) == AAC_DEC_UNKNOWN);
  CHECK(aacDecoder_ConfigRaw(decoder.handle, nullptr, nullptr) == AAC_DEC_UNKNOWN);
  CHECK(aacDecoder_Fill(decoder.handle, nullptr, nullptr, nullptr) == AAC_DEC_UNKNOWN);
  CHECK(decoder.fill(Bytes(40000)) == AAC_DEC_UNKNOWN);
  CHECK(decoder.set(AAC_PCM_MAX_OUTPUT_CHANNELS, 3) == AAC_DEC_SET_PARAM_FAIL);
  CHECK(decoder.set(AAC_DRC_BOOST_FACTOR, 128) == AAC_DEC_SET_PARAM_FAIL);
  CHECK(aacDecoder_AncDataGet(decoder.handle, 0, nullptr, nullptr) == AAC_DEC_ANC_DATA_ERROR);

  UINT free_bytes = 0;
  decoder.fill(Bytes(100));
  CHECK((aacDecoder_GetFreeBytes(decoder.handle, &free_bytes) == AAC_DEC_OK && free_bytes == 32768 - 100));
  decoder.set(AAC_TPDEC_CLEAR_BUFFER, 1);
  CHECK(decoder.decode() == AAC_DEC_NOT_ENOUGH_BITS);
}

}  // namespace
}  // namespace sone::test

// Seeded sequences of calls in any order. Every buffer has its exact size, so that the sanitizers see any overrun.
// $SONE_FUZZ_SEQUENCES asks for more of them.
#include <cstdlib>
#include <random>

#include "bindings/fdk/tests/handles.h"
#include "tests/support/catch.h"
#include "tests/support/signals.h"

namespace sone::test {
namespace {

unsigned sequences() {
  const char* asked = std::getenv("SONE_FUZZ_SEQUENCES");
  return asked == nullptr ? 40 : std::stoul(asked);
}

class Dice {
 public:
  explicit Dice(unsigned seed) : engine_(seed) {}

  int below(size_t count) { return static_cast<int>(engine_() % count); }
  template <typename T>
  T of(const std::vector<T>& choices) {
    return choices[below(choices.size())];
  }

 private:
  std::mt19937 engine_;
};

const std::vector<UINT> kTransports = {TT_MP4_RAW,       TT_MP4_ADIF,      TT_MP4_ADTS,
                                       TT_MP4_LATM_MCP1, TT_MP4_LATM_MCP0, TT_MP4_LOAS};
const std::vector<UINT> kBitrates = {0, 1, 9000, 32000, 128000, 500000, 0x7FFFFFFF, 0xFFFFFFFE};

/// The last of these keep the stream's format, so no sample may be lost over them.
const std::vector<std::pair<AACENC_PARAM, std::vector<UINT>>> kEncoderValues = {
    {AACENC_AOT, {2, 5, 29, 129, 132, 23}},
    {AACENC_SAMPLERATE, {8000, 16000, 44100, 48000, 96000, 7}},
    {AACENC_CHANNELMODE, {1, 2, 2, 2, 3, 6, 11, 14, 33, 34, 9}},
    {AACENC_TRANSMUX, kTransports},
    {AACENC_TPSUBFRAMES, {1, 1, 2, 4, 5}},
    {AACENC_CONTROL_STATE, {AACENC_INIT_NONE, AACENC_INIT_STATES, AACENC_RESET_INBUFFER, AACENC_INIT_ALL}},
    {AACENC_SIGNALING_MODE, {0, 1, 2}},
    {AACENC_BITRATE, kBitrates},
    {AACENC_PEAK_BITRATE, kBitrates},
    {AACENC_BITRATEMODE, {0, 0, 1, 5, 6}},
    {AACENC_BANDWIDTH, {0, 1, 3000, 0xFFFFFFFF}},
    {AACENC_HEADER_PERIOD, {0, 1, 3, 255}},
    {AACENC_AUDIOMUXVER, {1, 2}},
    {AACENC_PROTECTION, {0, 1}},
    {AACENC_CHANNELORDER, {0, 1}}};
constexpr size_t kValuesThatKeepTheFormat = 8;

void set_one_of_last(size_t count, const FdkEncoder& encoder, Dice& dice) {
  const auto& [id, values] = kEncoderValues[kEncoderValues.size() - 1 - dice.below(count)];
  encoder.set(id, dice.of(values));
}

FdkEncoder::Call offer_noise(const FdkEncoder& encoder, int values, Dice& dice) {
  const Pcm pcm = to_s16(noise(std::max(values, 1), dice.below(9), dice.of<float>({0, 0.1F, 2})));
  return encoder.call(pcm.data(), values, dice.of<int>({1, 200, 8192, 8192, 8192}));
}

TEST_CASE("the encoder survives any sequence of calls, and starts whatever passes its checks") {
  for (unsigned seed = 0; seed < sequences(); ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const FdkEncoder encoder;
    for (int step = 0; step < 25; ++step) {
      if (dice.below(2) == 0) set_one_of_last(kEncoderValues.size(), encoder, dice);
      const int values = dice.of<int>({-2, -1, 0, 1, 777, 2048, 20000});
      const FdkEncoder::Call done = offer_noise(encoder, values, dice);
      REQUIRE((done.result != AACENC_INIT_AAC_ERROR && done.taken <= std::max(values, 0)));
      if (!done.packet.empty()) REQUIRE(done.packet.size() <= encoder.info().maxOutBufBytes);
    }
  }
}

TEST_CASE("whatever changes in a stream of one format, it decodes without damage and has every sample") {
  for (unsigned seed = 0; seed < sequences(); ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const auto transport = static_cast<TRANSPORT_TYPE>(dice.of(kTransports));
    FdkEncoder encoder({{AACENC_AOT, dice.of<UINT>({2, 5, 29})}, {AACENC_TRANSMUX, transport}});
    if (transport == TT_MP4_ADTS) encoder.set(AACENC_TPSUBFRAMES, 1 + dice.below(4));
    size_t taken = 0;
    for (int step = 0; step < 12; ++step) {
      if (dice.below(3) == 0) set_one_of_last(kValuesThatKeepTheFormat, encoder, dice);
      const FdkEncoder::Call done = offer_noise(encoder, dice.of<int>({500, 4096, 4096}), dice);
      taken += done.taken;
      if (!done.packet.empty()) encoder.packets.push_back(done.packet);
    }
    encoder.drain();
    FdkDecoder decoder(transport);
    REQUIRE(decoder.configure(encoder.description()) == AAC_DEC_OK);
    decoder.play(encoder.packets);
    REQUIRE(decoder.pcm.size() >= taken + size_t{2} * encoder.info().nDelay);
  }
}

Bytes damaged(Bytes bytes, Dice& dice) {
  if (dice.below(3) == 0)
    bytes[dice.below(std::min<size_t>(bytes.size(), dice.of<size_t>({4, 12, 9999})))] ^= 1 << dice.below(8);
  if (dice.below(8) == 0) bytes.resize(dice.below(bytes.size()));
  return bytes;
}

TEST_CASE("the decoder survives any sequence of calls on damaged streams") {
  const std::vector<AACDEC_PARAM> parameters = {AAC_PCM_DUAL_CHANNEL_OUTPUT_MODE,
                                                AAC_PCM_OUTPUT_CHANNEL_MAPPING,
                                                AAC_PCM_MIN_OUTPUT_CHANNELS,
                                                AAC_PCM_MAX_OUTPUT_CHANNELS,
                                                AAC_DRC_ATTENUATION_FACTOR,
                                                AAC_QMF_LOWPOWER,
                                                AAC_TPDEC_CLEAR_BUFFER};
  size_t decoded_values = 0;
  for (unsigned seed = 0; seed < sequences(); ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const UINT transport = dice.of(kTransports);
    std::vector<Bytes> packets, descriptions;
    for (const auto& [type, mode] :
         {std::pair<UINT, UINT>(2, dice.of<UINT>({1, 4, 11, 12, 34})), {dice.of<UINT>({5, 29}), 2}}) {
      FdkEncoder encoder({{AACENC_AOT, type}, {AACENC_CHANNELMODE, mode}, {AACENC_TRANSMUX, transport}});
      encoder.start();
      encoder.write(to_s16(noise(size_t{3} * encoder.info().frameLength * encoder.info().inputChannels, seed, 0.1F)));
      packets.insert(packets.end(), encoder.packets.begin(), encoder.packets.end());
      descriptions.push_back(encoder.description());
    }
    FdkDecoder decoder(static_cast<TRANSPORT_TYPE>(transport));
    for (size_t step = 0; step < 60; ++step) {
      if (dice.below(8) == 0) decoder.configure(damaged(dice.of(descriptions), dice));
      if (dice.below(4) == 0) decoder.set(dice.of(parameters), dice.of<INT>({-1, 0, 1, 2, 3, 6, 8}));
      if (dice.below(4) != 0) decoder.fill(damaged(packets[step / 2 % packets.size()], dice));
      decoder.decode(dice.below(4) == 0 ? dice.below(16) : 0, dice.of<int>({0, 1024, 2048, 16384, 16384, 16384}));
    }
    decoded_values += decoder.pcm.size();
  }
  CHECK(decoded_values > size_t{20} * 1024 * sequences());
}

}  // namespace
}  // namespace sone::test

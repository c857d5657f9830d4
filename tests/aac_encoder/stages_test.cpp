#include "codec/aac/syntax.h"
#include "encoder/aac/analysis.h"
#include "encoder/aac/element_coder.h"
#include "tests/support/catch.h"
#include "tests/support/signals.h"
#include "tests/support/streams.h"

namespace sone::test {
namespace {

constexpr int kFrames = 12;

/// Music under noise, so that bands are dropped and substituted as well as coded.
Pcm noisy_music() {
  constexpr int kSamples = (kFrames + 6) * aac::kFrameLength;
  const std::vector<float> tune = music(kSamples, 44100, 2);
  const std::vector<float> hiss = noise(tune.size(), 5, 0.02F);
  Pcm pcm(2);
  const int first = -4 * aac::kFrameLength;
  pcm.restart(first, kSamples);
  pcm.resize_to(first + kSamples);
  for (size_t i = 0; i < tune.size(); ++i) pcm.at(static_cast<int>(i % 2), first)[i / 2] = 32768 * (tune[i] + hiss[i]);
  return pcm;
}

TEST_CASE("a rejected attempt leaves no trace in an AAC element, in its own frame or a later one") {
  EncoderConfig config = quick_config(GENERATE(Codec::aac, Codec::aac_main), Container::raw);
  config.bitrate_bps = 48000;
  config.effort = GENERATE(Effort::fast, Effort::normal, Effort::best);
  const aac::StreamPlan plan = *aac::plan_stream(config, {});
  const aac::LayoutElement& element = plan.layout.elements[0];
  const Pcm pcm = noisy_music();
  const auto analyser = std::make_unique<aac::ElementAnalyser>(plan, element);
  const Loudness loudness;
  analyser->start({.pcm = &pcm, .end_frame = kFrames, .loudness = &loudness});
  analyser->analyse(-1);
  const auto trellis = std::make_unique<aac::Trellis>();
  const auto bytes_of = [&](aac::ElementCoder& coder, float log2_lambda) {
    BitWriter writer;
    write_element(writer, plan.stream.parameters(), coder.quantise(log2_lambda, *trellis));
    return Stream(writer.bytes().begin(), writer.bytes().end());
  };

  const auto direct = std::make_unique<aac::ElementCoder>(plan, element);
  const auto retrying = std::make_unique<aac::ElementCoder>(plan, element);
  direct->start();
  retrying->start();
  for (int frame = 0; frame < kFrames; ++frame) {
    analyser->analyse(frame);
    const aac::ElementSpectrum& spectrum = analyser->spectrum_under(frame, {});
    direct->decide(spectrum, plan.log2_lambda);
    retrying->decide(spectrum, plan.log2_lambda);
    const Stream wanted = bytes_of(*direct, plan.log2_lambda);
    for (const float other : {plan.log2_lambda - 3, search::kLog2LambdaOfSilence, plan.log2_lambda + 4}) {
      REQUIRE(bytes_of(*retrying, other) != wanted);
      REQUIRE(bytes_of(*retrying, plan.log2_lambda) == wanted);
    }
    direct->commit();
    retrying->commit();
  }
}

}  // namespace
}  // namespace sone::test

#include <algorithm>
#include <cmath>
#include <cstring>

#include "codec/dsp/interleave.h"
#include "codec/format.h"
#include "encoder/pipeline/live_pipeline.h"
#include "encoder/pipeline/segment_pipeline.h"
#include "tests/support/catch.h"
#include "tests/support/signals.h"
#include "tests/support/targets.h"

namespace sone::test {
namespace {

constexpr int kFrameLength = 16;
constexpr int kDelay = 21;
constexpr Framing kFraming{.history = 40, .lookahead = 9, .frames_per_segment = 8};
constexpr int kSeen = kFraming.history + kFrameLength + kFraming.lookahead;

/// Each packet is all of the last channel's PCM that its frame may look at.
class CopyingEncoder : public FormatEncoder {
 public:
  const EncoderInfo& info() const override { return info_; }
  Framing framing() const override { return kFraming; }
  std::unique_ptr<Chain> make_chain() const override { return std::make_unique<CopyingChain>(); }
  Status change_rate(const EncoderConfig& /*config*/) override { return {}; }
  int spare_frame_bits() const override { return 0; }

 private:
  struct CopyingChain : Chain {
    void start(const Segment& segment) override { pcm = segment.pcm; }
    void code_frame(int64_t frame, PacketQueue& packets) override {
      const float* seen = pcm->at(1, frame * kFrameLength - kFraming.history);
      packets.push({{reinterpret_cast<const uint8_t*>(seen), kSeen * sizeof(float)}, std::nullopt});
    }

    const Pcm* pcm = nullptr;
  };

  EncoderInfo info_{kFrameLength, kDelay, 0, {}};
};

std::vector<float> seen_by_frames(Pipeline&& pipeline, std::span<const float> stereo, size_t chunk_samples) {
  for (size_t at = 0; at < stereo.size(); at += 2 * chunk_samples) {
    pipeline.write(stereo.subspan(at, std::min(2 * chunk_samples, stereo.size() - at)));
  }
  pipeline.flush();
  std::vector<float> seen;
  while (const auto packet = pipeline.next_packet()) {
    seen.resize(seen.size() + kSeen);
    std::memcpy(&seen[seen.size() - kSeen], packet->bytes.data(), packet->bytes.size());
  }
  return seen;
}

TEST_CASE("every frame sees the PCM around it, for any length, chunk size and number of threads, and live") {
  for (int length = 0; length < 1500; length += length < 320 ? 1 : 97) {
    const std::vector<float> stereo = noise(2 * static_cast<size_t>(length), length);
    std::vector<float> wanted;
    for (int start = 0; start < length + kDelay; start += kFrameLength) {
      for (int i = start - kFraming.history; i < start + kFrameLength + kFraming.lookahead; ++i) {
        wanted.push_back(i >= 0 && i < length ? stereo[2 * i + 1] * kFullScale : 0);
      }
    }
    INFO("length " << length);
    const auto format = [] { return std::make_unique<CopyingEncoder>(); };
    REQUIRE((seen_by_frames(SegmentPipeline(format(), 2, 48000, 1), stereo, 1) == wanted));
    REQUIRE((seen_by_frames(SegmentPipeline(format(), 2, 48000, 3), stereo, 1000) == wanted));
    REQUIRE((seen_by_frames(LivePipeline(format(), 2, 100), stereo, 1) == wanted));
    REQUIRE((seen_by_frames(LivePipeline(format(), 2, 100), stereo, 1000) == wanted));
  }
}

TEST_CASE("interleaving follows its formula on every target") {
  for_each_target([] {
    constexpr size_t kLength = 37;
    for (const int channels : {1, 2, 5}) {
      const std::vector<float> pcm = noise(kLength * channels, channels);
      std::vector<float> planar(pcm.size()), back(pcm.size()), wanted;
      std::vector<float*> planes;
      for (int c = 0; c < channels; ++c) planes.push_back(&planar[c * kLength]);
      for (const float sample : pcm) wanted.push_back(3 * std::clamp(sample, -0.5F, 0.5F));

      dsp::deinterleave(pcm.data(), kLength, 0.5F, 3, planes);
      CHECK((std::vector<float>(planes.back(), planes.back() + kLength) == channel_of(wanted, channels, channels - 1)));
      dsp::interleave(planes, kLength, back.data());
      CHECK((back == wanted));
    }
  });
}

TEST_CASE("a sample that is not finite is found wherever it is") {
  for_each_target([] {
    std::vector<float> pcm(19, -3e38F);
    CHECK(dsp::all_finite(pcm));
    for (float& sample : pcm) {
      for (const float bad : {NAN, INFINITY, -INFINITY}) {
        sample = bad;
        CHECK(!dsp::all_finite(pcm));
      }
      sample = 0;
    }
  });
}

}  // namespace
}  // namespace sone::test

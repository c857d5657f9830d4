#include "encoder/aac/range_compressor.h"

#include <algorithm>
#include <cmath>

#include "codec/aac/dynamic_range.h"
#include "codec/aac/syntax.h"
#include "codec/format.h"
#include "encoder/chain/settings.h"

namespace sone::aac {
namespace {

// The compressor's curve, over the level of the loudest channel in dB below a full-scale square wave. Levels between
// the two knees are left alone, and those beyond are moved half way back.
constexpr float kUpperKneeDb = -22;
constexpr float kLowerKneeDb = -32;
constexpr float kSlope = 0.5F;
/// More would make the background noise of pauses swell.
constexpr float kMostBoostDb = 6;
/// The gain falls at once and rises by this much in 1024 samples, about 10 dB a second. Faster is heard as pumping.
constexpr float kReleaseDb = 0.25F;
/// Enough to rise from the gain of a full-scale signal to the most boost.
constexpr int kMemoryFrames = static_cast<int>((kMostBoostDb - kSlope * kUpperKneeDb) / kReleaseDb);
constexpr float kDbPerStep = 6.0206F / kDrcStepsPerOctave;

float static_gain_db(float level_db) {
  return std::min(kSlope * (std::clamp(level_db, kLowerKneeDb, kUpperKneeDb) - level_db), kMostBoostDb);
}

/// `payload` is only working memory.
FillElement gain_element(float gain_db, BitWriter& payload) {
  DynamicRangeInfo info;
  info.bands[0].gain =
      static_cast<int8_t>(std::clamp<long>(std::lround(gain_db / kDbPerStep), -kMaxDrcSteps, kMaxDrcSteps));
  payload.clear();
  payload.write(static_cast<int>(ExtensionType::dynamic_range), 4);
  write_dynamic_range_info(payload, info);
  FillElement element;
  element.payload.assign(payload.bytes());
  return element;
}

class RangeCompressor final : public Chain {
 public:
  RangeCompressor(const StreamPlan& plan, const CoreMethod& method, Extensions* extensions)
      : elements_(plan.layout.elements.size()),
        frame_length_(plan.stream.frame_length),
        release_db_(kReleaseDb * static_cast<float>(frame_length_) / kFrameLength),
        extensions_(extensions != nullptr ? *extensions : own_extensions_),
        core_(method.make_chain(plan, &extensions_)) {
    payload_.reserve(FillElement().payload.capacity());
  }

  void start(const Segment& segment) override {
    segment_ = segment;
    next_to_measure_ = std::max<int64_t>(segment.first_frame - kMemoryFrames, 0);
    gain_db_ = kMostBoostDb;
    extensions_.start(segment, elements_);
    core_->start(segment);
  }

  void code_frame(int64_t frame, PacketQueue& packets) override {
    for (; next_to_measure_ <= segment_.last_in_view(frame); ++next_to_measure_) {
      gain_db_ = std::min(gain_db_ + release_db_, static_gain_db(level_db(next_to_measure_)));
      if (segment_.contains(next_to_measure_))
        extensions_[next_to_measure_].dynamic_range = gain_element(gain_db_, payload_);
    }
    core_->code_frame(frame, packets);
  }

  void adopt_rate(int64_t frame) override { core_->adopt_rate(frame); }
  void prepare_join_point() override { core_->prepare_join_point(); }

 private:
  /// Under the frame's window.
  float level_db(int64_t frame) const {
    float loudest = 1;  // keeps the logarithm finite
    for (int channel = 0; channel < segment_.pcm->channels(); ++channel) {
      const float* samples = segment_.pcm->at(channel, (frame - 1) * frame_length_);
      float energy = 0;
#pragma omp simd reduction(+ : energy)
      for (int n = 0; n < 2 * frame_length_; ++n) energy += samples[n] * samples[n];
      loudest = std::max(loudest, energy);
    }
    return 10 * std::log10(loudest / (2 * static_cast<float>(frame_length_) * kFullScale * kFullScale));
  }

  size_t elements_;
  int frame_length_;
  float release_db_;  // in a frame
  Extensions own_extensions_;
  Extensions& extensions_;
  std::unique_ptr<Chain> core_;
  Segment segment_;
  int64_t next_to_measure_ = 0;
  float gain_db_ = 0;  // of the frame before that
  BitWriter payload_;
};

}  // namespace

int range_compressor_bits(const EncoderConfig& config) {
  constexpr int kPayloadBytes = 2;  // the type, four flags, and one gain
  return config.aac.dynamic_range_control ? fill_element_bits(kPayloadBytes) : 0;
}

Framing core_framing(const StreamPlan& plan, const CoreMethod& method) {
  Framing framing = method.framing(plan);
  if (plan.config.aac.dynamic_range_control && !runs_live(plan.config))
    framing.history = std::max(framing.history, (kMemoryFrames + 1) * plan.stream.frame_length);
  return framing;
}

std::unique_ptr<Chain> make_core_chain(const StreamPlan& plan, const CoreMethod& method, Extensions* extensions) {
  if (!plan.config.aac.dynamic_range_control) return method.make_chain(plan, extensions);
  return std::make_unique<RangeCompressor>(plan, method, extensions);
}

}  // namespace sone::aac

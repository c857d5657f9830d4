#include "encoder/aac/range_compressor.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "codec/aac/dynamic_range.h"
#include "codec/aac/syntax.h"
#include "codec/format.h"

namespace sone::aac {
namespace {

// The compressor's curve, over the level of the loudest channel in dB below a full-scale square wave. Levels between
// the two knees are left alone, and those beyond are moved half way back.
constexpr float kUpperKneeDb = -22;
constexpr float kLowerKneeDb = -32;
constexpr float kSlope = 0.5F;
/// More would make the background noise of pauses swell.
constexpr float kMostBoostDb = 6;
/// The gain falls at once and rises by this much a frame, about 10 dB a second. Faster is heard as pumping.
constexpr float kReleaseDb = 0.25F;
/// Enough to rise from the gain of a full-scale signal to the most boost.
constexpr int kMemoryFrames = static_cast<int>((kMostBoostDb - kSlope * kUpperKneeDb) / kReleaseDb);
constexpr float kDbPerStep = 6.0206F / kDrcStepsPerOctave;

float static_gain_db(float level_db) {
  return std::min(kSlope * (std::clamp(level_db, kLowerKneeDb, kUpperKneeDb) - level_db), kMostBoostDb);
}

FillElement gain_element(float gain_db) {
  DynamicRangeInfo info;
  info.bands[0].gain =
      static_cast<int8_t>(std::clamp<long>(std::lround(gain_db / kDbPerStep), -kMaxDrcSteps, kMaxDrcSteps));
  BitWriter payload;
  payload.write(static_cast<int>(ExtensionType::dynamic_range), 4);
  write_dynamic_range_info(payload, info);
  FillElement element;
  element.payload.assign(payload.bytes());
  return element;
}

class RangeCompressor final : public SegmentCoder {
 public:
  explicit RangeCompressor(const StreamPlan& plan) : layout_(plan.layout), core_(make_core_coder(plan)) {}

  void encode(const Segment& segment, PacketQueue& packets) override {
    gains_db_.clear();
    for (int frame = -kMemoryFrames; frame < segment.frames; ++frame)
      gains_db_.push_back(static_gain_db(level_db(segment, frame)));

    const size_t elements = layout_.elements.size();
    extensions_.assign(segment.frames * elements, {});
    for (int frame = 0; frame < segment.frames; ++frame) {
      float gain_db = kMostBoostDb;
      for (int age = 0; age <= kMemoryFrames; ++age) {
        gain_db = std::min(gain_db, gains_db_[kMemoryFrames + frame - age] + kReleaseDb * static_cast<float>(age));
      }
      extensions_[(frame + 1) * elements - 1] = gain_element(gain_db);
    }
    core_->encode(segment, extensions_, packets);
  }

 private:
  /// Under the frame's window.
  float level_db(const Segment& segment, int frame) const {
    float loudest = 1;  // keeps the logarithm finite
    for (const float* plane : segment.pcm) {
      const float* samples = plane + (frame - 1) * kFrameLength;
      float energy = 0;
#pragma omp simd reduction(+ : energy)
      for (int n = 0; n < 2 * kFrameLength; ++n) energy += samples[n] * samples[n];
      loudest = std::max(loudest, energy);
    }
    return 10 * std::log10(loudest / (2 * kFrameLength * kFullScale * kFullScale));
  }

  const Layout& layout_;
  std::unique_ptr<CoreCoder> core_;
  std::vector<float> gains_db_;  // by the static curve, from kMemoryFrames before the segment on
  std::vector<FillElement> extensions_;
};

}  // namespace

int range_compressor_bits() { return fill_element_bits(static_cast<int>(gain_element(0).payload.size())); }

Framing range_compressor_framing(const StreamPlan& plan) {
  Framing framing = core_framing(plan);
  framing.history = std::max(framing.history, (kMemoryFrames + 1) * kFrameLength);
  return framing;
}

std::unique_ptr<SegmentCoder> make_range_compressor(const StreamPlan& plan) {
  return std::make_unique<RangeCompressor>(plan);
}

}  // namespace sone::aac

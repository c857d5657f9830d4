// The cosines are those of a DCT-IV, taken beyond its N points: they are even about its start and odd about its end.
// So each quarter frame of the window folds onto one quarter of the DCT-IV, forwards or backwards, and with a sign.
#include "codec/dsp/low_delay_mdct.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/dsp/low_delay_mdct.cpp"
#include <hwy/foreach_target.h>

#include "codec/dsp/simd-inl.h"

#ifndef SONE_DSP_LOW_DELAY_MDCT_FOLDING
#define SONE_DSP_LOW_DELAY_MDCT_FOLDING
namespace sone::dsp::folding {

constexpr int kWindowQuarters = 15;
/// How many quarters of the window precede the start of the DCT-IV.
constexpr int kAnalysisShift = 10;
constexpr int kSynthesisShift = 1;

struct Fold {
  int target;
  bool is_backwards;
  float sign;
};

constexpr Fold fold_of(int quarter, int shift) {
  const int place = (quarter - shift + 16) % 16;
  const bool is_backwards = place % 8 >= 4;
  return {is_backwards ? 3 - place % 4 : place % 4, is_backwards, place >= 4 && place < 12 ? -1.0F : 1.0F};
}

}  // namespace sone::dsp::folding
#endif

HWY_BEFORE_NAMESPACE();
namespace sone::dsp::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

void fold_low_delay(const float* samples, const float* window, int length, float* folded) {
  std::fill_n(folded, 4 * length, 0.0F);
  for (int quarter = 0; quarter < folding::kWindowQuarters; ++quarter) {
    const folding::Fold fold = folding::fold_of(quarter, folding::kAnalysisShift);
    for (int i = 0; i < length; i += kLanes, samples += kLanes, window += kLanes) {
      float* sum = folded + fold.target * length + (fold.is_backwards ? length - kLanes - i : i);
      const Floats windowed = load(samples) * load(window);
      store(load(sum) + (fold.is_backwards ? reverse(windowed) : windowed), sum);
    }
  }
}

void unfold_low_delay(const float* folded, const float* window, int length, float* overlap, float* samples) {
  constexpr int kOverlapQuarters = folding::kWindowQuarters - 4;
  for (int quarter = 0; quarter < folding::kWindowQuarters; ++quarter) {
    const folding::Fold fold = folding::fold_of(quarter, folding::kSynthesisShift);
    float* sums = quarter < 4 ? samples + quarter * length : overlap + (quarter - 4) * length;
    for (int i = 0; i < length; i += kLanes, window += kLanes) {
      const Floats value = load(folded + fold.target * length + (fold.is_backwards ? length - kLanes - i : i));
      const Floats earlier = quarter < kOverlapQuarters ? load(overlap + quarter * length + i) : splat(0.0F);
      store(hn::MulAdd(fold.is_backwards ? reverse(value) : value, load(window), earlier), sums + i);
    }
  }
}

}  // namespace sone::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::dsp {

HWY_EXPORT(fold_low_delay);
HWY_EXPORT(unfold_low_delay);

LowDelayMdct::LowDelayMdct(std::span<const float> window)
    : lines_(4 * static_cast<int>(window.size()) / folding::kWindowQuarters), dct_(lines_, 1), folded_(lines_) {
  for (int n = 0; n < std::ssize(window); ++n) {
    const int quarter = 4 * n / lines_;
    analysis_window_.push_back(-2 * folding::fold_of(quarter, folding::kAnalysisShift).sign * window.rbegin()[n]);
    synthesis_window_.push_back(-folding::fold_of(quarter, folding::kSynthesisShift).sign * window[n] /
                                static_cast<float>(lines_));
  }
}

void LowDelayMdct::forward(const float* samples, float* spectrum) {
  HWY_DYNAMIC_DISPATCH(fold_low_delay)(samples, analysis_window_.data(), lines_ / 4, folded_.data());
  dct_.transform(folded_.data(), spectrum);
}

void LowDelayMdct::inverse(const float* spectrum, float* overlap, float* samples) {
  dct_.transform(spectrum, folded_.data());
  HWY_DYNAMIC_DISPATCH(unfold_low_delay)(folded_.data(), synthesis_window_.data(), lines_ / 4, overlap, samples);
}

}  // namespace sone::dsp
#endif

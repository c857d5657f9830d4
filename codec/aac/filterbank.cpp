#include "codec/aac/filterbank.h"

#include <algorithm>

#include "codec/aac/tables.h"
#include "codec/dsp/window.h"

namespace sone::aac {
namespace {

// ISO/IEC 13818-7, 15.3.2
constexpr double kLongKbdAlpha = 4;
constexpr double kShortKbdAlpha = 6;
// ISO/IEC 13818-7, C.3.2
constexpr double kForwardScale = 2;

/// A short slope in the middle of a frame, between zeros and ones.
dsp::AlignedVector<float> centred(const dsp::AlignedVector<float>& slope, int length) {
  dsp::AlignedVector<float> whole((length - slope.size()) / 2, 0.0F);
  whole.insert(whole.end(), slope.begin(), slope.end());
  whole.resize(length, 1.0F);
  return whole;
}

}  // namespace

Filterbank::Slopes Filterbank::second_shape(int length, ObjectType type) {
  if (is_low_delay(type)) return {centred(dsp::sine_slope(length / kLowOverlapsPerFrame), length), {}, {}};
  return {dsp::kbd_slope(length, kLongKbdAlpha), dsp::kbd_slope(length / kShortWindows, kShortKbdAlpha), {}};
}

Filterbank::Filterbank(int frame_length, ObjectType type)
    : length_(frame_length),
      short_length_(frame_length / kShortWindows),
      flat_length_((length_ - short_length_) / 2),
      slopes_{{{dsp::sine_slope(length_), dsp::sine_slope(short_length_), {}}, second_shape(length_, type)}},
      forward_long_(length_, kForwardScale),
      forward_short_(short_length_, kForwardScale),
      inverse_long_(length_, 1.0 / length_),
      inverse_short_(short_length_, 1.0 / short_length_),
      block_(2 * static_cast<size_t>(length_)),
      sum_(2 * static_cast<size_t>(length_)) {
  for (Slopes& slopes : slopes_) slopes.transition = centred(slopes.short_window, length_);
  if (type == ObjectType::eld) low_delay_.emplace(eld_window(length_));
}

template <typename Visit>
void Filterbank::for_each_block(Window window, Visit visit) {
  const Slopes& before = slopes_[static_cast<int>(window.previous_shape)];
  const Slopes& now = slopes_[static_cast<int>(window.shape)];
  if (window.sequence != WindowSequence::eight_short) {
    const auto& left = window.sequence == WindowSequence::long_stop ? before.transition : before.long_window;
    const auto& right = window.sequence == WindowSequence::long_start ? now.transition : now.long_window;
    return visit(Block{forward_long_, inverse_long_, {left.data(), right.data()}, 0, 0, length_});
  }
  for (int line = 0; line < length_; line += short_length_) {
    const dsp::WindowSlopes slopes{(line == 0 ? before : now).short_window.data(), now.short_window.data()};
    visit(Block{forward_short_, inverse_short_, slopes, flat_length_ + line, line, short_length_});
  }
}

void Filterbank::forward(const float* samples, Window window, float* spectrum) {
  if (low_delay_)
    return low_delay_->forward(samples + 2 * length_ - dsp::LowDelayMdct::window_length(length_), spectrum);
  for_each_block(window, [=](const Block& block) {
    block.forward.forward(samples + block.first_sample, block.slopes, spectrum + block.first_line);
  });
}

void Filterbank::forward(const float* samples, Window window, const float* gain, float* spectrum) {
  for_each_block(window, [&](const Block& block) {
    for (int n = 0; n < 2 * block.lines; ++n)
      block_[n] = samples[block.first_sample + n] * gain[2 * block.first_line + n];
    block.forward.forward(block_.data(), block.slopes, spectrum + block.first_line);
  });
}

void Filterbank::inverse(const float* spectrum, Window window, float* overlap, float* samples) {
  if (low_delay_) return low_delay_->inverse(spectrum, overlap, samples);
  if (window.sequence == WindowSequence::eight_short) return inverse(spectrum, window, nullptr, overlap, samples);
  for_each_block(window, [=](const Block& block) { block.inverse.inverse(spectrum, block.slopes, overlap, samples); });
}

void Filterbank::inverse(const float* spectrum, Window window, const float* gain, float* overlap, float* samples) {
  std::fill(std::copy_n(overlap, length_, sum_.begin()), sum_.end(), 0.0F);
  for_each_block(window, [&](const Block& block) {
    float* alone = block_.data();
    std::fill_n(alone + block.lines, block.lines, 0.0F);
    block.inverse.inverse(spectrum + block.first_line, block.slopes, alone + block.lines, alone);
    if (gain != nullptr) {
      for (int n = 0; n < 2 * block.lines; ++n) alone[n] *= gain[2 * block.first_line + n];
    }
    float* sum = &sum_[block.first_sample];
    for (int n = 0; n < 2 * block.lines; ++n) sum[n] += alone[n];
  });
  std::copy_n(sum_.begin(), length_, samples);
  std::copy_n(sum_.begin() + length_, length_, overlap);
}

}  // namespace sone::aac

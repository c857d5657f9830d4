#include "encoder/aac/window_profiles.h"

#include <algorithm>
#include <vector>

#include "codec/aac/tables.h"
#include "encoder/search/window_profile.h"

namespace sone::aac {
namespace {

/// AAC-ELD's synthesis window starts half a frame after an ordinary one. Its faint tail lies beyond the mask.
psycho::NoiseProfile eld_profile(const psycho::MaskingModel& model, int length) {
  std::vector<float> window(2 * static_cast<size_t>(length));
  std::copy_n(eld_window(length).begin(), 3 * length / 2, window.begin() + length / 2);
  return psycho::noise_profile(model, window);
}

}  // namespace

WindowProfiles::WindowProfiles(const psycho::MaskingModel& model, const StreamParameters& parameters)
    : has_low_overlap_(parameters.object_type == ObjectType::ld),
      folding_{model.slots_per_frame(), 3 * model.slots_per_frame() / 2} {
  const int length = parameters.frame_length;
  if (parameters.object_type == ObjectType::eld) {
    folding_.mirror_slot = 3 * model.slots_per_frame() / 4;
    long_profiles_[0] = eld_profile(model, length);
    return;
  }

  // A short slope lies in the middle of the frame that it shares (ISO/IEC 13818-7, 15.3.2).
  const int short_length = length / (has_low_overlap_ ? kLowOverlapsPerFrame : kShortWindows);
  const auto slope = [=](int start, bool is_short) {
    return is_short ? search::SlopePlace{start + (length - short_length) / 2, short_length}
                    : search::SlopePlace{start, length};
  };
  for (int index = 0; index < std::ssize(long_profiles_); ++index)
    long_profiles_[index] =
        search::window_profile(model, length, slope(0, index >= 2), slope(length, index % 2 == 1), 1);
  for (int index = 0; index < kShortWindows && !has_low_overlap_; ++index) {
    short_profiles_[index] = search::window_profile(model, length, slope(index * short_length, true),
                                                    slope((index + 1) * short_length, true), 1.0F / kShortWindows);
  }
}

int WindowProfiles::index_of(Window window) const {
  if (has_low_overlap_) return 2 * static_cast<int>(window.previous_shape) + static_cast<int>(window.shape);
  return window.sequence == WindowSequence::long_stop ? 2 : window.sequence == WindowSequence::long_start ? 1 : 0;
}

}  // namespace sone::aac

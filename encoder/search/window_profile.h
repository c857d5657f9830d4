// How the windows of Layer III and AAC lie in the time slots of a mask.
#pragma once

#include "psycho/masking.h"

namespace sone::search {

/// Where a window rises or falls, in samples from the start of its frame's two frame lengths.
struct SlopePlace {
  int start;
  int length;
};

/// psycho::noise_profile() of a window with sine slopes and a flat top between them.
psycho::NoiseProfile window_profile(const psycho::MaskingModel& model, int frame_length, SlopePlace rise,
                                    SlopePlace fall, float share);

/// Whether the temporal weight of the lowest `zones` falls by a mean factor above `gate`, somewhere in the frame's
/// middle half, or in as long a stretch `slots_later`.
bool has_attack(const psycho::Mask& mask, int slots_per_frame, int zones, float gate, int slots_later = 0);

}  // namespace sone::search

// Designs temporal noise shaping filters, and tells where they put the noise (ISO/IEC 13818-7, C.5).
#pragma once

#include <optional>

#include "encoder/aac/spectrum.h"
#include "psycho/masking.h"

namespace sone::aac {

/// An upward filter that predicts a long window's lines, in both channels, from band `first_sfb` up to `end_sfb`.
/// Nothing if the lines are not predictable, which is when the frame's level is even. The caller sets its length.
std::optional<TnsFilter> design_tns_filter(const ElementSpectrum& spectrum, int first_sfb, int end_sfb,
                                           const Tuning& tuning);

/// How a long window folds the time slots of its mask onto one frame's worth: the transform's time aliasing.
struct TimeFolding {
  int slots_per_frame;
  int mirror_slot;  ///< The border about which the transform's cosines are even.
};

/// The profile of noise that a long window with the profile `plain` has after the decoder's filter.
psycho::NoiseProfile shaped_profile(const psycho::NoiseProfile& plain, TimeFolding folding, const TnsFilter& filter,
                                    const Tuning& tuning);

/// The size of a long window's tns_data with this one filter.
int tns_bits(const TnsFilter& filter);

}  // namespace sone::aac

// Temporal noise shaping, in both directions (ISO/IEC 13818-7, clause 14 and C.5).
#pragma once

#include "codec/aac/frame.h"

namespace sone::aac {

/// The reflection coefficient that a transmitted coefficient stands for (ISO/IEC 13818-7, 14.3).
float tns_reflection(int coef, int coef_res_bits);
/// The transmitted coefficient nearest to a reflection coefficient.
int quantise_tns_reflection(float reflection, int coef_res_bits);

/// The encoder's all-zero filters, in place on a frame's spectrum. What they cover depends on `info.max_sfb`.
void tns_analysis(const TnsData& tns, const IcsInfo& info, const Bands& bands, float* spectrum);
/// The decoder's all-pole filters, which undo tns_analysis().
void tns_synthesis(const TnsData& tns, const IcsInfo& info, const Bands& bands, float* spectrum);

}  // namespace sone::aac

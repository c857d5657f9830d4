// Quantises a channel once its steps are chosen (ISO/IEC 11172-3, C.1.5.4.4.1; ISO/IEC 13818-7, C.7.4).
//
// A line x becomes the magnitude floor(|x|^(3/4) * gain + rounding_offset), at most kMaxQuantised. A band's gain is one
// of companded_gains(), or 0 to silence it. All functions here read and write up to kLinePadding elements past the end.
#pragma once

#include <cstdint>
#include <span>

#include "encoder/search/step_trials.h"

namespace sone::search {

/// For the bands between each two edges.
void quantise_lines(const float* lines, std::span<const int> edges, const BandValues& gains, float rounding_offset,
                    int32_t* magnitudes);
/// The same from |x|^(3/4), which gives the magnitudes that try_steps() priced.
void quantise_companded(const float* companded, std::span<const int> edges, const BandValues& gains,
                        float rounding_offset, int32_t* magnitudes);

/// The most lines that find_doubtful_lines() takes.
inline constexpr int kDoubtfulLinesAtOnce = 64;

/// Bit i is set if companded[i] * gain is below `limit`, and further than `doubt` from magnitudes[i].
uint64_t find_doubtful_lines(const float* companded, const int32_t* magnitudes, int count, float gain, float doubt,
                             float limit);

/// Gives the magnitudes the signs of the lines.
void copy_signs(const int32_t* magnitudes, const float* lines, int count, int16_t* values);

}  // namespace sone::search

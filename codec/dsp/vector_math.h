// Element-wise arithmetic on arrays of any length. Inputs and outputs may be the same array, but may not overlap
// otherwise.
#pragma once

namespace sone::dsp {

/// to = gain * from
void scale(const float* from, float gain, int count, float* to);
/// to += gain * from
void add_scaled(const float* from, float gain, int count, float* to);
/// (a, b) = (a + b, a - b)
void sum_and_difference(float* a, float* b, int count);
/// The sum of a * b.
float dot_product(const float* a, const float* b, int count);
/// Whether every magnitude is below `limit`, which is not so for a NaN.
bool all_below(const float* values, int count, float limit);

}  // namespace sone::dsp

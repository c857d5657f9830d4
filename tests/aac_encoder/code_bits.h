// The bits of quantised values in AAC's codebooks, counted one codeword at a time (ISO/IEC 13818-7, clause 9).
#pragma once

#include <cstdint>
#include <span>

namespace sone::test {

/// With signs and escape sequences; infinite if the codebook cannot code the values.
double spectrum_bits(int codebook, std::span<const int32_t> values);
/// The mean of that over all signs.
double mean_spectrum_bits(int codebook, std::span<const int32_t> magnitudes);
double escape_bits(std::span<const int32_t> values);
double scalefactor_bits(int delta);

}  // namespace sone::test

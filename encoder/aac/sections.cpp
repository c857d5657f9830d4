// Divides a quantised channel into sections (ISO/IEC 13818-7, 8.3.2) by a Viterbi search whose states are the
// codebooks.
#include <algorithm>

#include "encoder/aac/channel_coding.h"
#include "encoder/aac/code_lengths.h"
#include "encoder/aac/section_kernels.h"

namespace sone::aac {
namespace {

using search::lower;

constexpr int kStates = kSectionCodebooks.size();
using BandCosts = std::array<SectionCosts, search::kMaxBands>;

/// In an order that compilers turn into vector instructions.
float least_of(const SectionCosts& costs) {
  std::array<float, kStates / 3> thirds;
#pragma omp simd
  for (int i = 0; i < kStates / 3; ++i)
    thirds[i] = lower(lower(costs[i], costs[i + kStates / 3]), costs[i + 2 * kStates / 3]);
  return lower(lower(thirds[0], thirds[1]), lower(thirds[2], thirds[3]));
}

/// Chooses the codebooks of the bands from `first` to before `end`, and returns their bits. `costs` come as each band's
/// own bits, and become those by which the best path into each state is behind the best of all.
float section_run(int first, int end, float section_bits, BandCosts& costs, ChannelCoding& coding) {
  SectionCosts refund{};  // a band in the zero codebook sends no scalefactor
  refund[kZeroCodebookColumn] = code_lengths().delta_bits(0);
  SectionCosts entry;  // of each state: to stay in it, or to start a section after the best state
  entry.fill(section_bits);
  float bits = 0;
  for (int band = first; band < end; ++band) {
    SectionCosts& behind = costs[band];
#pragma omp simd
    for (int state = 0; state < kStates; ++state) behind[state] = behind[state] - refund[state] + entry[state];
    const float least = least_of(behind);
    bits += least;
#pragma omp simd
    for (int state = 0; state < kStates; ++state) entry[state] = lower(behind[state] -= least, section_bits);
  }
  for (int band = end - 1, state = 0; band >= first; --band) {
    const SectionCosts& behind = costs[band];
    if (band == end - 1 || behind[state] > section_bits)
      state = static_cast<int>(std::ranges::find(behind, 0.0F) - behind.begin());
    coding.bands[band].codebook = kSectionCodebooks[state];
  }
  return bits;
}

}  // namespace

float choose_sections(const BandLayout& layout, ChannelCoding& coding) {
  alignas(16) BandCosts costs;
  count_band_bits(layout, coding, costs.data());
  // A section ends with its window group, and at any band of noise or intensity.
  float bits = 0;
  for (int group_start = 0; group_start < layout.count(); group_start += layout.info.max_sfb) {
    const int group_end = group_start + layout.info.max_sfb;
    for (int first = group_start, end = first; first < group_end; first = ++end) {
      while (end < group_end && coding.bands[end].codebook <= kEscapeCodebook) ++end;
      if (end > first) bits += section_run(first, end, layout.section_bits(), costs, coding);
    }
  }
  return bits;
}

}  // namespace sone::aac

// The vector work of trellis.h, with one of a band's trial scalefactors in each lane.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <span>

#include "encoder/aac/code_lengths.h"

namespace sone::aac {

inline constexpr int kCodebookCount = 16;
/// By codebook and trial.
using CodebookCosts = std::array<search::TrialValues, kCodebookCount>;
/// A bit for each codebook.
using CodebookSet = uint32_t;

/// Always inlined, so that `visit` may be compiled for any processor.
template <class Visit>
[[gnu::always_inline]] inline void for_each_codebook(CodebookSet set, Visit visit) {
  for (; set != 0; set &= set - 1) visit(std::countr_zero(set));
}

/// Counts each trial's bits in the spectrum codebooks, escape sequences included. Where a codebook cannot code a trial
/// it gets at least LengthRow::kImpossible. Returns the codebooks that were counted; the others can code no trial.
CodebookSet count_trial_bits(const search::TrialMagnitudes& magnitudes, int lines, const search::BandTrials& trials,
                             CodebookCosts& bits);

/// One band's states in the Viterbi search. A state is a codebook and a trial.
struct alignas(32) TrellisColumn {
  /// What each state costs in this band alone. accumulate_paths() makes it the cost of the best path that ends there,
  /// less that of the best path to the band before, so that single bits still count in a float.
  CodebookCosts costs;
  search::TrialValues least;  ///< Of the paths, over the codebooks.
  CodebookSet possible;       ///< Those that have `costs`.
  CodebookSet live;           ///< Those whose section may be worth continuing: less than a section's bits behind.
  int first_scalefactor;      ///< That of trial 0.
  bool starts_group;          ///< So no section continues into it.
};

/// The forward pass of the search: updates `costs`, and sets `least` and `live`. A path pays for each difference of
/// scalefactors, which must all be within the code's range, and `section_bits` for each section.
void accumulate_paths(std::span<TrellisColumn> columns, float section_bits);

/// Element j - i is the bits of going from trial i of one band to trial j of the next.
inline const float* transition_bits(const CodeLengths& lengths, const TrellisColumn& from, const TrellisColumn& to) {
  return &lengths.scalefactor_deltas[kMaxScalefactorDelta + to.first_scalefactor - from.first_scalefactor];
}

}  // namespace sone::aac

// Finds one channel's scalefactors, codebooks and quantised values by least cost (see encoder/search/band_cost.h).
//
// Each band is quantised with eight scalefactors around the expected best, and its bits are counted in every codebook.
// A Viterbi search then runs along the bands. Its state is the pair of scalefactor and codebook, so it pays the true
// price of each scalefactor difference and each new section. Dropping a band, substituting noise and intensity stereo
// are codebooks like the others, which carry the scalefactor through.
#pragma once

#include <array>
#include <cstdint>

#include "encoder/aac/channel_coding.h"

namespace sone::aac {

/// The search's working memory.
struct Trellis {
  static constexpr int kCodebooks = 16;

  struct alignas(32) Stage {
    std::array<search::TrialValues, kCodebooks> costs;  ///< Of the best path that ends here, for the `live` codebooks.
    search::TrialValues least;                          ///< Over the codebooks.
    search::BandTrials trials;
    uint32_t live;          ///< A bit for each codebook that may be on the best path.
    int first_scalefactor;  ///< That of trial 0.
    bool is_hopeless;       ///< Not worth quantising.
    int noise_energy;
    int codebook;  ///< The path's choice.
    int trial;
  };

  search::LineForms forms;
  search::BandOutlook outlook;
  alignas(32) search::TrialMagnitudes trial_magnitudes;

  std::array<Stage, search::kMaxBands> stages;
};

struct SearchSettings {
  const Tuning& tuning;
  float log2_lambda;
  bool round_by_cost;
};

void trellis_search(const ChannelTarget& target, const BandLayout& layout, const SearchSettings& settings,
                    Trellis& trellis, ChannelCoding& coding);

}  // namespace sone::aac

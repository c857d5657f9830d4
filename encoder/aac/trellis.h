// Finds one channel's scalefactors, codebooks and quantised values by least cost (see encoder/search/band_cost.h).
//
// Each band is quantised with eight scalefactors around the expected best, and its bits are counted in every codebook.
// A Viterbi search then runs along the bands. Its state is the pair of scalefactor and codebook, so it pays the true
// price of each scalefactor difference and each new section. Dropping a band, substituting noise and intensity stereo
// are codebooks like the others, which carry the scalefactor through. The work is fixed by the number of lines
// and bands.
#pragma once

#include <array>

#include "encoder/aac/channel_coding.h"
#include "encoder/aac/trellis_kernels.h"

namespace sone::aac {

/// The search's working memory.
struct Trellis {
  struct Band {
    search::BandTrials trials;
    bool is_tried;  ///< False if it is intensity stereo, or too faint to be worth quantising.
    int noise_energy;
    int codebook;  ///< The best path's choice, like the next.
    int trial;
  };

  search::LineForms forms;
  search::BandEstimates estimates;
  alignas(32) search::TrialMagnitudes trial_magnitudes;
  std::array<TrellisColumn, search::kMaxBands> columns;
  std::array<Band, search::kMaxBands> bands;
};

void trellis_search(const ChannelTarget& target, const BandLayout& layout, float log2_lambda, const Tuning& tuning,
                    Trellis& trellis, ChannelCoding& coding);

}  // namespace sone::aac

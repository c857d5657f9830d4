// Codes one channel of one granule by least cost (see encoder/search/band_cost.h).
//
// Each piece, which is a scalefactor band or a part of one (see Pieces), is quantised with eight steps around the
// expected best, and its bits are counted in every Huffman table. That gives its cost as a function of the step, from
// which scalefactors.h chooses the side information. A first choice lets each piece have its best table; it shows where
// the regions will lie, and the next is made with their tables. Last, single lines are rounded by cost. The fastest
// effort does without trials, and trusts the expected step.
#pragma once

#include "encoder/mpa/layer3/piece_kernels.h"
#include "encoder/mpa/layer3/regions.h"
#include "encoder/mpa/layer3/scalefactors.h"
#include "encoder/mpa/layer3/target.h"

namespace sone::mpa::layer3 {

/// The search's working memory.
struct SearchMemory {
  search::LineForms forms;
  search::BandEstimates estimates;
  alignas(32) search::TrialMagnitudes trial_magnitudes;
  alignas(32) Magnitudes magnitudes;
  std::array<PieceState, kMaxPieces> pieces;
  StepCosts step_costs;
};

/// `shareable` is null, or in a frame's second granule the first one's scalefactors, which scfsi lets it take over.
void search_channel(const StreamPlan& plan, const ChannelTarget& target, float log2_lambda,
                    const Scalefactors* shareable, SearchMemory& memory, CodedChannel& coded);

}  // namespace sone::mpa::layer3

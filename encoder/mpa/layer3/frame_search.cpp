#include "encoder/mpa/layer3/frame_search.h"

#include <algorithm>
#include <cmath>

namespace sone::mpa::layer3 {

/// Takes a higher lambda if part2_3_length would be more than `most_bits`.
float FrameSearch::code_granule(const ChannelTarget& target, const Sharing& sharing, int most_bits,
                                CodedChannel& coded) {
  for (float log2_lambda = log2_lambda_, step = 0.125F;; log2_lambda += step, step *= 1.5F) {
    const float cost = search_channel(plan_, target, log2_lambda, sharing, memory_, coded);
    if (coded.info.part2_3_length <= most_bits) return cost;
  }
}

float FrameSearch::code_with_sharing(int ch, const Sharing& first, Granules& coded) {
  const float cost = code_granule(targets_[ch][0], first, kMaxPart23Bits, coded[0]);
  return cost + code_granule(targets_[ch][1], {.shareable = &coded[0].data.scalefac}, kMaxPart23Bits, coded[1]);
}

/// The second granule takes the first one's scalefactors where that pays. The best effort then chooses those anew with
/// both granules in mind: in all scfsi_bands, and again in those that the second granule then took.
float FrameSearch::code_channel(int ch) {
  const auto is_short = [](const ChannelTarget& target) { return target.block_type == BlockType::short_windows; };
  Granules& coded = coded_[ch];
  if (plan_.header.is_lsf() || is_short(targets_[ch][0]) || is_short(targets_[ch][1])) {
    float cost = 0;
    for (int gr = 0; gr < plan_.header.granules(); ++gr)
      cost += code_granule(targets_[ch][gr], {}, kMaxPart23Bits, coded[gr]);
    return cost;
  }
  float least = code_with_sharing(ch, {}, coded);
  if (plan_.config.effort != Effort::best || coded[1].info.part2_3_length == 0) return least;

  second_costs_ = memory_.step_costs;
  Sharing sharing{nullptr, &second_costs_, {true, true, true, true}, expected_gain_change(ch)};
  for (int round = 0; round < 2; ++round) {
    const float cost = code_with_sharing(ch, sharing, rival_);
    if (cost < least) coded = rival_;
    least = std::min(cost, least);
    sharing.wanted = rival_[1].scfsi;
  }
  return least;
}

/// By how much the second granule's steps came out higher than the first one's, in the mean over the coded lines.
int FrameSearch::expected_gain_change(int ch) const {
  const auto& [first, second] = coded_[ch];
  const BandLayout& layout = targets_[ch][0].pieces->layout;
  const int coded_lines =
      2 * std::min(first.info.big_values + 2 * first.data.count1, second.info.big_values + 2 * second.data.count1);
  float total = 0;
  int band = 0;
  for (; band < layout.scalefactor_count() && layout.bands[band].start <= coded_lines; ++band) {
    total += static_cast<float>(step_of(second.info, layout.bands[band], second.data.scalefac[band]) -
                                step_of(first.info, layout.bands[band], first.data.scalefac[band]));
  }
  return static_cast<int>(std::lround(total / static_cast<float>(band)));
}

float FrameSearch::code(const FrameSpectra& granules, const StereoMode& mode, float log2_lambda, Layer3Frame& frame) {
  constexpr int kMostPositionBits = 105;
  log2_lambda_ = log2_lambda;
  frame.header = plan_.header;
  frame.header.mode_extension = mode.mode_extension();
  float cost = 0;
  for (int gr = 0; gr < std::ssize(granules); ++gr) {
    for (int ch = 0; ch < plan_.header.channels(); ++ch)
      pricing_.fill_target(*granules[gr], signal_of(mode.mid_side, ch), targets_[ch][gr]);
    if (!mode.intensity_bound) continue;
    // The right channel goes first, since intensity stereo starts where its lines end.
    Intensity::silence(*mode.intensity_bound, targets_[kRight][gr]);
    cost += code_granule(targets_[kRight][gr], {}, kMaxPart23Bits - kMostPositionBits, coded_[kRight][gr]);
    intensity_.apply(frame.header, *granules[gr], coded_[kRight][gr], targets_[kLeft][gr]);
  }
  for (int ch = 0; ch < plan_.header.channels(); ++ch) {
    if (ch == kLeft || !mode.intensity_bound) cost += code_channel(ch);
    for (int gr = 0; gr < std::ssize(granules); ++gr) coded_[ch][gr].put_into(frame, gr, ch);
  }
  return cost;
}

}  // namespace sone::mpa::layer3

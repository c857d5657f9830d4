#include "encoder/mpa/layer3/frame_search.h"

#include <algorithm>

#include "encoder/mpa/layer3/envelope_rounding.h"

namespace sone::mpa::layer3 {

FrameSearch::FrameSearch(const StreamPlan& plan) : plan_(plan), pricing_(plan), intensity_(plan) {
  if (plan.config.effort == Effort::best) rounder_ = std::make_unique<search::EnvelopeRounder>(plan.tuning);
}

/// Takes a higher lambda if part2_3_length would be more than `most_bits`.
void FrameSearch::code_granule(int ch, int gr, const Scalefactors* shareable, int most_bits) {
  for (float log2_lambda = log2_lambda_, step = 0.125F;; log2_lambda += step, step *= 1.5F) {
    search_channel(plan_, targets_[ch][gr], log2_lambda, shareable, memory_, coded_[ch][gr]);
    if (coded_[ch][gr].info.part2_3_length <= most_bits) return;
  }
}

/// The second granule takes the first one's scalefactors where that pays, if neither has short blocks.
void FrameSearch::code_channel(int ch) {
  code_granule(ch, 0, nullptr, kMaxPart23Bits);
  if (plan_.header.granules() == 1) return;
  const auto is_short = [](const ChannelTarget& target) { return target.block_type == BlockType::short_windows; };
  const bool may_share = std::ranges::none_of(targets_[ch], is_short);
  code_granule(ch, 1, may_share ? &coded_[ch][0].data.scalefac : nullptr, kMaxPart23Bits);
}

void FrameSearch::code(const FrameSpectra& granules, const StereoMode& mode, float log2_lambda, Layer3Frame& frame) {
  constexpr int kMostPositionBits = 105;
  log2_lambda_ = log2_lambda;
  frame.header = plan_.header;
  frame.header.mode_extension = mode.mode_extension();
  for (int gr = 0; gr < std::ssize(granules); ++gr) {
    for (int ch = 0; ch < plan_.header.channels(); ++ch)
      pricing_.fill_target(*granules[gr], signal_of(mode.mid_side, ch), targets_[ch][gr]);
    if (!mode.intensity_bound) continue;
    // The right channel goes first, since intensity stereo starts where its lines end.
    Intensity::silence(*mode.intensity_bound, targets_[kRight][gr]);
    code_granule(kRight, gr, nullptr, kMaxPart23Bits - kMostPositionBits);
    intensity_.apply(frame.header, *granules[gr], coded_[kRight][gr], targets_[kLeft][gr]);
  }
  for (int ch = 0; ch < plan_.header.channels(); ++ch) {
    if (ch == kLeft || !mode.intensity_bound) code_channel(ch);
  }
  for (int gr = 0; gr < std::ssize(granules); ++gr) {
    if (rounder_ && !mode.intensity_bound) {
      round_envelopes(frame.header, *granules[gr], {&targets_[0][gr], &targets_[1][gr]}, log2_lambda, *rounder_,
                      {&coded_[0][gr], &coded_[1][gr]});
    }
    for (int ch = 0; ch < plan_.header.channels(); ++ch) coded_[ch][gr].put_into(frame, gr, ch);
  }
}

}  // namespace sone::mpa::layer3

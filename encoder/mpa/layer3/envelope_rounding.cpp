#include "encoder/mpa/layer3/envelope_rounding.h"

#include <algorithm>
#include <numbers>

#include "encoder/mpa/layer3/regions.h"
#include "encoder/mpa/layer3/scalefactors.h"

namespace sone::mpa::layer3 {
namespace {

class PairBits final : public search::LineBits {
 public:
  float more_bits(int signal, int /*band*/, int line, int magnitude) const override {
    return channels[signal].more_bits(line, magnitude);
  }

  FixedList<RegionCodes, 2> channels;
};

/// 0 for a piece of zeros, whose step need not suit it.
float gain_of(const CodedChannel& coded, const Pieces& pieces, int piece) {
  const auto* lines = coded.data.is.data();
  if (std::all_of(lines + pieces.edges[piece], lines + pieces.edges[piece + 1], [](int is) { return is == 0; }))
    return 0;
  const int band = pieces[piece].band;
  return search::companded_gains()[step_of(coded.info, pieces.layout.bands[band], coded.data.scalefac[band])];
}

/// Leaves the channel as it is if it would grow too long.
void adopt(const Magnitudes& magnitudes, const ChannelTarget& target, CodedChannel& coded) {
  GranuleInfo info = coded.info;
  const HuffmanCode code = choose_regions(magnitudes, target.pieces->layout, RegionSplit::best, info);
  info.part2_3_length = coded.part2_bits + code.bits;
  if (info.part2_3_length > kMaxPart23Bits) return;
  coded.info = info;
  coded.data.count1 = code.count1;
  apply_signs(magnitudes, target.lines.data(), coded.data);
}

}  // namespace

void round_envelopes(const Header& header, const GranuleSpectrum& spectrum, const GranuleTargets& targets,
                     float log2_lambda, search::EnvelopeRounder& rounder, const CodedGranule& coded) {
  const Pieces& pieces = *spectrum.pieces;
  search::RoundingBlock block;
  block.channels = header.channels();
  block.line_hz = pieces.windows > 1 ? 0 : static_cast<float>(header.sample_rate_hz()) / (2 * kGranuleLines);
  alignas(32) std::array<Magnitudes, 2> magnitudes{};
  PairBits bits;
  for (int ch = 0; ch < block.channels; ++ch) {
    std::ranges::transform(coded[ch]->data.is, magnitudes[ch].begin(), [](int is) { return std::abs(is); });
    block.channel_lines[ch] = spectrum.lines[ch].data();
    block.signal_lines[ch] = targets[ch]->lines.data();
    block.magnitudes[ch] = magnitudes[ch].data();
    bits.channels.push_back({magnitudes[ch], pieces.layout, coded[ch]->info, coded[ch]->data.count1});
  }

  for (int piece = 0; piece < pieces.count(); ++piece) {
    constexpr float kHalf = std::numbers::sqrt2_v<float> / 2;
    search::RoundingBand band{pieces.edges[piece], pieces.edges[piece + 1], piece, pieces.hole_price[piece]};
    for (int ch = 0; ch < block.channels; ++ch) {
      band.weight[ch] = spectrum.weights[ch][piece];
      band.gain[ch] = gain_of(*coded[ch], pieces, piece);
    }
    if (header.ms_stereo()) band.mix = {{{kHalf, kHalf}, {kHalf, -kHalf}}};
    block.bands.push_back(band);
  }
  rounder.round(block, log2_lambda, bits);
  for (int ch = 0; ch < block.channels; ++ch) {
    if (coded[ch]->info.part2_3_length > 0) adopt(magnitudes[ch], *targets[ch], *coded[ch]);
  }
}

}  // namespace sone::mpa::layer3

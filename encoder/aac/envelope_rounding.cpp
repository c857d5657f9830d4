#include "encoder/aac/envelope_rounding.h"

#include <algorithm>
#include <bit>

#include "codec/aac/dequantise.h"
#include "encoder/aac/code_lengths.h"
#include "encoder/search/rounding.h"

namespace sone::aac {
namespace {

class CodebookBits final : public search::LineBits {
 public:
  explicit CodebookBits(const std::array<ChannelCoding, 2>& codings) : codings_(codings) {}

  float more_bits(int signal, int band, int line, int magnitude) const override {
    constexpr int kLargestWithoutEscape = 15;
    const int codebook = codings_[signal].bands[band].codebook;
    const int32_t* magnitudes = codings_[signal].magnitudes.data();
    if (std::max(magnitude, magnitudes[line]) > kLargestWithoutEscape) {
      const bool keeps_length = std::bit_width<unsigned>(magnitude) == std::bit_width<unsigned>(magnitudes[line]);
      return keeps_length ? 0 : search::LengthRow::kImpossible;
    }
    return codebook >= kFirstPairCodebook
               ? search::more_tuple_bits<2>(magnitudes, line, magnitude, lengths_.pairs.data(),
                                            codebook - kFirstPairCodebook)
               : search::more_tuple_bits<4>(magnitudes, line, magnitude, lengths_.quads.data(),
                                            codebook - kFirstQuadCodebook);
  }

 private:
  const std::array<ChannelCoding, 2>& codings_;
  const CodeLengths& lengths_ = code_lengths();
};

/// 0 for a band of zeros, whose scalefactor is not its own.
float gain_of(const ChannelCoding& coding, const BandLayout& layout, int band) {
  const int32_t* magnitudes = coding.magnitudes.data();
  const bool has_lines = std::any_of(magnitudes + layout.edges[band], magnitudes + layout.edges[band + 1],
                                     [](int32_t magnitude) { return magnitude != 0; });
  return has_lines ? search::companded_gains()[coding.bands[band].value - kScalefactorOffset] : 0;
}

}  // namespace

void round_envelopes(const ElementSpectrum& spectrum, const std::array<ChannelTarget, 2>& targets,
                     const PerBand<bool>& ms_used, float line_hz, float log2_lambda, search::EnvelopeRounder& rounder,
                     std::array<ChannelCoding, 2>& codings) {
  const BandLayout& layout = spectrum.layout;
  search::RoundingBlock block;
  block.channels = spectrum.channels;
  block.line_hz = layout.info.is_short() ? 0 : line_hz;
  block.channel_lines = {spectrum.lines[kLeft].data(), spectrum.lines[kRight].data()};
  block.signal_lines = {targets[0].lines.data(), targets[1].lines.data()};
  block.magnitudes = {codings[0].magnitudes.data(), codings[1].magnitudes.data()};

  for (int group = 0, band = 0; group < layout.info.num_window_groups(); ++group) {
    const int windows = layout.info.window_group_length[group];
    for (int sfb = 0; sfb < layout.info.max_sfb; ++sfb, ++band) {
      search::RoundingBand window{
          .end_line = layout.edges[band], .index = band, .hole_price = targets[0].terms.hole_price[band]};
      for (int channel = 0; channel < spectrum.channels; ++channel) {
        window.gain[channel] = gain_of(codings[channel], layout, band);
        if (codings[channel].bands[band].codebook != kNoiseCodebook)
          window.weight[channel] = spectrum.weights[channel][band] / static_cast<float>(windows);
      }
      const bool is_marked = spectrum.channels == 2 && ms_used[band_index(group, sfb)];
      if (spectrum.channels == 2 && is_intensity(codings[kRight].bands[band].codebook)) {
        const float level = quarter_power_of_two(-codings[kRight].bands[band].value);
        window.mix[kRight] = {is_marked ? -level : level, 0};
      } else if (is_marked) {
        window.mix = {{{1, 1}, {1, -1}}};
      }
      for (int i = 0; i < windows; ++i) {
        window.first_line = window.end_line;
        window.end_line += layout.width(band) / windows;
        block.bands.push_back(window);
      }
    }
  }
  rounder.round(block, log2_lambda, CodebookBits(codings));
}

}  // namespace sone::aac

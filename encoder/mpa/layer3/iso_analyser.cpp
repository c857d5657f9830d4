// The standard's models give each band an allowed distortion. Model 2 also switches blocks (C.1.5.3.2); model 1 has no
// rule for that, and keeps to long ones.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "codec/format.h"
#include "encoder/mpa/layer3/analyser.h"
#include "encoder/mpa/layer3/filterbank.h"
#include "encoder/mpa/layer3/pricing.h"
#include "psycho/iso/block_model2.h"
#include "psycho/iso/model1.h"

namespace sone::mpa::layer3 {
namespace {

using psycho::iso::BlockModel2;
using psycho::iso::BlockRatios;
using psycho::iso::Model1;

/// The granules around a segment whose wish for short blocks counts.
constexpr int kMargin = 1;
static_assert(Analyser::kHistory >=
              kMargin * kGranuleLines + Filterbank::kCentreLagSamples + BlockModel2::reach_back(kGranuleLines));
static_assert(Analyser::kLookahead >= kMargin * kGranuleLines + BlockModel2::reach_ahead(kGranuleLines));

std::vector<int> window_edges(const Pieces& pieces) {
  std::vector<int> edges = {0};
  for (int band = 0; band < pieces.layout.count; band += pieces.windows)
    edges.push_back(edges.back() + pieces.layout.bands[band].width);
  return edges;
}

class IsoAnalyser final : public Analyser {
 public:
  explicit IsoAnalyser(const StreamPlan& plan)
      : plan_(plan),
        filterbank_(plan),
        pricing_(plan),
        model1_(3, plan.header.sample_rate_hz(), plan.config.bitrate_bps / plan.header.channels()),
        model2_(BlockModel2::Standard::layer3, plan.header.sample_rate_hz(),
                window_edges(filterbank_.pieces(BlockType::normal)),
                window_edges(filterbank_.pieces(BlockType::short_windows))) {}

  std::span<const GranuleSpectrum> analyse(const Segment& segment) override {
    const int granules = segment.frames * plan_.header.granules();
    const bool is_model2 = plan_.config.psy_model == PsyModel::iso2;
    const auto centre = [&](int channel, int granule) {
      return segment.pcm[channel] + granule * kGranuleLines - Filterbank::kCentreLagSamples;
    };
    filterbank_.split(segment, 0, granules);
    for (int channel = 0; is_model2 && channel < plan_.header.channels(); ++channel) {
      ratios_[channel].resize(granules + 2 * kMargin);
      model2_.analyse(centre(channel, -kMargin), ratios_[channel]);
    }
    spectra_.resize(granules);
    for (int granule = 0; granule < granules; ++granule) {
      GranuleSpectrum& spectrum = spectra_[granule];
      spectrum.block_type = is_model2 && plan_.config.tools.block_switching ? block_type(granule) : BlockType::normal;
      spectrum.pieces = &filterbank_.pieces(spectrum.block_type);
      for (int channel = 0; channel < plan_.header.channels(); ++channel) {
        filterbank_.transform(granule, channel, spectrum.block_type, spectrum.lines[channel]);
        if (is_model2) {
          weigh_by_model2(ratios_[channel][granule + kMargin], channel, spectrum);
        } else {
          weigh_by_model1(centre(channel, granule), channel, spectrum);
        }
      }
      pricing_.estimate(spectrum);
    }
    return spectra_;
  }

 private:
  bool wants_short(int granule) const {
    return std::ranges::any_of(std::span(ratios_).first(plan_.header.channels()), [&](const auto& ratios) {
      return ratios[granule + kMargin].long_pe > BlockModel2::kLayer3SwitchPe;
    });
  }

  /// Figure C.7
  BlockType block_type(int granule) const {
    const bool before = wants_short(granule - 1);
    const bool after = wants_short(granule + 1);
    if (wants_short(granule) || (before && after)) return BlockType::short_windows;
    return after ? BlockType::start : before ? BlockType::stop : BlockType::normal;
  }

  /// xmin = ratio * en / bw (C.1.5.4.1)
  void weigh_by_model2(const BlockRatios& ratios, int channel, GranuleSpectrum& spectrum) const {
    const Pieces& pieces = *spectrum.pieces;
    for (int piece = 0; piece < pieces.count(); ++piece) {
      const Band& band = pieces.layout.bands[pieces[piece].band];
      const float* lines = &spectrum.lines[channel][band.start];
      const float ratio =
          band.window == Band::kLong ? ratios.long_ratio[band.sfb] : ratios.short_ratio[band.window][band.sfb];
      const float xmin =
          ratio * std::inner_product(lines, lines + band.width, lines, 0.0F) / static_cast<float>(band.width);
      spectrum.weights[channel][piece] = pricing_.weight_for(xmin, pieces.lines[piece]);
    }
    spectrum.perceptual_entropy[channel] = ratios.long_pe;
  }

  /// A band's noise may be as loud as the lowest masking threshold in it (D.1, step 8).
  void weigh_by_model1(const float* centre, int channel, GranuleSpectrum& spectrum) {
    constexpr int kFftLines = 512;
    model1_.analyse(centre);
    const Pieces& pieces = *spectrum.pieces;
    const std::span<const Model1::Line> lines = model1_.lines();
    for (int piece = 0; piece < pieces.count(); ++piece) {
      const Band& band = pieces.layout.bands[pieces[piece].band];
      auto line = std::ranges::lower_bound(lines.first(lines.size() - 1), band.start * kFftLines / kGranuleLines, {},
                                           &Model1::Line::k);
      float least_db = line->threshold_db;
      for (; line != lines.end() && line->k * kGranuleLines < band.end() * kFftLines; ++line)
        least_db = std::min(least_db, line->threshold_db);
      // The squares of a sine's lines sum to the square of its amplitude.
      const float noise = kFullScale * kFullScale * std::pow(10.0F, (least_db - Model1::kFullScaleDb) / 10);
      spectrum.weights[channel][piece] =
          pricing_.weight_for(noise / static_cast<float>(band.width), pieces.lines[piece]);
    }
  }

  const StreamPlan& plan_;
  Filterbank filterbank_;
  Pricing pricing_;
  Model1 model1_;
  BlockModel2 model2_;
  std::array<std::vector<BlockRatios>, 2> ratios_;  // with kMargin more granules at each end
  std::vector<GranuleSpectrum> spectra_;
};

}  // namespace

std::unique_ptr<Analyser> make_iso_analyser(const StreamPlan& plan) { return std::make_unique<IsoAnalyser>(plan); }

}  // namespace sone::mpa::layer3

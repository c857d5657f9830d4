// The standard's models give each band an allowed distortion. Model 2 also switches blocks (ISO/IEC 11172-3,
// C.1.5.3.2); model 1 has no rule for that, and keeps to long ones.
#include <algorithm>
#include <cmath>
#include <deque>
#include <numeric>
#include <vector>

#include "codec/format.h"
#include "encoder/mpa/layer3/analyser.h"
#include "psycho/iso/block_model2.h"
#include "psycho/iso/model1.h"

namespace sone::mpa::layer3 {
namespace {

using psycho::iso::BlockModel2;
using psycho::iso::BlockRatios;
using psycho::iso::Model1;

static_assert(Analyser::kHistory >=
              2 * kGranuleLines + Filterbank::kCentreLagSamples + BlockModel2::reach_back(kGranuleLines));
static_assert(BlockModel2::reach_ahead(kGranuleLines) <= kGranuleLines);

std::vector<int> window_edges(const Pieces& pieces) {
  std::vector<int> edges = {0};
  for (int band = 0; band < pieces.layout.count; band += pieces.windows)
    edges.push_back(edges.back() + pieces.layout.bands[band].width);
  return edges;
}

class IsoAnalyser final : public Analyser {
 public:
  /// Taking every attack as it comes makes the window search the state diagram of ISO/IEC 11172-3, Figure C.7.
  explicit IsoAnalyser(const StreamPlan& plan)
      : Analyser(plan, {.decides_by_cost = false}),
        model1_(3, plan.header.sample_rate_hz(), plan.config.bitrate_bps / plan.header.channels()) {
    for (int channel = 0; plan.config.psy_model == PsyModel::iso2 && channel < plan.header.channels(); ++channel) {
      models2_.emplace_back(BlockModel2::Standard::layer3, plan.header.sample_rate_hz(),
                            window_edges(filterbank_.pieces(BlockType::normal)),
                            window_edges(filterbank_.pieces(BlockType::short_windows)));
    }
  }

 private:
  void start_model(int64_t first, size_t count) override {
    first_in_view_ = first;
    ratios_.restart(first, count);
  }

  void run_model(int64_t first_granule) override {
    for (int64_t granule = first_granule; granule < first_granule + plan_.header.granules(); ++granule) {
      bool wants_short = false;
      for (int channel = 0; channel < std::ssize(models2_); ++channel) {
        BlockRatios& ratios = ratios_[granule][channel];
        if (granule == first_in_view_) {
          models2_[channel].analyse(centre(granule, channel), {&ratios, 1});
        } else {
          models2_[channel].analyse_next(centre(granule, channel), ratios);
        }
        wants_short = wants_short || ratios.long_pe > BlockModel2::kLayer3SwitchPe;
      }
      enter(granule, wants_short && plan_.config.tools.block_switching);
    }
  }

  void weigh(int64_t granule, int channel, GranuleSpectrum& spectrum) override {
    if (models2_.empty()) return weigh_by_model1(centre(granule, channel), channel, spectrum);
    weigh_by_model2(ratios_[granule][channel], channel, spectrum);
  }

  /// xmin = ratio * en / bw (ISO/IEC 11172-3, C.1.5.4.1)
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

  /// A band's noise may be as loud as the lowest masking threshold in it (ISO/IEC 11172-3, D.1, step 8).
  void weigh_by_model1(const float* samples, int channel, GranuleSpectrum& spectrum) {
    constexpr int kFftLines = 512;
    model1_.analyse(samples);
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

  Model1 model1_;
  std::deque<BlockModel2> models2_;  // by channel; none with model 1
  int64_t first_in_view_ = 0;
  Ring<std::array<BlockRatios, 2>> ratios_;
};

}  // namespace

std::unique_ptr<Analyser> make_iso_analyser(const StreamPlan& plan) { return std::make_unique<IsoAnalyser>(plan); }

}  // namespace sone::mpa::layer3

// Two granules overlap with either a long or a short slope, and a granule's two slopes make its block type. Near an
// attack all types are transformed and priced, and a Viterbi search finds the cheapest series of slopes.
#include <algorithm>
#include <limits>
#include <vector>

#include "encoder/mpa/layer3/analyser.h"
#include "encoder/mpa/layer3/filterbank.h"
#include "encoder/mpa/layer3/pricing.h"
#include "encoder/search/block_switching.h"

namespace sone::mpa::layer3 {
namespace {

/// The granules around a segment that are looked at.
constexpr int kMargin = 2;
static_assert(Analyser::kHistory >= kMargin * kGranuleLines + Filterbank::kCentreLagSamples +
                                        psycho::MaskingModel::reach_back(kGranuleLines));
static_assert(Analyser::kLookahead >= kMargin * kGranuleLines + psycho::MaskingModel::reach_ahead(kGranuleLines));

/// The fastest effort follows the level in coarser time slots, and tries other block types at stronger attacks only.
constexpr int kSlotsPerGranule = 6;
constexpr int kFastSlotsPerGranule = 4;
constexpr float kFastGateFactor = 2;

constexpr int kShortLines = kGranuleLines / 3;
constexpr float kNever = std::numeric_limits<float>::infinity();

psycho::BandWeigher make_weigher(const psycho::MaskingModel& model, const Pieces& pieces) {
  const int lines = kGranuleLines / pieces.windows;
  return {model, pieces.cuts, lines, 2.0 / lines};
}

class MaskingAnalyser final : public Analyser {
 public:
  explicit MaskingAnalyser(const StreamPlan& plan);

  std::span<const GranuleSpectrum> analyse(const Segment& segment) override;

 private:
  enum Slope : uint8_t { kLongSlope, kShortSlope };
  using SlopeCosts = std::array<float, 2>;

  static BlockType block_type(int rise, int fall);
  void find_masks(const float* first_centre, std::span<psycho::Mask> masks);
  bool has_attack(int granule) const;
  /// The granule's stored spectrum, which is made anew unless it has this type.
  const GranuleSpectrum& settle(int granule, BlockType type);
  void weigh(int granule, int channel, GranuleSpectrum& spectrum) const;
  float cost_of(int granule, int rise, int fall);
  /// Whether a granule may begin with a short slope.
  bool may_shorten(int granule) const { return attacks_[granule + kMargin - 1] || attacks_[granule + kMargin]; }
  Slope slope_at_seam(int granule);
  void choose_slopes(int granules);

  const psycho::Mask& mask(int granule, int channel) const { return masks_[channel][granule + kMargin]; }

  const StreamPlan& plan_;
  Filterbank filterbank_;
  psycho::MaskingModel model_;
  psycho::BandWeigher long_weigher_;
  psycho::BandWeigher short_weigher_;
  int zones_;                                          // that the bandwidth reaches
  std::array<psycho::NoiseProfile, 4> long_profiles_;  // by BlockType
  std::array<psycho::NoiseProfile, 3> short_profiles_;
  Pricing pricing_;

  std::array<std::vector<psycho::Mask>, 2> masks_;  // these three with kMargin more granules at each end
  std::vector<bool> attacks_;
  std::vector<GranuleSpectrum> spectra_;
  std::vector<std::array<Slope, 2>> best_rise_;  // for each granule and falling slope
};

MaskingAnalyser::MaskingAnalyser(const StreamPlan& plan)
    : plan_(plan),
      filterbank_(plan),
      model_(plan.header.sample_rate_hz(), kGranuleLines,
             plan.config.effort == Effort::fast ? kFastSlotsPerGranule : kSlotsPerGranule, plan.tuning),
      long_weigher_(make_weigher(model_, filterbank_.pieces(BlockType::normal))),
      short_weigher_(make_weigher(model_, filterbank_.pieces(BlockType::short_windows))),
      zones_(1 + model_.zone_of(1.99 * plan.bandwidth_hz / plan.header.sample_rate_hz())),
      pricing_(plan) {
  // The windows of 2.4.3.4.10.3, in samples of PCM.
  const auto short_slope = [](int index) { return search::WindowSlope{(1 + index) * kShortLines, kShortLines}; };
  const search::WindowSlope rise{0, kGranuleLines};
  const search::WindowSlope fall{kGranuleLines, kGranuleLines};
  const auto profile = [&](BlockType type) -> auto& { return long_profiles_[static_cast<int>(type)]; };
  profile(BlockType::normal) = search::window_profile(model_, kGranuleLines, rise, fall, 1);
  profile(BlockType::start) = search::window_profile(model_, kGranuleLines, rise, short_slope(3), 1);
  profile(BlockType::stop) = search::window_profile(model_, kGranuleLines, short_slope(0), fall, 1);
  for (int window = 0; window < 3; ++window)
    short_profiles_[window] =
        search::window_profile(model_, kGranuleLines, short_slope(window), short_slope(window + 1), 1.0F / 3);
}

BlockType MaskingAnalyser::block_type(int rise, int fall) {
  constexpr BlockType kTypes[2][2] = {{BlockType::normal, BlockType::start},
                                      {BlockType::stop, BlockType::short_windows}};
  return kTypes[rise][fall];
}

/// At the fastest effort, two granules of a steady sound share the spectral factor. All segments pair them alike.
void MaskingAnalyser::find_masks(const float* first_centre, std::span<psycho::Mask> masks) {
  if (plan_.config.effort != Effort::fast) return model_.analyse(first_centre, masks);
  model_.analyse_envelopes(first_centre, masks);
  const auto is_steady = [&](const psycho::Mask& own) {
    return !search::has_attack(own, model_.slots_per_frame(), zones_, plan_.tuning.mp3_transient_gate);
  };
  for (size_t i = 0; i < masks.size(); i += 2) {
    const float* centre = first_centre + i * kGranuleLines;
    if (i + 1 == masks.size()) {
      model_.analyse_spectrum(centre, masks[i]);
    } else if (is_steady(masks[i]) && is_steady(masks[i + 1])) {
      model_.analyse_spectrum(centre + kGranuleLines / 2, masks[i]);
      masks[i + 1].weight = masks[i].weight;
    } else {
      model_.analyse_spectrum(centre, masks[i]);
      model_.analyse_spectrum(centre + kGranuleLines, masks[i + 1]);
    }
  }
}

bool MaskingAnalyser::has_attack(int granule) const {
  const float gate = plan_.tuning.mp3_transient_gate * (plan_.config.effort == Effort::fast ? kFastGateFactor : 1);
  for (int channel = 0; channel < plan_.header.channels(); ++channel) {
    if (search::has_attack(mask(granule, channel), model_.slots_per_frame(), zones_, gate)) return true;
  }
  return false;
}

void MaskingAnalyser::weigh(int granule, int channel, GranuleSpectrum& spectrum) const {
  const psycho::Mask& own = mask(granule, channel);
  float* weights = spectrum.weights[channel].data();
  if (spectrum.block_type != BlockType::short_windows) {
    long_weigher_.weigh(own, weights);
    return long_weigher_.expose(
        weights, psycho::exposure_of(own, long_profiles_[static_cast<int>(spectrum.block_type)]), weights);
  }
  PieceValues spectral;
  std::array<PieceValues, 3> by_window;
  short_weigher_.weigh(own, spectral.data());
  for (int window = 0; window < 3; ++window)
    short_weigher_.expose(spectral.data(), psycho::exposure_of(own, short_profiles_[window]), by_window[window].data());
  for (const Pieces::Piece& piece : spectrum.pieces->pieces) *weights++ = by_window[piece.window][piece.cut];
}

const GranuleSpectrum& MaskingAnalyser::settle(int granule, BlockType type) {
  GranuleSpectrum& spectrum = spectra_[granule + kMargin];
  if (spectrum.pieces != nullptr && spectrum.block_type == type) return spectrum;
  spectrum.pieces = &filterbank_.pieces(type);
  spectrum.block_type = type;
  for (int channel = 0; channel < plan_.header.channels(); ++channel) {
    filterbank_.transform(granule, channel, type, spectrum.lines[channel]);
    weigh(granule, channel, spectrum);
  }
  pricing_.estimate(spectrum);
  return spectrum;
}

float MaskingAnalyser::cost_of(int granule, int rise, int fall) {
  if ((rise == kShortSlope && !may_shorten(granule)) || (fall == kShortSlope && !may_shorten(granule + 1)))
    return kNever;
  const Tuning& tuning = plan_.tuning;
  const float surcharges[] = {0, tuning.mp3_transition_surcharge, tuning.mp3_short_surcharge};
  const GranuleSpectrum& spectrum = settle(granule, block_type(rise, fall));
  return std::min(spectrum.left_right_cost, spectrum.mid_side_cost) * (1 + surcharges[rise + fall]);
}

/// Looks at the two granules beside it alone, so that the segments on both sides agree.
MaskingAnalyser::Slope MaskingAnalyser::slope_at_seam(int granule) {
  if (!may_shorten(granule)) return kLongSlope;
  const auto cost_with = [&](Slope slope) {
    return std::min(cost_of(granule - 1, kShortSlope, slope), cost_of(granule - 1, kLongSlope, slope)) +
           std::min(cost_of(granule, slope, kShortSlope), cost_of(granule, slope, kLongSlope));
  };
  return cost_with(kShortSlope) < cost_with(kLongSlope) ? kShortSlope : kLongSlope;
}

void MaskingAnalyser::choose_slopes(int granules) {
  Slope slope = slope_at_seam(granules);
  SlopeCosts totals = {kNever, kNever};
  totals[slope_at_seam(0)] = 0;
  best_rise_.resize(granules);
  for (int granule = 0; granule < granules; ++granule) {
    SlopeCosts next;
    for (const Slope fall : {kShortSlope, kLongSlope}) {  // the likeliest type last, so that its spectrum stays
      const float from_short = totals[kShortSlope] + cost_of(granule, kShortSlope, fall);
      const float from_long = totals[kLongSlope] + cost_of(granule, kLongSlope, fall);
      best_rise_[granule][fall] = from_short < from_long ? kShortSlope : kLongSlope;
      next[fall] = std::min(from_short, from_long);
    }
    totals = {0, next[kShortSlope] - next[kLongSlope]};
  }
  for (int granule = granules - 1; granule >= 0; --granule) {
    const Slope rise = best_rise_[granule][slope];
    settle(granule, block_type(rise, slope));
    slope = rise;
  }
}

std::span<const GranuleSpectrum> MaskingAnalyser::analyse(const Segment& segment) {
  const int granules = segment.frames * plan_.header.granules();
  const size_t span = granules + 2 * kMargin;
  filterbank_.split(segment, -1, granules + 1);
  for (int channel = 0; channel < plan_.header.channels(); ++channel) {
    masks_[channel].resize(span);
    find_masks(segment.pcm[channel] - kMargin * kGranuleLines - Filterbank::kCentreLagSamples, masks_[channel]);
  }
  attacks_.resize(span);
  spectra_.resize(span);
  for (int granule = -kMargin; granule < granules + kMargin; ++granule) {
    attacks_[granule + kMargin] = plan_.config.tools.block_switching && has_attack(granule);
    spectra_[granule + kMargin].pieces = nullptr;
  }
  choose_slopes(granules);
  return std::span(spectra_).subspan(kMargin, granules);
}

}  // namespace

std::unique_ptr<Analyser> make_masking_analyser(const StreamPlan& plan) {
  return std::make_unique<MaskingAnalyser>(plan);
}

}  // namespace sone::mpa::layer3

#include "encoder/mpa/layer3/analyser.h"
#include "encoder/search/window_profile.h"

namespace sone::mpa::layer3 {
namespace {

static_assert(Analyser::kHistory >=
              2 * kGranuleLines + Filterbank::kCentreLagSamples + psycho::MaskingModel::reach_back(kGranuleLines));
static_assert(psycho::MaskingModel::reach_ahead(kGranuleLines) <= kGranuleLines);

/// The fastest effort follows the level in coarser time slots, and tries other block types at stronger attacks only.
constexpr int kSlotsPerGranule = 6;
constexpr int kFastSlotsPerGranule = 4;
constexpr float kFastGateFactor = 1.5F;

constexpr int kShortLines = kGranuleLines / 3;

psycho::BandWeigher make_weigher(const psycho::MaskingModel& model, const Pieces& pieces) {
  const int lines = kGranuleLines / pieces.windows;
  return {model, pieces.cuts, lines, 2.0 / lines};
}

class MaskingAnalyser final : public Analyser {
 public:
  explicit MaskingAnalyser(const StreamPlan& plan);

 private:
  void start_model(int64_t first, size_t count) override;
  void run_model(int64_t first_granule) override;
  void weigh(int64_t granule, int channel, GranuleSpectrum& spectrum) override;

  bool is_fast() const { return plan_.config.effort == Effort::fast; }
  void find_masks(int64_t first_granule, int channel);
  bool passes_gate(int64_t granule, int channel, float gate) const {
    return search::has_attack(masks_[granule][channel], model_.slots_per_frame(), zones_, gate);
  }

  psycho::MaskingModel model_;
  psycho::BandWeigher long_weigher_;
  psycho::BandWeigher short_weigher_;
  int zones_;                                          // that the bandwidth reaches
  std::array<psycho::NoiseProfile, 4> long_profiles_;  // by BlockType
  std::array<psycho::NoiseProfile, 3> short_profiles_;

  std::array<psycho::SlotMemory, 2> slots_;
  Ring<std::array<psycho::Mask, 2>> masks_;
};

MaskingAnalyser::MaskingAnalyser(const StreamPlan& plan)
    : Analyser(plan, {true, plan.tuning.mp3_transition_surcharge, plan.tuning.mp3_short_surcharge}),
      model_(plan.header.sample_rate_hz(), kGranuleLines, is_fast() ? kFastSlotsPerGranule : kSlotsPerGranule,
             plan.tuning),
      long_weigher_(make_weigher(model_, filterbank_.pieces(BlockType::normal))),
      short_weigher_(make_weigher(model_, filterbank_.pieces(BlockType::short_windows))),
      zones_(model_.zones_below(2.0 * plan.bandwidth_hz / plan.header.sample_rate_hz())) {
  // The windows of ISO/IEC 11172-3, 2.4.3.4.10.3, in samples of PCM.
  const auto short_slope = [](int index) { return search::SlopePlace{(1 + index) * kShortLines, kShortLines}; };
  const search::SlopePlace rise{0, kGranuleLines};
  const search::SlopePlace fall{kGranuleLines, kGranuleLines};
  const auto profile = [&](BlockType type) -> auto& { return long_profiles_[static_cast<int>(type)]; };
  profile(BlockType::normal) = search::window_profile(model_, kGranuleLines, rise, fall, 1);
  profile(BlockType::start) = search::window_profile(model_, kGranuleLines, rise, short_slope(3), 1);
  profile(BlockType::stop) = search::window_profile(model_, kGranuleLines, short_slope(0), fall, 1);
  for (int window = 0; window < 3; ++window)
    short_profiles_[window] =
        search::window_profile(model_, kGranuleLines, short_slope(window), short_slope(window + 1), 1.0F / 3);
}

void MaskingAnalyser::start_model(int64_t first, size_t count) {
  slots_ = {};
  masks_.restart(first, count);
}

void MaskingAnalyser::run_model(int64_t first_granule) {
  const int channels = plan_.header.channels();
  model_.set_loudness(loudness(first_granule));
  for (int channel = 0; channel < channels; ++channel) find_masks(first_granule, channel);
  const float gate = plan_.tuning.mp3_transient_gate * (is_fast() ? kFastGateFactor : 1);
  for (int64_t granule = first_granule; granule < first_granule + plan_.header.granules(); ++granule) {
    const bool with_attack = passes_gate(granule, 0, gate) || (channels == 2 && passes_gate(granule, 1, gate));
    enter(granule, with_attack && plan_.config.tools.block_switching);
  }
}

/// At the fastest effort, the two granules of a steady frame share the spectral factor.
void MaskingAnalyser::find_masks(int64_t first_granule, int channel) {
  const int64_t end = first_granule + plan_.header.granules();
  bool shares = is_fast() && plan_.header.granules() == 2;
  for (int64_t granule = first_granule; granule < end; ++granule) {
    model_.analyse_envelope(centre(granule, channel), granule, slots_[channel], masks_[granule][channel]);
    shares = shares && !passes_gate(granule, channel, plan_.tuning.mp3_transient_gate);
  }
  if (shares) {
    model_.analyse_spectrum(centre(first_granule, channel) + kGranuleLines / 2, masks_[first_granule][channel]);
    masks_[first_granule + 1][channel].weight = masks_[first_granule][channel].weight;
    return;
  }
  for (int64_t granule = first_granule; granule < end; ++granule)
    model_.analyse_spectrum(centre(granule, channel), masks_[granule][channel]);
}

void MaskingAnalyser::weigh(int64_t granule, int channel, GranuleSpectrum& spectrum) {
  const psycho::Mask& own = masks_[granule][channel];
  float* weights = spectrum.weights[channel].data();
  if (spectrum.block_type != BlockType::short_windows) {
    long_weigher_.weigh(own, weights);
    return long_weigher_.apply_temporal_weights(
        weights, psycho::temporal_weight_of(own, long_profiles_[static_cast<int>(spectrum.block_type)]), weights);
  }
  PieceValues spectral;
  std::array<PieceValues, 3> by_window;
  short_weigher_.weigh(own, spectral.data());
  for (int window = 0; window < 3; ++window)
    short_weigher_.apply_temporal_weights(spectral.data(), psycho::temporal_weight_of(own, short_profiles_[window]),
                                          by_window[window].data());
  for (const Pieces::Piece& piece : spectrum.pieces->pieces) *weights++ = by_window[piece.window][piece.cut];
}

}  // namespace

std::unique_ptr<Analyser> make_masking_analyser(const StreamPlan& plan) {
  return std::make_unique<MaskingAnalyser>(plan);
}

}  // namespace sone::mpa::layer3

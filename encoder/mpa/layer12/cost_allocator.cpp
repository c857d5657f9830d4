// Estimates pick the intensity bound and each subband's likely allocation. Around those, the samples are really
// quantised with several allocations and scalefactors, and the frame takes the mix with the least true distortion.
#include "encoder/mpa/layer12/cost_allocator.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "encoder/mpa/layer12/intensity.h"
#include "encoder/mpa/layer12/knapsack.h"
#include "encoder/mpa/layer12/quantiser.h"
#include "encoder/mpa/layer12/subband_weights.h"

namespace sone::mpa::layer12 {
namespace {

/// By Effort.
constexpr Trials kTrials[] = {{0, 1, 0, 1}, {1, 1, -1, 1}, {2, 3, -2, 4}};

CostRule cost_rule(const StreamPlan& plan) {
  CostRule rule{{}, plan.tuning.noise_exponent, SubbandLayout(plan.header).parts};
  for (int sb = 0; sb < kSubbands; ++sb) {
    const double hz = (sb + 0.5) * plan.header.sample_rate_hz() / (2 * kSubbands);
    rule.hole_price[sb] = search::hole_price_at(hz, plan.tuning);
  }
  return rule;
}

class CostAllocator final : public Allocator {
 public:
  explicit CostAllocator(const StreamPlan& plan)
      : plan_(plan),
        channels_(plan.header.channels()),
        rule_(cost_rule(plan)),
        weights_(plan.header, plan.tuning),
        lanes_(SubbandLayout(plan.header), rule_.noise_exponent) {}

  void start(const Segment& segment) override {
    weights_.start(segment);
    stereo_choice_ = kNoIntensity;
    memories_ = {};
  }

  void analyse(int64_t index) override { weights_.analyse(index); }

  search::BitDemand demand(int64_t index, const SubbandSamples& samples) override {
    estimate(index, samples, plan_.header);
    search::BitDemand demand;
    for (int point = 0; point < search::BitDemand::kPoints; ++point) {
      const float lambda = std::exp2(search::BitDemand::log2_lambda_at(point));
      for (int ch = 0; ch < channels_; ++ch) {
        choose_options(options_[ch], lambda, choices_[ch]);
        demand.bits[point] += static_cast<float>(choices_[ch].bits);
      }
    }
    return demand;
  }

  void fill(int64_t index, const SubbandSamples& samples, int frame_bytes, Layer12Frame& frame) override {
    estimate(index, samples, frame.header);
    if (frame.header.mode == Mode::joint_stereo) frame.header = choose_stereo(frame.header, frame_bytes);
    const SubbandLayout layout(frame.header);
    if (layout.bound < layout.sblimit) {
      join_above(layout.bound, pair_.shared, sources_[0], sources_[1]);
      estimate_sources();
    }

    const int bits = available_bits(frame.header, frame_bytes);
    estimated_lambda_ = fit_lambda(options(), bits, choices_, estimated_lambda_);
    const Trials& trials = kTrials[static_cast<int>(plan_.config.effort)];
    for (int ch = 0; ch < channels_; ++ch)
      try_options(sources_[ch], rule_, lanes_, choices_[ch].row, trials, options_[ch]);
    tried_lambda_ = fit_lambda(options(), bits, choices_, tried_lambda_);
    spend_remainder(options(), bits, choices_);

    for (int ch = 0; ch < channels_; ++ch) adopt_choice(index, layout, ch, frame);
    select_scfsi(frame);
  }

  void commit(const Header& header) override {
    stereo_choice_ = header.mode == Mode::joint_stereo ? header.mode_extension : kNoIntensity;
    memories_ = next_memories_;
  }

 private:
  std::span<const Options> options() const { return std::span(options_).first(channels_); }

  void estimate(int64_t index, const SubbandSamples& samples, const Header& header) {
    const SubbandLayout layout(header);
    const int subbands = plan_.subbands();
    if (layout.table != lanes_.table) lanes_ = AllocationLanes(layout, rule_.noise_exponent);
    for (int ch = 0; ch < channels_; ++ch) {
      Source& source = sources_[ch];
      Slot weights[3];
      weights_.weigh(index, ch, weights);
      std::copy_n(samples.slots[ch], layout.parts * kPartSlots, source.samples);
      measure_source(weights, rule_, source);
      for (int sb = 0; sb < kSubbands; ++sb) source.channels[sb] = sb < subbands ? 1 : 0;
    }
    estimate_sources();
  }

  void estimate_sources() {
    for (int ch = 0; ch < channels_; ++ch) estimate_options(sources_[ch], rule_, lanes_, options_[ch]);
  }

  /// Compares the bounds at the lambda of separate channels.
  Header choose_stereo(const Header& header, int frame_bytes) {
    const int stereo_bits = available_bits(with_stereo_choice(header, kNoIntensity), frame_bytes);
    const float lambda = estimated_lambda_ = fit_lambda(options(), stereo_bits, choices_, estimated_lambda_);
    mix_channels(sources_[0], sources_[1], rule_, plan_.tuning.layer12_intensity_price, pair_);
    estimate_options(pair_.shared, rule_, lanes_, shared_options_);
    Choice shared;
    choose_options(shared_options_, lambda, shared);

    int best_choice = 0;
    float best_cost = std::numeric_limits<float>::infinity();
    for (int choice = kNoIntensity; choice >= 0; --choice) {
      const Header candidate = with_stereo_choice(header, choice);
      if (!is_possible(candidate, frame_bytes)) continue;
      const SubbandLayout layout(candidate);
      const float hysteresis = choice == stereo_choice_ ? 0 : plan_.tuning.layer12_hysteresis_bits;
      float cost = lambda * (static_cast<float>(layout.allocation_bits()) + hysteresis);
      for (int sb = layout.bound; sb < layout.sblimit; ++sb)
        cost += shared.cost[sb] - choices_[0].cost[sb] - choices_[1].cost[sb];
      if (cost < best_cost) {
        best_cost = cost;
        best_choice = choice;
      }
    }
    return with_stereo_choice(header, best_choice);
  }

  void adopt_choice(int64_t index, const SubbandLayout& layout, int ch, Layer12Frame& frame) {
    Scalefactors scalefactors = {};
    for (int sb = 0; sb < layout.sblimit; ++sb) {
      const bool is_shared = sb >= layout.bound;
      const Options& options = options_[is_shared ? 0 : ch];
      const int row = static_cast<int>(choices_[is_shared ? 0 : ch].row[sb]);
      frame.allocation[ch][sb] = static_cast<uint8_t>(options.allocation[row][sb]);
      for (int part = 0; part < layout.parts && row > 0; ++part) {
        scalefactors[part][sb] = static_cast<uint8_t>(options.scalefactor[row][part][sb]);
        const int own = scalefactors[part][sb] + (is_shared ? pair_.attenuation[ch][sb] : 0);
        frame.scalefactor[ch][part][sb] = static_cast<uint8_t>(std::min(own, kMaxScalefactor));
      }
    }
    if (plan_.config.effort != Effort::fast) {
      next_memories_[ch] = memories_[ch];
      steer_rounding(frame, ch, scalefactors, weights_.shaping_filters(index, ch), plan_.tuning, next_memories_[ch],
                     sources_[ch]);
    }
    quantise(sources_[ch].samples, scalefactors, ch, frame);
  }

  const StreamPlan& plan_;
  const int channels_;
  const CostRule rule_;

  SubbandWeights weights_;
  int stereo_choice_ = kNoIntensity;  // the last frame's, like the next
  std::array<ShapingMemory, 2> memories_ = {};

  AllocationLanes lanes_;       // from here on, scratch
  float estimated_lambda_ = 1;  // the latest fits, from which the next ones start
  float tried_lambda_ = 1;
  Source sources_[2] = {};
  std::array<ShapingMemory, 2> next_memories_ = {};
  Options options_[2] = {};
  Choice choices_[2] = {};
  IntensityPair pair_ = {};
  Options shared_options_ = {};
};

}  // namespace

std::unique_ptr<Allocator> make_cost_allocator(const StreamPlan& plan) { return std::make_unique<CostAllocator>(plan); }

}  // namespace sone::mpa::layer12

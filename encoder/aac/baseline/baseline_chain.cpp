#include "encoder/aac/baseline/baseline_chain.h"

#include <algorithm>
#include <deque>

#include "encoder/aac/baseline/analyser.h"
#include "encoder/aac/baseline/tgpp_reduction.h"
#include "encoder/aac/baseline/tgpp_scalefactors.h"
#include "encoder/aac/baseline/two_loop.h"
#include "encoder/aac/block_writer.h"

namespace sone::aac::baseline {
namespace {

/// One element, from its samples to its syntax.
class ElementPath {
 public:
  ElementPath(const StreamPlan& plan, const LayoutElement& layout, int bitrate_bps)
      : parameters_(plan.stream.parameters()),
        analyser_(plan, layout, bitrate_bps),
        reducer_(plan, layout, bitrate_bps) {
    coded_.id = layout.id;
    coded_.tag = layout.tag;
    coded_.common_window = layout.id == ElementId::cpe;
  }

  void start(const Segment& segment) { analyser_.start(segment); }

  /// Returns the frame's perceptual entropy.
  float analyse(int64_t frame, float hardness) {
    analyser_.analyse(frame, hardness, element_);
    return entropy_ = reducer_.prepare(element_);
  }

  bool is_short() const { return element_.layout.info.is_short(); }

  void choose_scalefactors(float share_of_entropy) {
    reducer_.reduce(share_of_entropy * entropy_);
    for (int channel = 0; channel < element_.channels; ++channel)
      scalefactors_[channel] = tgpp_scalefactors(element_.channel[channel], element_.layout);
  }

  float bits_wanted() const { return bits_wanted(0) + (element_.channels == 2 ? bits_wanted(1) : 0); }

  void run_two_loops(float share_of_wanted_bits) {
    for (int channel = 0; channel < element_.channels; ++channel) {
      const auto bits =
          static_cast<int>(std::min<float>(share_of_wanted_bits * bits_wanted(channel), kMaxBitsPerChannel));
      scalefactors_[channel] = two_loop_scalefactors(element_.channel[channel], element_.layout, parameters_, bits);
    }
  }

  /// With the global gain raised by `coarser` (3GPP TS 26.403, 5.6.4).
  const ChannelElement& code(int coarser) {
    const BandLayout& layout = element_.layout;
    for (int channel = 0; channel < element_.channels; ++channel) {
      Scalefactors scalefactors = scalefactors_[channel];
      for (int& scalefactor : scalefactors)
        scalefactor =
            scalefactor == kDropped || scalefactor + coarser > kMaxScalefactor ? kDropped : scalefactor + coarser;
      code_channel(element_.channel[channel], layout, parameters_.bands(layout.info.window_sequence), scalefactors,
                   coded_.streams[channel]);
      coded_.streams[channel].tns = element_.channel[channel].tns;
    }
    int band = 0;
    for_each_band(layout.info, [&](int slot) { coded_.ms_used[slot] = element_.is_mid_side[band++]; });
    complete_element(layout.info, coded_);
    return coded_;
  }

 private:
  float bits_wanted(int channel) const {
    return 1 + wanted_bits(
                   element_.channel[channel].model_entropy.value_or(entropy_ / static_cast<float>(element_.channels)),
                   is_short());
  }

  StreamParameters parameters_;
  Analyser analyser_;
  ThresholdReducer reducer_;
  Element element_;
  float entropy_ = 0;
  std::array<Scalefactors, 2> scalefactors_{};
  ChannelElement coded_;
};

class BaselineChain final : public Chain {
 public:
  BaselineChain(const StreamPlan& plan, const Extensions* extensions)
      : plan_(plan),
        block_(plan, extensions),
        capacity_bits_(plan.reservoir_capacity_bits()),
        level_bits_(capacity_bits_),
        demand_rule_(kEntropyPerBit * static_cast<float>(plan.allowance_bits(0))) {
    for (const LayoutElement& element : plan.layout.elements) {
      elements_.emplace_back(plan, element,
                             plan.config.bitrate_bps / considered_channels(plan.stream) * element.channels());
    }
  }

  void start(const Segment& segment) override {
    for (ElementPath& element : elements_) element.start(segment);
  }

  void code_frame(int64_t frame, PacketQueue& packets) override {
    const int allowance = plan_.allowance_bits(frame);
    fill_block(frame, allowance);
    level_bits_ += allowance - block_.bits();
    const int overflow = std::max(0, level_bits_ - capacity_bits_);
    level_bits_ -= overflow;
    const bool is_constant = plan_.config.rate_mode == RateMode::constant;
    packets.push({block_.finish(is_constant ? overflow : 0), is_constant ? std::optional(level_bits_) : std::nullopt,
                  !block_.refers_back()});
  }

 private:
  static constexpr float kSmoothing = 0.1F;

  /// In bits, without those that a frame takes anyway.
  struct Budget {
    int fixed;
    float mean;
    float most;
  };

  void fill_block(int64_t frame, int allowance) {
    float entropy = 1;
    for (ElementPath& element : elements_) entropy += element.analyse(frame, hardness_);
    const int fixed_bits = block_.fixed_bits(frame);
    const int most_bits = std::min(plan_.max_block_bits, level_bits_ + allowance);
    const Budget budget{fixed_bits, static_cast<float>(std::max(allowance - fixed_bits, 1)),
                        static_cast<float>(most_bits - fixed_bits)};
    hardness_ += kSmoothing * (entropy / (kEntropyPerBit * budget.mean) - hardness_);
    if (plan_.config.search == Search::tgpp) {
      search_by_entropy(frame, entropy, budget);
    } else {
      search_by_loops(frame, budget);
    }
    for (int coarser = 1; block_.bits() > most_bits && coarser <= kMaxScalefactor + 1; ++coarser)
      write_block(frame, coarser);
  }

  /// 3GPP TS 26.403, 5.6.1 and 5.6.2
  void search_by_entropy(int64_t frame, float entropy, const Budget& budget) {
    const float fullness = static_cast<float>(level_bits_) / static_cast<float>(capacity_bits_ + 1);
    const float factor =
        demand_rule_.bit_factor(entropy, fullness, std::ranges::any_of(elements_, &ElementPath::is_short));
    const float desired = correction_ * kEntropyPerBit * std::min(factor * budget.mean, budget.most);
    for (ElementPath& element : elements_) element.choose_scalefactors(desired / entropy);
    write_block(frame, 0);
    if (desired < entropy) {  // 3GPP TS 26.403, 5.6.1.3.2
      const float wanted = desired / (kEntropyPerBit * static_cast<float>(std::max(block_.bits() - budget.fixed, 1)));
      correction_ += kSmoothing * (std::clamp(wanted, 0.85F, 1.15F) - correction_);
    }
  }

  /// ISO/IEC 13818-7, C.7.3 and C.7.4
  void search_by_loops(int64_t frame, const Budget& budget) {
    float wanted = 0;
    for (const ElementPath& element : elements_) wanted += element.bits_wanted();
    const float available =
        std::min(std::max(wanted, budget.mean + static_cast<float>(level_bits_ - capacity_bits_)), budget.most);
    for (ElementPath& element : elements_) element.run_two_loops(available / wanted);
    write_block(frame, 0);
  }

  void write_block(int64_t frame, int coarser) {
    block_.begin(frame);
    for (ElementPath& element : elements_) {
      int own = coarser;
      while (!block_.add(element.code(own))) ++own;
    }
  }

  const StreamPlan& plan_;
  std::deque<ElementPath> elements_;
  BlockWriter block_;
  int capacity_bits_;
  int level_bits_;
  BitDemandRule demand_rule_;
  float correction_ = 1;
  float hardness_ = 1;
};

Framing framing(const StreamPlan& plan) {
  return {psycho::iso::BlockModel2::reach_back(kFrameLength), kFrameLength, plan.frames_per_segment(), true};
}

std::unique_ptr<Chain> make_chain(const StreamPlan& plan, const Extensions* extensions) {
  return std::make_unique<BaselineChain>(plan, extensions);
}

}  // namespace

const CoreMethod kMethod{framing, make_chain};

}  // namespace sone::aac::baseline

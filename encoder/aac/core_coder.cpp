#include "encoder/aac/core_coder.h"

#include <deque>
#include <vector>

#include "encoder/aac/analysis.h"
#include "encoder/aac/baseline/baseline_coder.h"
#include "encoder/aac/block_writer.h"
#include "encoder/aac/element_coder.h"
#include "encoder/aac/window_choice.h"
#include "psycho/iso/block_model2.h"

namespace sone::aac {
namespace {

/// sone's own model and search. All elements share one lambda, and so the bits.
class TrellisCoder final : public CoreCoder {
 public:
  explicit TrellisCoder(const StreamPlan& plan) : plan_(plan), rate_control_(plan.max_block_bits), block_(plan) {
    for (const LayoutElement& element : plan.layout.elements) elements_.emplace_back(plan, element);
  }

  void encode(const Segment& segment, std::span<const FillElement> extensions, PacketQueue& packets) override {
    block_.set_extensions(extensions);
    for (ElementState& element : elements_) {
      element.analyser.begin(segment);
      element.windows.choose(segment.frames, element.analyser);
      element.coder.reset();
    }
    plan_rate(segment);
    const bool refill = plan_.config.effort != Effort::fast;
    const bool is_constant = plan_.config.rate_mode == RateMode::constant;
    for (int frame = 0; frame < segment.frames; ++frame) {
      const int padding =
          rate_control_.code_next(refill, [&](float log2_lambda) { return code_frame(frame, log2_lambda); });
      for (ElementState& element : elements_) element.coder.commit();
      packets.push({block_.finish(is_constant ? padding : 0),
                    is_constant ? std::optional(rate_control_.level_bits()) : std::nullopt});
    }
  }

 private:
  struct ElementState {
    ElementState(const StreamPlan& plan, const LayoutElement& element)
        : analyser(plan, element), windows(plan, element), coder(plan, element) {}

    ElementAnalyser analyser;
    WindowChooser windows;
    ElementCoder coder;
  };

  void plan_rate(const Segment& segment) {
    demands_.assign(segment.frames, {});
    for (int frame = 0; frame < segment.frames; ++frame) {
      search::FrameDemand& demand = demands_[frame];
      for (ElementState& element : elements_)
        element.coder.add_bit_demand(element.analyser.spectrum(frame), demand.demand);
      demand.fixed_bits = block_.fixed_bits(frame);
      demand.allowance_bits = plan_.allowance_bits(segment.first_frame + frame);
    }
    if (plan_.config.rate_mode == RateMode::quality) {
      rate_control_.begin(demands_, plan_.log2_lambda);
    } else {
      rate_control_.begin(demands_, plan_.buffer_model());
    }
  }

  /// Returns the block's bits.
  int code_frame(int frame, float log2_lambda) {
    block_.begin(frame);
    for (ElementState& element : elements_) {
      float coarser = 0;
      while (!block_.add(element.coder.code(element.analyser.spectrum(frame), log2_lambda + coarser, *trellis_)))
        coarser = 2 * coarser + 0.25F;
    }
    return block_.bits();
  }

  const StreamPlan& plan_;
  std::deque<ElementState> elements_;
  std::unique_ptr<Trellis> trellis_ = std::make_unique<Trellis>();
  search::RateControl rate_control_;
  std::vector<search::FrameDemand> demands_;
  BlockWriter block_;
};

}  // namespace

Framing core_framing(const StreamPlan& plan) {
  const int history =
      plan.is_baseline() ? psycho::iso::BlockModel2::reach_back(kFrameLength) : ElementAnalyser::kHistory;
  return {history, ElementAnalyser::kLookahead, plan.frames_per_segment(), plan.is_baseline()};
}

std::unique_ptr<CoreCoder> make_core_coder(const StreamPlan& plan) {
  if (plan.is_baseline()) return baseline::make_coder(plan);
  return std::make_unique<TrellisCoder>(plan);
}

}  // namespace sone::aac

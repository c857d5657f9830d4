#include "encoder/aac/cost_chain.h"

#include <algorithm>
#include <deque>
#include <utility>

#include "encoder/aac/analysis.h"
#include "encoder/aac/block_writer.h"
#include "encoder/aac/element_coder.h"
#include "encoder/aac/window_choice.h"

namespace sone::aac {
namespace {

class CostChain final : public Chain {
 public:
  CostChain(const StreamPlan& plan, const Extensions* extensions)
      : plan_(plan), rate_control_(plan.tuning), block_(plan, extensions) {
    for (const LayoutElement& element : plan.layout.elements) elements_.emplace_back(plan, element);
  }

  void start(const Segment& segment) override {
    segment_ = segment;
    next_to_analyse_ = segment.first_in_view();
    rate_control_.start(segment, plan_.rate_rule());
    for (ElementStages& element : elements_) {
      element.analyser.start(segment);
      element.windows.start();
      element.coder.start();
    }
  }

  void code_frame(int64_t frame, PacketQueue& packets) override {
    analyse(segment_.last_in_view(frame));
    search::Attempt attempt = decide(frame);
    while (rate_control_.needs_retry(attempt, quantise(frame, attempt.log2_lambda))) continue;
    packets.push(commit(frame, attempt));
  }

  void adopt_rate(int64_t frame) override {
    rate_control_.adopt(plan_.rate_rule());
    for (ElementStages& element : elements_) element.analyser.adopt_bandwidth();
    next_to_analyse_ = std::min(next_to_analyse_, frame);
  }

  void prepare_join_point() override {
    for (ElementStages& element : elements_) element.coder.prepare_join_point();
  }

 private:
  struct ElementStages {
    ElementStages(const StreamPlan& plan, const LayoutElement& element)
        : analyser(plan, element), windows(plan, element), coder(plan, element) {}

    ElementAnalyser analyser;
    WindowChooser windows;
    ElementCoder coder;
    const ElementSpectrum* spectrum = nullptr;  // of the frame at hand, like the next
    Window window;
  };

  void analyse(int64_t last_frame) {
    const int64_t first_frame = std::exchange(next_to_analyse_, last_frame + 1);
    for (int64_t frame = first_frame; frame <= last_frame; ++frame) {
      for (ElementStages& element : elements_) element.analyser.analyse(frame);
    }
    for (int64_t frame = first_frame; frame <= last_frame; ++frame) {
      if (!segment_.contains(frame)) continue;
      for (ElementStages& element : elements_) element.spectrum = &element.analyser.likeliest_spectrum(frame);
      announce_demand(frame);
    }
  }

  search::Attempt decide(int64_t frame) {
    bool is_as_announced = segment_.ancillary_bytes().empty();
    for (ElementStages& element : elements_) {
      element.window = element.windows.choose(element.analyser, frame, search::view_of(segment_, frame, 1));
      element.spectrum = &element.analyser.spectrum_under(frame, element.window);
      is_as_announced = is_as_announced && element.spectrum == &element.analyser.likeliest_spectrum(frame);
    }
    if (!is_as_announced) announce_demand(frame, segment_.ancillary_bytes());
    const search::Attempt attempt = rate_control_.plan();
    for (ElementStages& element : elements_) element.coder.decide(*element.spectrum, attempt.log2_lambda);
    return attempt;
  }

  /// Returns the block's bits.
  int quantise(int64_t frame, float log2_lambda) {
    block_.begin(frame, segment_.ancillary_bytes());
    for (ElementStages& element : elements_) {
      // An element that is too large for its share of the decoder's buffer is made coarser, at last to silence.
      constexpr float kFirstStep = 0.25F;
      float coarser = 0;
      while (!block_.add(element.coder.quantise(log2_lambda + coarser, *trellis_))) coarser = 2 * coarser + kFirstStep;
    }
    return block_.bits();
  }

  Packet commit(int64_t frame, const search::Attempt& attempt) {
    bool is_join_point = !block_.refers_back();
    for (ElementStages& element : elements_) {
      is_join_point = is_join_point && element.coder.is_at_join_point();
      element.windows.commit(element.window);
      element.coder.commit();
    }
    if (segment_.lookahead_is_guessed) next_to_analyse_ = frame + 1;
    const int padding_bits = rate_control_.commit(attempt);
    if (plan_.config.rate_mode != RateMode::constant) return {block_.finish(0), std::nullopt, is_join_point};
    return {block_.finish(padding_bits), rate_control_.level_bits(), is_join_point};
  }

  /// Tells the rate control what the elements' spectra will take.
  void announce_demand(int64_t frame, std::span<const uint8_t> ancillary_data = {}) {
    search::FrameDemand demand{.demand = {},
                               .fixed_bits = block_.fixed_bits(frame, ancillary_data),
                               .allowance_bits = plan_.allowance_bits(frame)};
    for (ElementStages& element : elements_) element.coder.add_bit_demand(*element.spectrum, demand.demand);
    rate_control_.set(frame, demand);
  }

  const StreamPlan& plan_;
  Segment segment_;
  int64_t next_to_analyse_ = 0;
  std::deque<ElementStages> elements_;
  std::unique_ptr<Trellis> trellis_ = std::make_unique<Trellis>();
  search::RateControl rate_control_;
  BlockWriter block_;
};

Framing framing(const StreamPlan& plan) {
  return {.history = ElementAnalyser::history(plan),
          .lookahead = ElementAnalyser::lookahead(plan),
          .frames_per_segment = plan.frames_per_segment(),
          .live_frames_ahead = plan.is_low_delay() ? 0 : 1};
}

std::unique_ptr<Chain> make_chain(const StreamPlan& plan, const Extensions* extensions) {
  return std::make_unique<CostChain>(plan, extensions);
}

}  // namespace

const CoreMethod kCostMethod{framing, make_chain};

}  // namespace sone::aac

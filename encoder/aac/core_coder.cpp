#include "encoder/aac/core_coder.h"

#include <deque>
#include <vector>

#include "codec/aac/syntax.h"
#include "encoder/aac/analysis.h"
#include "encoder/aac/element_coder.h"

namespace sone::aac {
namespace {

constexpr int kEndBits = 3;

constexpr int whole_bytes(size_t bits) { return static_cast<int>((bits + 7) / 8 * 8); }

/// sone's own model and search. All elements share one lambda, and so the bits.
class TrellisCoder final : public CoreCoder {
 public:
  explicit TrellisCoder(const StreamPlan& plan)
      : plan_(plan), parameters_(plan.stream.parameters()), rate_control_(plan.max_block_bits) {
    for (const LayoutElement& element : plan.layout.elements) elements_.emplace_back(plan, element);
  }

  void encode(const Segment& segment, std::span<const FillElement> extensions, PacketQueue& packets) override {
    extensions_ = extensions;
    for (ElementState& element : elements_) {
      element.spectra = element.analyser.analyse(segment);
      element.coder.reset();
    }
    plan_rate(segment);
    const bool refill = plan_.config.effort != Effort::fast;
    const bool is_constant = plan_.config.rate_mode == RateMode::constant;
    for (int frame = 0; frame < segment.frames; ++frame) {
      const int padding =
          rate_control_.code_next(refill, [&](float log2_lambda) { return write_elements(frame, log2_lambda); });
      if (is_constant && padding > 0)
        write_padding(block_, block_bits() + padding - kEndBits - static_cast<int>(block_.position()));
      write_block_end(block_);
      packets.push({block_.bytes(), is_constant ? std::optional(rate_control_.level_bits()) : std::nullopt});
    }
  }

 private:
  struct ElementState {
    ElementState(const StreamPlan& plan, const LayoutElement& element)
        : analyser(plan, element), coder(plan, element) {}

    ElementAnalyser analyser;
    ElementCoder coder;
    std::span<const ElementSpectrum> spectra;
  };

  const FillElement* extension_of(int frame, size_t element) const {
    if (extensions_.empty()) return nullptr;
    const FillElement& extension = extensions_[frame * elements_.size() + element];
    return extension.payload.empty() ? nullptr : &extension;
  }

  void plan_rate(const Segment& segment) {
    demands_.assign(segment.frames, {});
    for (int frame = 0; frame < segment.frames; ++frame) {
      search::FrameDemand& demand = demands_[frame];
      int fixed_bits = silent_block_bits(plan_.layout);
      for (size_t i = 0; i < elements_.size(); ++i) {
        elements_[i].coder.add_bit_demand(elements_[i].spectra[frame], demand.demand);
        if (const FillElement* extension = extension_of(frame, i))
          fixed_bits += fill_element_bits(static_cast<int>(extension->payload.size()));
      }
      demand.fixed_bits = fixed_bits / 8 * 8;
      demand.allowance_bits = plan_.allowance_bits(segment.first_frame + frame);
    }
    if (plan_.config.rate_mode == RateMode::quality) {
      rate_control_.begin(demands_, plan_.log2_lambda);
    } else {
      rate_control_.begin(demands_, plan_.buffer_model());
    }
  }

  /// One element may not take the bits that the decoder's buffer keeps for the others (8.2.2).
  void write_within_buffer(ElementState& element, int frame, float log2_lambda) {
    for (float step = 0.25F;; log2_lambda += step, step *= 2) {
      const ChannelElement& coded = element.coder.code(element.spectra[frame], log2_lambda, *trellis_);
      if (elements_.size() == 1) return write_element(block_, parameters_, coded);
      element_bits_.clear();
      write_element(element_bits_, parameters_, coded);
      if (element_bits_.position() <= static_cast<size_t>(coded.channels()) * kMaxBitsPerChannel) break;
    }
    BitReader bits(element_bits_.bytes());
    block_.copy(bits, element_bits_.position());
  }

  /// Writes the block up to its padding, and returns its size without any.
  int write_elements(int frame, float log2_lambda) {
    block_.clear();
    for (size_t i = 0; i < elements_.size(); ++i) {
      write_within_buffer(elements_[i], frame, log2_lambda);
      if (const FillElement* extension = extension_of(frame, i)) write_element(block_, *extension);
    }
    return block_bits();
  }

  int block_bits() const { return whole_bytes(block_.position() + kEndBits); }

  const StreamPlan& plan_;
  StreamParameters parameters_;
  std::deque<ElementState> elements_;
  std::unique_ptr<Trellis> trellis_ = std::make_unique<Trellis>();
  search::RateControl rate_control_;
  std::vector<search::FrameDemand> demands_;
  std::span<const FillElement> extensions_;
  BitWriter block_;
  BitWriter element_bits_;
};

}  // namespace

Framing core_framing(const StreamPlan& plan) {
  return {ElementAnalyser::kHistory, ElementAnalyser::kLookahead, plan.frames_per_segment()};
}

std::unique_ptr<CoreCoder> make_core_coder(const StreamPlan& plan) { return std::make_unique<TrellisCoder>(plan); }

}  // namespace sone::aac

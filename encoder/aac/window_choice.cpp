#include "encoder/aac/window_choice.h"

namespace sone::aac {

WindowChooser::WindowChooser(const StreamPlan& plan, const LayoutElement& element)
    : is_low_delay_(plan.is_low_delay()) {
  if (element.id != ElementId::lfe && plan.config.effort != Effort::fast)
    kbd_margin_bits_ = static_cast<float>(element.channels()) * plan.tuning.aac_kbd_margin_bits;
}

WindowShape WindowChooser::shape_before(ElementAnalyser& analyser, int64_t frame, search::Slope slope) const {
  if (!kbd_margin_bits_ || slope == search::kShortSlope) return WindowShape::sine;
  const float mean_saving_bits = (analyser.kbd_saving_bits(frame - 1) + analyser.kbd_saving_bits(frame)) / 2;
  return mean_saving_bits > *kbd_margin_bits_ ? WindowShape::kbd : WindowShape::sine;
}

Window WindowChooser::choose(ElementAnalyser& analyser, int64_t frame, search::BlockView view) const {
  if (is_low_delay_) return analyser.low_delay_window(frame);
  const auto rise = last_ ? std::optional(slopes_of(last_->sequence).fall) : std::nullopt;
  const search::WindowSlopes slopes = search::choose_window(analyser, frame, rise, view);
  return {sequence_of(slopes), shape_before(analyser, frame + 1, slopes.fall),
          last_ ? last_->shape : shape_before(analyser, frame, slopes.rise)};
}

}  // namespace sone::aac

#include "encoder/aac/window_choice.h"

namespace sone::aac {

using enum WindowSequence;

WindowChooser::WindowChooser(const StreamPlan& plan, const LayoutElement& element)
    : plan_(plan),
      channels_(element.channels()),
      may_switch_(element.id != ElementId::lfe && plan.config.tools.block_switching),
      chooses_shape_(element.id != ElementId::lfe && plan.config.effort == Effort::best) {}

bool WindowChooser::wants_short_windows(int frame, ElementAnalyser& analyser) const {
  const Tuning& tuning = plan_.tuning;
  if (!may_switch_) return false;
  if (plan_.config.effort == Effort::fast) return analyser.has_attack(frame, tuning.aac_quick_transient_gate);
  if (!analyser.has_attack(frame, tuning.aac_transient_gate)) return false;
  const auto cost_of = [&](WindowSequence before, WindowSequence own, WindowSequence after) {
    return analyser.cost_with(frame - 1, {before}) + analyser.cost_with(frame, {own}) +
           analyser.cost_with(frame + 1, {after});
  };
  const float long_cost = cost_of(only_long, only_long, only_long);
  return cost_of(long_start, eight_short, long_stop) < tuning.aac_short_share * long_cost;
}

float WindowChooser::kbd_saving_bits(int frame, ElementAnalyser& analyser) const {
  if (!chooses_shape_) return 0;
  const float kbd_cost = analyser.cost_with(frame, {only_long, WindowShape::kbd, WindowShape::kbd});
  return analyser.cost_with(frame, {only_long}) - kbd_cost -
         static_cast<float>(channels_) * plan_.tuning.aac_kbd_margin_bits;
}

void WindowChooser::choose(int frames, ElementAnalyser& analyser) {
  wishes_.resize(frames + 2);
  Wish* wish = &wishes_[1];
  for (int frame = -1; frame <= frames; ++frame) {
    wish[frame].kbd_saving_bits = kbd_saving_bits(frame, analyser);
    wish[frame].short_windows = wants_short_windows(frame, analyser);
  }

  // Two frames share each slope.
  const auto shape_after = [&](int frame) {
    const bool is_long = !wish[frame].short_windows && !wish[frame + 1].short_windows;
    return is_long && wish[frame].kbd_saving_bits + wish[frame + 1].kbd_saving_bits > 0 ? WindowShape::kbd
                                                                                        : WindowShape::sine;
  };
  for (int frame = 0; frame < frames; ++frame) {
    const bool rises_short = wish[frame - 1].short_windows || wish[frame].short_windows;
    const bool falls_short = wish[frame].short_windows || wish[frame + 1].short_windows;
    const WindowSequence sequence =
        rises_short ? (falls_short ? eight_short : long_stop) : (falls_short ? long_start : only_long);
    analyser.settle(frame, {sequence, shape_after(frame), shape_after(frame - 1)});
  }
}

}  // namespace sone::aac

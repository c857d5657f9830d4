// Each frame's window: its sequence by the search that all formats share, and its shape by estimated cost (ISO/IEC
// 13818-7, 15.3.2).
#pragma once

#include <optional>

#include "encoder/aac/analysis.h"

namespace sone::aac {

class WindowChooser {
 public:
  WindowChooser(const StreamPlan& plan, const LayoutElement& element);

  void start() { last_.reset(); }
  Window choose(ElementAnalyser& analyser, int64_t frame, search::BlockView view) const;
  void commit(Window window) { last_ = window; }

 private:
  /// The shape of the slope that a frame shares with the one before. It depends on those two alone, so two segments
  /// agree at their seam.
  WindowShape shape_before(ElementAnalyser& analyser, int64_t frame, search::Slope slope) const;

  bool is_low_delay_;
  std::optional<float> kbd_margin_bits_;  // none if all windows are sine windows
  std::optional<Window> last_;
};

}  // namespace sone::aac

// Block switching and window shapes, by estimated cost (ISO/IEC 13818-7, 15.3.2).
#pragma once

#include <vector>

#include "encoder/aac/analysis.h"

namespace sone::aac {

/// A frame's window depends only on the two frames either side of it, so two segments agree at their seam.
class WindowChooser {
 public:
  WindowChooser(const StreamPlan& plan, const LayoutElement& element);

  /// Settles each of a segment's frames with its window.
  void choose(int frames, ElementAnalyser& analyser);

 private:
  /// What one frame would like, regardless of what its neighbours do.
  struct Wish {
    bool short_windows = false;
    float kbd_saving_bits = 0;
  };

  bool wants_short_windows(int frame, ElementAnalyser& analyser) const;
  float kbd_saving_bits(int frame, ElementAnalyser& analyser) const;

  const StreamPlan& plan_;
  int channels_;
  bool may_switch_;
  bool chooses_shape_;
  std::vector<Wish> wishes_;  // from the frame before the segment to the one after it
};

}  // namespace sone::aac

// The filterbank and block switching, in both directions (ISO/IEC 13818-7, clause 15 and C.3; ISO/IEC 14496-3,
// 4.6.17.2.3 and 4.6.20.2).
#pragma once

#include <array>
#include <optional>

#include "codec/aac/parameters.h"
#include "codec/dsp/aligned.h"
#include "codec/dsp/low_delay_mdct.h"
#include "codec/dsp/mdct.h"

namespace sone::aac {

/// A slope of WindowShape::low_overlap is this many times shorter than a frame.
inline constexpr int kLowOverlapsPerFrame = 4;

/// All that decides a frame's window.
struct Window {
  WindowSequence sequence = WindowSequence::only_long;
  WindowShape shape = WindowShape::sine;
  WindowShape previous_shape = WindowShape::sine;

  bool operator==(const Window&) const = default;
};

/// It holds no signal, so one serves any number of channels. Scales are the standard's, and forward() and inverse()
/// undo each other. Short windows follow one another in the spectrum.
class Filterbank {
 public:
  /// The most that inverse() keeps in `overlap`: one frame, but more in AAC-ELD.
  static constexpr int kMaxOverlap = dsp::LowDelayMdct::overlap_length(kFrameLength512);

  /// `frame_length` is one that the type has, or 256 for one PQF band of the SSR profile.
  explicit Filterbank(int frame_length, ObjectType type = ObjectType::lc);

  /// Two frames of samples to one frame of lines. AAC-ELD also reads 7/4 of a frame before them.
  void forward(const float* samples, Window window, float* spectrum);
  /// Completes a frame of `samples` from `overlap`, which then takes what the next frame needs.
  void inverse(const float* spectrum, Window window, float* overlap, float* samples);

  // For gain control (ISO/IEC 13818-7, 16.3.3): `gain` scales the samples of each transform, and has two frames of
  // values for either one long transform or eight short ones. In inverse() it may be null.
  void forward(const float* samples, Window window, const float* gain, float* spectrum);
  void inverse(const float* spectrum, Window window, const float* gain, float* overlap, float* samples);

 private:
  /// The rising halves of one window shape.
  struct Slopes {
    dsp::AlignedVector<float> long_window;
    dsp::AlignedVector<float> short_window;
    dsp::AlignedVector<float> transition;  // a short slope between zeros and ones, for start and stop windows
  };

  /// One of a frame's transforms.
  struct Block {
    dsp::Mdct& forward;
    dsp::Mdct& inverse;
    dsp::WindowSlopes slopes;
    int first_sample;
    int first_line;
    int lines;
  };

  static Slopes second_shape(int length, ObjectType type);
  template <typename Visit>
  void for_each_block(Window window, Visit visit);

  int length_;
  int short_length_;
  int flat_length_;               // from the start of the frame to the first short window
  std::array<Slopes, 2> slopes_;  // by WindowShape
  dsp::Mdct forward_long_;
  dsp::Mdct forward_short_;
  dsp::Mdct inverse_long_;
  dsp::Mdct inverse_short_;
  std::optional<dsp::LowDelayMdct> low_delay_;  // takes the place of all those in AAC-ELD
  dsp::AlignedVector<float> block_;             // the samples of one transform
  dsp::AlignedVector<float> sum_;               // two frames of overlapped transforms
};

}  // namespace sone::aac

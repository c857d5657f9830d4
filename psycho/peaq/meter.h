// Perceptual Evaluation of Audio Quality, basic version (ITU-R BS.1387-1).
//
// Two model ears listen to a reference and to a test signal (ear.h). Frame by frame, their patterns are compared in
// several ways (differences.h), which are averaged into eleven variables (averages.h). A small network, trained on
// listening tests, turns those into a grade (network.h). Where the recommendation leaves room, this takes the same
// reading as GstPEAQ; it has not been run on the ITU's conformance items.
#pragma once

#include <functional>
#include <vector>

#include "psycho/peaq/averages.h"

namespace sone::peaq {

/// Measures signals of any length in constant memory.
class Meter {
 public:
  /// Is told each frame's differences, one for each channel.
  using Observer = std::function<void(std::span<const Differences>)>;

  /// For one or two channels.
  explicit Meter(int channels, Observer observer = {});

  /// Takes the same number of samples of each signal: interleaved, aligned, and at kSampleRateHz. They are rounded and
  /// clipped to 16 bits, since the model finds bandwidths by comparing spectra with that noise floor.
  void write(std::span<const float> reference, std::span<const float> test);
  /// Ends the input. Fails, saying why, where the model has no grade.
  Result<Grade> finish();
  /// The total noise-to-mask ratio, unless the reference was silent.
  std::optional<double> nmr_db() const { return until_last_activity_.nmr_db(); }

 private:
  struct Signal {
    std::array<float, kFrameLength> samples{};
    Ear ear;
  };
  struct Channel {
    Signal reference;
    Signal test;
    Comparator comparator;
  };

  void measure_frame();
  FrameSelection select_frame();

  std::vector<Channel> channels_;
  std::vector<Differences> differences_;
  Observer observer_;
  size_t filled_ = 0;
  int64_t frame_ = 0;
  std::optional<int64_t> first_loud_frame_;
  // Silence at either end of the reference does not count (ITU-R BS.1387, Annex 2, 5.2.4.4).
  std::optional<Averages> since_first_activity_;
  Averages until_last_activity_;
};

}  // namespace sone::peaq

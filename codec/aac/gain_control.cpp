#include "codec/aac/gain_control.h"

#include <algorithm>
#include <cmath>

namespace sone::aac {
namespace {

constexpr int kShortLength = kPqfBandLength / kShortWindows;

constexpr GainRegion kOnlyLongRegions[] = {{256, 256, 5}};
constexpr GainRegion kLongStartRegions[] = {{256, 112, 4}, {368, 32, 2}};
constexpr GainRegion kEightShortRegions[] = {{144, 32, 2}, {176, 32, 2}, {208, 32, 2}, {240, 32, 2},
                                             {272, 32, 2}, {304, 32, 2}, {336, 32, 2}, {368, 32, 2}};
constexpr GainRegion kLongStopRegions[] = {{144, 112, 4}, {256, 256, 5}};

/// Writes FMD: each point's level holds up to its location, and then ramps to the next point's, or to 1.
void fragment_function(const GainControl::Points& points, std::span<float> fragment) {
  const auto log2_level = [&](size_t m) { return m < points.size() ? points[m].alevcode - kUnityAlevcode : 0; };
  size_t passed = 0;  // points at or before the step
  for (int step = 0; step < std::ssize(fragment) / kGainStepLength; ++step) {
    const auto from = static_cast<float>(log2_level(passed));
    while (passed < points.size() && points[passed].aloccode <= step) ++passed;
    const float slope = (static_cast<float>(log2_level(passed)) - from) / kGainStepLength;
    const std::span<float> values = fragment.subspan(static_cast<size_t>(step) * kGainStepLength, kGainStepLength);
    std::ranges::fill(values, std::exp2(from));
    for (int j = 1; j < kGainStepLength && slope != 0; ++j) values[j] = std::exp2(from + slope * static_cast<float>(j));
  }
}

/// Writes a region's FMD, and scales what comes before it in the transform by its first level, so that the two join.
void append_fragment(const GainControl::Points& points, std::span<float> before, std::span<float> fragment) {
  fragment_function(points, fragment);
  for (float& value : before) value *= fragment[0];
}

}  // namespace

std::span<const GainRegion> gain_regions(WindowSequence sequence) {
  constexpr std::span<const GainRegion> kRegions[] = {kOnlyLongRegions, kLongStartRegions, kEightShortRegions,
                                                      kLongStopRegions};
  return kRegions[static_cast<int>(sequence)];
}

GainFunction::Values GainFunction::next(WindowSequence sequence, const GainControl::Windows& points) {
  Values values;
  values.fill(1);
  // Each transform starts with the last fragment of the one before it.
  const auto fill_transform = [&](float* start, int overlap, std::span<const GainRegion> regions, size_t first_window) {
    float* end = std::copy_n(previous_.begin(), overlap, start);
    for (size_t i = 0; i < regions.size(); ++i) {
      append_fragment(points[first_window + i], {start, end}, {end, end + regions[i].length});
      end += regions[i].length;
    }
    std::copy(end - regions.back().length, end, previous_.begin());
  };

  const std::span<const GainRegion> regions = gain_regions(sequence);
  if (sequence == WindowSequence::eight_short) {
    for (size_t w = 0; w < regions.size(); ++w)
      fill_transform(&values[w * 2 * kShortLength], kShortLength, regions.subspan(w, 1), w);
  } else {
    const int overlap = sequence == WindowSequence::long_stop ? kShortLength : kPqfBandLength;
    fill_transform(&values[regions[0].first - overlap], overlap, regions, 0);
  }
  return values;
}

}  // namespace sone::aac

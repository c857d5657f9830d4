#include "encoder/aac/gain_detector.h"

#include <algorithm>
#include <cmath>

#include "codec/fixed_list.h"

namespace sone::aac {
namespace {

/// An attack has this many times the energy of any step before it: 9 dB. A lower ratio spends bits on mere ripples.
constexpr float kAttackRatio = 8;
/// Keeps sounds near the threshold of hearing from counting as attacks: a step of samples at -60 dB.
constexpr float kQuietStepEnergy = 8e3F;
/// The most doublings in a region. More would raise what is already masked, and whatever loud came before it.
constexpr int kMostDoublings = 4;

struct Attack {
  int step;  // the one before it, which takes the ramp
  int doublings;
};

}  // namespace

GainControl::Points find_gain_points(const float* energy, int steps) {
  FixedList<Attack, kMostDoublings> attacks;
  int total = 0;
  for (int step = 0; step < steps && total < kMostDoublings; ++step) {
    const float before = *std::max_element(energy + step - kGainHistorySteps, energy + step) + kQuietStepEnergy;
    const float ratio = energy[step + 1] / before;
    if (ratio < kAttackRatio) continue;
    const int doublings = std::min(static_cast<int>(std::log2(ratio) / 2), kMostDoublings - total);
    total += attacks.push_back({step, doublings}).doublings;
    ++step;  // the next step would see the same attack
  }

  // A point's level holds before it, and the region ends at a gain of 1.
  GainControl::Points points;
  for (const Attack& attack : attacks) {
    points.push_back({static_cast<uint8_t>(kUnityAlevcode + total), static_cast<uint8_t>(attack.step)});
    total -= attack.doublings;
  }
  return points;
}

}  // namespace sone::aac

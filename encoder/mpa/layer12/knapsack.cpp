#include "encoder/mpa/layer12/knapsack.h"

#include <algorithm>
#include <cmath>

namespace sone::mpa::layer12 {
namespace {

int choose_all(std::span<const Options> options, float lambda, Choice* choices) {
  int bits = 0;
  for (size_t source = 0; source < options.size(); ++source) {
    choose_options(options[source], lambda, choices[source]);
    bits += choices[source].bits;
  }
  return bits;
}

struct Upgrade {
  float gain_per_bit = 0;
  size_t source = 0;
  int sb = 0;
  int row = 0;
  int bits = 0;
};

/// Replaces `best` if one of a source's options within `spare_bits` gains more.
void find_upgrade(const Options& options, const Choice& choice, size_t source, int spare_bits, Upgrade& best) {
  Slot bits, distortion, gains{}, rows{};
  for (int sb = 0; sb < kSubbands; ++sb) {
    bits[sb] = options.bits[static_cast<int>(choice.row[sb])][sb];
    distortion[sb] = options.distortion[static_cast<int>(choice.row[sb])][sb];
  }
  for (int row = 1; row < options.rows; ++row) {
#pragma omp simd
    for (int sb = 0; sb < kSubbands; ++sb) {
      const float extra = options.bits[row][sb] - bits[sb];
      const float gain = (distortion[sb] - options.distortion[row][sb]) / (extra > 1 ? extra : 1);
      const bool is_better = (extra <= static_cast<float>(spare_bits)) & (gain > gains[sb]);
      gains[sb] = is_better ? gain : gains[sb];
      rows[sb] = is_better ? static_cast<float>(row) : rows[sb];
    }
  }
  for (int sb = 0; sb < kSubbands; ++sb) {
    const int row = static_cast<int>(rows[sb]);
    if (gains[sb] > best.gain_per_bit)
      best = {gains[sb], source, sb, row, static_cast<int>(options.bits[row][sb] - bits[sb])};
  }
}

}  // namespace

float fit_lambda(std::span<const Options> options, int bits, Choice* choices, float guess) {
  constexpr int kStepsPerOctave = 16;
  const auto lambda_at = [](int step) { return std::exp2(static_cast<float>(step) / kStepsPerOctave); };
  int too_fine = -48 * kStepsPerOctave;
  int fits = 80 * kStepsPerOctave;  // dearer than any distortion, so that nothing is coded
  int tried = std::clamp(static_cast<int>(std::lround(kStepsPerOctave * std::log2(guess))), too_fine + 1, fits - 1);
  // Strides from the guess grow until one passes the answer, and from there the interval is halved.
  for (int stride = 1;; stride = std::min(3 * stride, fits - too_fine)) {
    const bool does_fit = choose_all(options, lambda_at(tried), choices) <= bits;
    (does_fit ? fits : too_fine) = tried;
    if (fits - too_fine == 1) break;
    const int step = std::min(stride, (fits - too_fine) / 2);
    tried += does_fit ? -step : step;
  }
  if (tried != fits) choose_all(options, lambda_at(fits), choices);
  return lambda_at(fits);
}

void spend_remainder(std::span<const Options> options, int bits, Choice* choices) {
  for (size_t source = 0; source < options.size(); ++source) bits -= choices[source].bits;
  while (true) {
    Upgrade best;
    for (size_t source = 0; source < options.size(); ++source)
      find_upgrade(options[source], choices[source], source, bits, best);
    if (best.row == 0) return;
    choices[best.source].row[best.sb] = static_cast<float>(best.row);
    choices[best.source].bits += best.bits;
    bits -= best.bits;
  }
}

}  // namespace sone::mpa::layer12

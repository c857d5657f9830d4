#include "encoder/ps/image.h"

#include <algorithm>
#include <cmath>

#include "encoder/ps/image_kernels.h"
#include "encoder/search/step_trials.h"

namespace sone::ps {
namespace {

constexpr int kIidSteps = kCoarseIidDb.size();
constexpr int kMostIid = kIidSteps / 2;
/// How many steps around the original's level difference are tried.
constexpr int kIidReach = 2;

struct Tables {
  /// By IID index from the lowest.
  std::array<IccMatrices, kIidSteps> matrices{};
  /// The energy ratios between adjacent IID indices.
  std::array<float, kIidSteps - 1> iid_borders{};
  /// By direction, then by delta from the lowest.
  std::array<std::array<float, 2 * kIccSteps - 1>, 2> icc_bits{};
};

const Tables& tables() {
  static const Tables built = [] {
    Tables all;
    for (int iid = 0; iid < kIidSteps; ++iid) {
      for (int icc = 0; icc < kIccSteps; ++icc) {
        const auto matrix = procedure_ra(std::pow(10, kCoarseIidDb[iid] / 20.0), kIccGrid[icc]);
        for (int h = 0; h < kCoefficientCount; ++h) all.matrices[iid][h][icc] = static_cast<float>(matrix[h]);
      }
      if (iid > 0) all.iid_borders[iid - 1] = std::pow(10.0F, (kCoarseIidDb[iid - 1] + kCoarseIidDb[iid]) / 20);
    }
    for (int i = 0; i < 2 * kIccSteps - 1; ++i) {
      all.icc_bits[0][i] = kIccDf.words[i].length;
      all.icc_bits[1][i] = kIccDt.words[i].length;
    }
    return all;
  }();
  return built;
}

int nearest_iid(float left, float right, const Tables& known) {
  int below = 0;
#pragma omp simd reduction(+ : below)
  for (int i = 0; i < kIidSteps - 1; ++i) below += left > known.iid_borders[i] * right ? 1 : 0;
  return below - kMostIid;
}

/// Room for the IID indices around the original's, and for the one that is cheapest to send.
using IidTrials = std::array<IidTrial, 2 * kIidReach + 2>;

/// `base` is the index that differences are coded against.
std::span<IidTrial> list_iids(int nearest, int base, const DeltaCode& code, const Tables& known, IidTrials& trials) {
  size_t count = 0;
  const auto add = [&](int iid) {
    IidTrial& trial = trials[count++];
    trial.iid = iid;
    trial.matrices = &known.matrices[iid + kMostIid];
    trial.bits = code[iid - base].length;
  };
  const int lowest = std::max(nearest - kIidReach, -kMostIid);
  const int highest = std::min(nearest + kIidReach, kMostIid);
  for (int iid = lowest; iid <= highest; ++iid) add(iid);
  if (base < lowest || base > highest) add(base);
  return std::span(trials).first(count);
}

/// Sets a band's cues to the pair of least cost. `icc_bits` are by ICC index.
void adopt_cheapest(std::span<const IidTrial> trials, const float* icc_bits, int band, Cues& cues) {
  IccValues costs = trials.front().costs;
  for (const IidTrial& trial : trials.subspan(1)) {
#pragma omp simd
    for (int icc = 0; icc < kIccSteps; ++icc) costs[icc] = search::lower(costs[icc], trial.costs[icc]);
  }
  int best_icc = 0;
  float least = costs[0] + icc_bits[0];
  for (int icc = 1; icc < kIccSteps; ++icc) {
    const float cost = costs[icc] + icc_bits[icc];
    best_icc = cost < least ? icc : best_icc;
    least = search::lower(cost, least);
  }
  const IidTrial* best = trials.data();
  while (best->costs[best_icc] > costs[best_icc]) ++best;
  cues[kIcc][band] = static_cast<int8_t>(best_icc);
  cues[kIid][band] = static_cast<int8_t>(best->iid);
}

}  // namespace

MatrixRows matrices_of(const Cues& cues) {
  MatrixRows rows{};
  const Tables& known = tables();
  for (int band = 0; band < kStereoBands; ++band) {
    for (int h = 0; h < kCoefficientCount; ++h)
      rows[h][band] = known.matrices[cues[kIid][band] + kMostIid][h][cues[kIcc][band]];
  }
  return rows;
}

/// Band by band from the lowest, each against what its differences are coded from.
Cues fit_cues(const Image& image, const StereoRow& weights, const Cues* previous, const Tuning& tuning) {
  const Tables& known = tables();
  const DeltaCode& iid_code = previous != nullptr ? kIidCoarseDt : kIidCoarseDf;
  Cues cues{};
  IidTrials room;
  for (int band = 0; band < kStereoBands; ++band) {
    const auto base = [&](Parameter which) {
      return previous != nullptr ? (*previous)[which][band] : band > 0 ? cues[which][band - 1] : 0;
    };
    const int nearest = nearest_iid(image[kLeft][band], image[kRight][band], known);
    const std::span<IidTrial> trials = list_iids(nearest, base(kIid), iid_code, known, room);
    price_cues(image, band, weights[band], tuning, trials);
    adopt_cheapest(trials, &known.icc_bits[previous != nullptr][kIccSteps - 1 - base(kIcc)], band, cues);
  }
  return cues;
}

}  // namespace sone::ps

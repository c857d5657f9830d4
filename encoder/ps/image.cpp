#include "encoder/ps/image.h"

#include <algorithm>
#include <cmath>

#include "encoder/ps/image_kernels.h"

namespace sone::ps {
namespace {

constexpr int kMostIidSteps = kFineIidDb.size();
/// How many steps around the original's level difference are tried.
constexpr int kIidReach = 1;

struct Tables {
  Tables(std::span<const float> iid_db, const DeltaCode& over_frequency, const DeltaCode& over_time)
      : most_iid(static_cast<int>(iid_db.size() / 2)), iid_codes{&over_frequency, &over_time} {
    for (size_t iid = 0; iid < iid_db.size(); ++iid) {
      for (int icc = 0; icc < kIccSteps; ++icc) {
        const auto matrix = procedure_ra(std::pow(10, iid_db[iid] / 20.0), kIccGrid[icc]);
        for (int h = 0; h < kCoefficientCount; ++h) matrices[iid][h][icc] = static_cast<float>(matrix[h]);
      }
      if (iid > 0) iid_borders[iid - 1] = std::pow(10.0F, (iid_db[iid - 1] + iid_db[iid]) / 20);
    }
    for (int i = 0; i < 2 * kIccSteps - 1; ++i) {
      icc_bits[0][i] = kIccDf.words[i].length;
      icc_bits[1][i] = kIccDt.words[i].length;
    }
  }

  int most_iid;
  std::array<const DeltaCode*, 2> iid_codes;  ///< By direction.
  /// By IID index from the lowest.
  std::array<IccMatrices, kMostIidSteps> matrices{};
  /// The energy ratios between adjacent IID indices.
  std::array<float, kMostIidSteps - 1> iid_borders{};
  /// By direction, then by delta from the lowest.
  std::array<std::array<float, 2 * kIccSteps - 1>, 2> icc_bits{};
};

const Tables& tables(IidGrid grid) {
  static const Tables coarse(kCoarseIidDb, kIidCoarseDf, kIidCoarseDt);
  static const Tables fine(kFineIidDb, kIidFineDf, kIidFineDt);
  return grid == IidGrid::fine ? fine : coarse;
}

int nearest_iid(float left, float right, const Tables& known) {
  const int borders = 2 * known.most_iid;
  int below = 0;
#pragma omp simd reduction(+ : below)
  for (int i = 0; i < borders; ++i) below += left > known.iid_borders[i] * right ? 1 : 0;
  return below - known.most_iid;
}

/// Room for the IID indices around the original's, and for the one that is cheapest to send.
using IidTrials = std::array<IidTrial, kMostIidTrials>;
static_assert(kMostIidTrials == 2 * kIidReach + 2);

/// `base` is the index that differences are coded against.
std::span<IidTrial> list_iids(int nearest, int base, const DeltaCode& code, const Tables& known, IidTrials& trials) {
  size_t count = 0;
  const auto add = [&](int iid) {
    IidTrial& trial = trials[count++];
    trial.iid = iid;
    trial.matrices = &known.matrices[iid + known.most_iid];
    trial.bits = code[iid - base].length;
  };
  const int lowest = std::max(nearest - kIidReach, -known.most_iid);
  const int highest = std::min(nearest + kIidReach, known.most_iid);
  for (int iid = lowest; iid <= highest; ++iid) add(iid);
  add(base);
  return std::span(trials).first(count - (base == std::clamp(base, lowest, highest) ? 1 : 0));
}

}  // namespace

MatrixRows matrices_of(const Cues& cues, IidGrid grid) {
  MatrixRows rows{};
  const Tables& known = tables(grid);
  for (int band = 0; band < kStereoBands; ++band) {
    for (int h = 0; h < kCoefficientCount; ++h)
      rows[h][band] = known.matrices[cues[kIid][band] + known.most_iid][h][cues[kIcc][band]];
  }
  return rows;
}

/// Band by band from the lowest, each against what its differences are coded from.
Cues fit_cues(const Image& image, const StereoRow& weights, const Cues* previous, IidGrid grid, const Tuning& tuning) {
  const Tables& known = tables(grid);
  const DeltaCode& iid_code = *known.iid_codes[previous != nullptr];
  Cues cues{};
  IidTrials room;
  for (int band = 0; band < kStereoBands; ++band) {
    const auto base = [&](Parameter which) {
      return previous != nullptr ? (*previous)[which][band] : band > 0 ? cues[which][band - 1] : 0;
    };
    const int nearest = nearest_iid(image[kLeft][band], image[kRight][band], known);
    const std::span<IidTrial> trials = list_iids(nearest, base(kIid), iid_code, known, room);
    const float* icc_bits = &known.icc_bits[previous != nullptr][kIccSteps - 1 - base(kIcc)];
    const int place = cheapest_cues(image, band, weights[band], tuning, trials, icc_bits);
    cues[kIid][band] = static_cast<int8_t>(trials[place / kIccSteps].iid);
    cues[kIcc][band] = static_cast<int8_t>(place % kIccSteps);
  }
  return cues;
}

}  // namespace sone::ps

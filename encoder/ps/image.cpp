#include "encoder/ps/image.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "codec/ps/tables.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "encoder/ps/image.cpp"
#include <hwy/foreach_target.h>

#include "codec/dsp/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::ps::HWY_NAMESPACE {
namespace {

using namespace simd::HWY_NAMESPACE;

constexpr int kIidSteps = kCoarseIidDb.size();
constexpr int kMostIid = kIidSteps / 2;
constexpr int kIccSteps = kIccGrid.size();
/// How many steps around the original's level difference are tried.
constexpr int kIidReach = 2;

struct Tables {
  /// By IID index from the lowest, Coefficient and ICC index.
  std::array<std::array<std::array<float, kIccSteps>, kCoefficientCount>, kIidSteps> matrices{};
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

/// An Image in vectors: of several bands, or of one band in every lane.
struct Judge {
  template <class Load>
  HWY_INLINE Judge(Load statistic, const Tuning& tuning)
      : mono(statistic(kMono)),
        decorrelated(statistic(kDecorrelated)),
        likeness(statistic(kMonoDecorrelated)),
        width_weight(splat(tuning.ps_width_weight)) {
    constexpr float kTinyEnergy = 1e-9F;
    cover = hn::MulAdd(statistic(kLeft) + statistic(kRight), splat(tuning.ps_cover), splat(kTinyEnergy));
    measure(statistic(kLeft), statistic(kRight), statistic(kLeftRight), wanted);
  }

  HWY_INLINE void measure(Floats left, Floats right, Floats cross, Floats* loudness) const {
    const Floats mean = (left + right) * splat(0.5F);
    const Floats energies[] = {left, right, mean + cross, mean - cross};
    for (int i = 0; i < 4; ++i) loudness[i] = hn::Sqrt(hn::Sqrt(hn::Abs(energies[i]) + cover));
  }

  template <class Load>
  HWY_INLINE Floats error(Load coefficient) const {
    const Floats left_mono = hn::MulAdd(coefficient(kH11), mono, coefficient(kH21) * likeness);
    const Floats left_decorrelated = hn::MulAdd(coefficient(kH11), likeness, coefficient(kH21) * decorrelated);
    const Floats right_mono = hn::MulAdd(coefficient(kH12), mono, coefficient(kH22) * likeness);
    const Floats right_decorrelated = hn::MulAdd(coefficient(kH12), likeness, coefficient(kH22) * decorrelated);
    Floats errors[4];
    measure(hn::MulAdd(coefficient(kH11), left_mono, coefficient(kH21) * left_decorrelated),
            hn::MulAdd(coefficient(kH12), right_mono, coefficient(kH22) * right_decorrelated),
            hn::MulAdd(coefficient(kH12), left_mono, coefficient(kH22) * left_decorrelated), errors);
    for (int i = 0; i < 4; ++i) errors[i] = (errors[i] - wanted[i]) * (errors[i] - wanted[i]);
    return hn::MulAdd(width_weight, errors[2] + errors[3], errors[0] + errors[1]);
  }

  Floats mono, decorrelated, likeness, width_weight, cover;
  Floats wanted[4];
};

int nearest_iid(float left, float right, const Tables& known) {
  return static_cast<int>(std::ranges::count_if(known.iid_borders, [=](float ratio) { return left > ratio * right; })) -
         kMostIid;
}

}  // namespace

void look_up_matrices(const Cues& cues, MatrixRows& rows) {
  const Tables& known = tables();
  for (int band = 0; band < kStereoBands; ++band) {
    for (int h = 0; h < kCoefficientCount; ++h)
      rows[h][band] = known.matrices[cues[kIid][band] + kMostIid][h][cues[kIcc][band]];
  }
}

float sum_errors(const Image& image, const MatrixRows& matrices, const StereoRow& weights, const Tuning& tuning) {
  Floats total = splat(0.0F);
  for (int band = 0; band < kStereoBands; band += kLanes) {
    const Judge judge([&](Statistic which) HWY_ATTR { return load(&image[which][band]); }, tuning);
    total = hn::MulAdd(load(&weights[band]),
                       judge.error([&](Coefficient h) HWY_ATTR { return load(&matrices[h][band]); }), total);
  }
  return sum(total);
}

/// Each lane tries one ICC index, and remembers its best IID.
void search_cues(const Image& image, const StereoRow& weights, const Cues* previous, const Tuning& tuning, Cues& cues) {
  const Tables& known = tables();
  const DeltaCode& iid_code = previous != nullptr ? kIidCoarseDt : kIidCoarseDf;
  for (int band = 0; band < kStereoBands; ++band) {
    const auto base = [&](Parameter which) {
      return previous != nullptr ? (*previous)[which][band] : band > 0 ? cues[which][band - 1] : 0;
    };
    const Judge judge([&](Statistic which) HWY_ATTR { return splat(image[which][band]); }, tuning);
    const int nearest = nearest_iid(image[kLeft][band], image[kRight][band], known);
    const int lowest = std::max(nearest - kIidReach, -kMostIid);
    const int highest = std::min(nearest + kIidReach, kMostIid);
    std::array<float, kIccSteps> costs;
    std::array<float, kIccSteps> iids;
    for (int icc = 0; icc < kIccSteps; icc += kLanes) {
      Floats least = splat(std::numeric_limits<float>::max());
      Floats best = splat(0.0F);
      const auto consider = [&](int iid) HWY_ATTR {
        const Floats error =
            judge.error([&](Coefficient h) HWY_ATTR { return load(&known.matrices[iid + kMostIid][h][icc]); });
        const Floats cost =
            hn::MulAdd(splat(weights[band]), error, splat(static_cast<float>(iid_code[iid - base(kIid)].length)));
        best = hn::IfThenElse(cost < least, splat(static_cast<float>(iid)), best);
        least = hn::Min(cost, least);
      };
      for (int iid = lowest; iid <= highest; ++iid) consider(iid);
      if (base(kIid) < lowest || base(kIid) > highest) consider(base(kIid));
      store(least + load(&known.icc_bits[previous != nullptr][icc - base(kIcc) + kIccSteps - 1]), &costs[icc]);
      store(best, &iids[icc]);
    }
    const auto icc = std::ranges::min_element(costs) - costs.begin();
    cues[kIcc][band] = static_cast<int8_t>(icc);
    cues[kIid][band] = static_cast<int8_t>(iids[icc]);
  }
}

}  // namespace sone::ps::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::ps {

HWY_EXPORT(look_up_matrices);
HWY_EXPORT(sum_errors);
HWY_EXPORT(search_cues);

MatrixRows matrices_of(const Cues& cues) {
  MatrixRows rows{};
  HWY_DYNAMIC_DISPATCH(look_up_matrices)(cues, rows);
  return rows;
}

float image_error(const Image& image, const MatrixRows& matrices, const StereoRow& weights, const Tuning& tuning) {
  return HWY_DYNAMIC_DISPATCH(sum_errors)(image, matrices, weights, tuning);
}

Cues fit_cues(const Image& image, const StereoRow& weights, const Cues* previous, const Tuning& tuning) {
  Cues cues{};
  HWY_DYNAMIC_DISPATCH(search_cues)(image, weights, previous, tuning, cues);
  return cues;
}

}  // namespace sone::ps
#endif

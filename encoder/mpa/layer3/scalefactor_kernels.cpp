#include "encoder/mpa/layer3/scalefactor_kernels.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "encoder/mpa/layer3/scalefactor_kernels.cpp"
#include <hwy/foreach_target.h>

#include "codec/dsp/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::mpa::layer3::HWY_NAMESPACE {
namespace {

using namespace simd::HWY_NAMESPACE;

/// kStride is that of the fields, as a constant so that the loads have fixed offsets.
template <int kStride>
HWY_INLINE void price_partition(const ScalefactorProblem& problem, const SharedFields& fields, int partition, int lane,
                                GainCosts& gains) {
  const int first = problem.partition_edges[partition];
  const int end = problem.partition_edges[partition + 1];
  Floats totals[kSlenValues];
  for (int slen = 0; slen < kSlenValues; ++slen) totals[slen] = splat(static_cast<float>(slen * (end - first)));
  Floats shared = splat(problem.shareable != nullptr ? 0 : kNever);
  for (int band = first; band < std::min(end, problem.costs.used_bands); ++band) {
    const float* row = problem.unscaled(fields, band) + lane;
    const auto pair = [&](int scalefac) HWY_ATTR {
      return hn::Min(load(row - scalefac * kStride), load(row - (scalefac + 1) * kStride));
    };
    const auto four = [&](int scalefac) HWY_ATTR { return hn::Min(pair(scalefac), pair(scalefac + 2)); };
    const Floats of_eight = hn::Min(four(0), four(4));
    totals[0] += load(row);
    totals[1] += pair(0);
    totals[2] += four(0);
    totals[3] += of_eight;
    if (kMostSlen[partition] == 4) totals[4] += hn::Min(of_eight, hn::Min(four(8), four(12)));
    if (problem.shareable != nullptr) shared += load(row - (*problem.shareable)[band] * kStride);
  }
  store(shared, &gains.shared[partition][lane]);
  for (int slen = 0; slen < kSlenValues; ++slen)
    store(hn::Min(totals[slen], shared), &gains.by_slen[partition][slen][lane]);
}

HWY_INLINE Floats least_over_slen(const GainCosts& gains, std::span<const SlenPair> allowed, int lane) {
  const auto at = [&](int partition, int slen) HWY_ATTR { return load(&gains.by_slen[partition][slen][lane]); };
  if (!allowed.empty()) {
    Floats least = splat(kNever);
    for (const auto& [slen1, slen2] : allowed)
      least = hn::Min(least, (at(0, slen1) + at(1, slen1)) + (at(2, slen2) + at(3, slen2)));
    return least;
  }
  Floats total = splat(0.0F);
  for (int partition = 0; partition < kPartitions; ++partition) {
    Floats least = at(partition, 0);
    for (int slen = 1; slen <= kMostSlen[partition]; ++slen) least = hn::Min(least, at(partition, slen));
    total += least;
  }
  return total;
}

}  // namespace

void price_gains(const ScalefactorProblem& problem, const SharedFields& fields, int first_partition,
                 std::span<const SlenPair> allowed, GainCosts& gains) {
  for (int lane = 0; lane < kGainsAtOnce; lane += kLanes) {
    for (int partition = first_partition; partition < kPartitions; ++partition) {
      fields.stride() == 2 ? price_partition<2>(problem, fields, partition, lane, gains)
                           : price_partition<4>(problem, fields, partition, lane, gains);
    }
    Floats top_bands = splat(0.0F);
    for (int band = problem.partition_edges.back(); band < problem.costs.used_bands; ++band)
      top_bands += load(problem.unscaled(fields, band) + lane);
    store(least_over_slen(gains, allowed, lane) + top_bands, &gains.total[lane]);
  }
}

}  // namespace sone::mpa::layer3::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::mpa::layer3 {

HWY_EXPORT(price_gains);

void price_gains(const ScalefactorProblem& problem, const SharedFields& fields, int first_partition,
                 std::span<const SlenPair> allowed, GainCosts& gains) {
  HWY_DYNAMIC_DISPATCH(price_gains)(problem, fields, first_partition, allowed, gains);
}

}  // namespace sone::mpa::layer3
#endif

#include "encoder/mpa/layer3/scalefactors.h"

#include <algorithm>
#include <bit>
#include <limits>

#include "codec/mpa/tables.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "encoder/mpa/layer3/scalefactors.cpp"
#include <hwy/foreach_target.h>

#include "codec/dsp/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::mpa::layer3::HWY_NAMESPACE {
namespace {

using namespace simd::HWY_NAMESPACE;

constexpr int kPartitions = 4;
constexpr std::array<int, kPartitions> kMostSlen = {4, 4, 3, 3};
/// preflag changes no band of the partitions below this one.
constexpr int kFirstPreflagPartition = 2;
/// At low sample rates, preflag is implied by these values of scalefac_compress (ISO/IEC 13818-3, 2.4.3.2).
constexpr int kFirstLsfPreflagCompress = 500;
constexpr int kLsfPreflagCompresses = 12;
constexpr float kNever = std::numeric_limits<float>::infinity();

using LaneValues = std::array<float, kLanes>;

/// The fields that all bands share, but for scalefac_compress.
struct Candidate {
  int column;  // of the global step in StepCosts
  int scalefac_scale;
  bool preflag;
  std::array<int, 3> subblock_gain;
  float cost = kNever;
};

class ScalefactorSearch {
 public:
  ScalefactorSearch(const Header& header, const StepCosts& costs, const Scalefactors* shareable, bool is_short)
      : costs_(costs),
        shareable_(shareable),
        is_lsf_(header.is_lsf()),
        is_short_(is_short),
        edges_(is_short ? std::array{0, 9, 18, 27, 36} : kScfsiBandEdges) {}

  Candidate search(const std::array<int, 3>& subblock_gain) {
    Candidate best{StepCosts::kColumns - 1, 0, false, subblock_gain};
    for (int column = StepCosts::kColumns - costs_.gains; column < StepCosts::kColumns; column += kLanes)
      try_gains(column, subblock_gain, best);
    for (int window = 0; is_short_ && window < 3; ++window) {
      const int column =
          std::clamp(best.column - kLanes / 2, StepCosts::kColumns - costs_.gains, StepCosts::kColumns - kLanes);
      for (const int change : {-1, 1}) {
        std::array<int, 3> changed = best.subblock_gain;
        changed[window] = subblock_gain[window] + change;
        if (changed[window] >= 0 && changed[window] <= kMaxSubblockGain) try_gains(column, changed, best);
      }
    }
    return best;
  }

  ScalefactorChoice spell_out(Candidate best, GranuleInfo& info) {
    info.global_gain = costs_.step_of(best.column) + kGainOfUnitStep;
    info.scalefac_scale = best.scalefac_scale;
    info.preflag = best.preflag;
    info.subblock_gain = best.subblock_gain;
    const int lane = best.column % kLanes;
    Candidate aligned = best;
    aligned.column -= lane;
    price_partitions(aligned, 0);
    const std::array<int, kPartitions> slen = choose_slen(best.preflag, lane, info.scalefac_compress);

    ScalefactorChoice choice;
    for (int partition = 0; partition < kPartitions; ++partition) {
      const bool shares =
          shareable_ != nullptr && shared_[partition][lane] <= by_slen_[partition][slen[partition]][lane];
      choice.scfsi[partition] = shares;
      for (int band = edges_[partition]; band < edges_[partition + 1]; ++band) {
        choice.scalefac[band] = shares ? (*shareable_)[band] : best_scalefactor(best, band, slen[partition]);
        choice.part2_bits += shares ? 0 : slen[partition];
      }
    }
    return choice;
  }

 private:
  /// The band's cost with a scalefactor of 0; each further unit lies 2 << scalefac_scale columns lower.
  const float* unscaled(const Candidate& candidate, int band) const {
    const int below = is_short_           ? 8 * candidate.subblock_gain[band % 3]
                      : candidate.preflag ? kPretab[band] << (1 + candidate.scalefac_scale)
                                          : 0;
    return &costs_.rows[band][candidate.column - below];
  }

  /// Fills by_slen_ and shared_ from a partition on, for the global gains from the candidate's up.
  HWY_INLINE void price_partitions(const Candidate& candidate, int first_partition) {
    const int stride = 2 << candidate.scalefac_scale;
    for (int partition = first_partition; partition < kPartitions; ++partition) {
      const int size = edges_[partition + 1] - edges_[partition];
      Floats totals[5];
      for (int slen = 0; slen < 5; ++slen) totals[slen] = splat(static_cast<float>(slen * size));
      Floats shared = splat(shareable_ != nullptr ? 0 : kNever);
      for (int band = edges_[partition]; band < std::min(edges_[partition + 1], costs_.used_bands); ++band) {
        const float* row = unscaled(candidate, band);
        const auto pair = [&](int scalefac) HWY_ATTR {
          return hn::Min(load(row - scalefac * stride), load(row - (scalefac + 1) * stride));
        };
        const auto four = [&](int scalefac) HWY_ATTR { return hn::Min(pair(scalefac), pair(scalefac + 2)); };
        const Floats of_eight = hn::Min(four(0), four(4));
        totals[0] += load(row);
        totals[1] += pair(0);
        totals[2] += four(0);
        totals[3] += of_eight;
        if (kMostSlen[partition] == 4) totals[4] += hn::Min(of_eight, hn::Min(four(8), four(12)));
        if (shareable_ != nullptr) shared += load(row - (*shareable_)[band] * stride);
      }
      store(shared, shared_[partition].data());
      for (int slen = 0; slen < 5; ++slen) store(hn::Min(totals[slen], shared), by_slen_[partition][slen].data());
    }
  }

  /// Calls visit(scalefac_compress, slen1, slen2) for each value that gives two partitions slen1 and two slen2.
  template <class Visit>
  HWY_INLINE void for_each_slen_pair(Visit visit) const {
    if (is_lsf_) {
      for (int i = 0; i < kLsfPreflagCompresses; ++i) visit(kFirstLsfPreflagCompress + i, i / 3, i % 3);
    } else {
      for (int i = 0; i < std::ssize(kSlen); ++i) visit(i, kSlen[i][0], kSlen[i][1]);
    }
  }

  bool has_free_slen(bool preflag) const { return is_lsf_ && !preflag; }

  HWY_INLINE Floats least_over_slen(bool preflag) const {
    const auto at = [&](int partition, int slen) HWY_ATTR { return load(by_slen_[partition][slen].data()); };
    if (!has_free_slen(preflag)) {
      Floats least = splat(kNever);
      for_each_slen_pair([&](int /*compress*/, int slen1, int slen2) HWY_ATTR {
        least = hn::Min(least, (at(0, slen1) + at(1, slen1)) + (at(2, slen2) + at(3, slen2)));
      });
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

  /// What least_over_slen() found in one lane.
  std::array<int, kPartitions> choose_slen(bool preflag, int lane, int& scalefac_compress) const {
    const auto at = [&](int partition, int slen) { return by_slen_[partition][slen][lane]; };
    std::array<int, kPartitions> best{};
    if (has_free_slen(preflag)) {
      for (int partition = 0; partition < kPartitions; ++partition) {
        for (int slen = 1; slen <= kMostSlen[partition]; ++slen)
          best[partition] = at(partition, slen) < at(partition, best[partition]) ? slen : best[partition];
      }
      scalefac_compress = lsf_scalefac_compress(best);
      return best;
    }
    float least = kNever;
    for_each_slen_pair([&](int compress, int slen1, int slen2) {
      const float cost = (at(0, slen1) + at(1, slen1)) + (at(2, slen2) + at(3, slen2));
      if (cost >= least) return;
      least = cost;
      best = {slen1, slen1, slen2, slen2};
      scalefac_compress = compress;
    });
    return best;
  }

  uint8_t best_scalefactor(const Candidate& candidate, int band, int slen) const {
    if (band >= costs_.used_bands) return 0;
    const float* row = unscaled(candidate, band);
    float least = *row;
    int best = 0;
    for (int scalefac = 1; scalefac < 1 << slen; ++scalefac) {
      const float cost = row[-(scalefac << (1 + candidate.scalefac_scale))];
      best = cost < least ? scalefac : best;
      least = std::min(cost, least);
    }
    return static_cast<uint8_t>(best);
  }

  /// Tries a vector of global gains with each scalefac_scale and preflag.
  void try_gains(int column, const std::array<int, 3>& subblock_gain, Candidate& best) {
    Candidate candidate{column, 0, false, subblock_gain};
    Floats top_bands = splat(0.0F);
    for (int band = edges_.back(); band < costs_.used_bands; ++band) top_bands += load(unscaled(candidate, band));
    for (; candidate.scalefac_scale < 2; ++candidate.scalefac_scale) {
      for (int preflag = 0; preflag < (is_short_ ? 1 : 2); ++preflag) {
        candidate.preflag = preflag != 0;
        price_partitions(candidate, candidate.preflag ? kFirstPreflagPartition : 0);
        const Floats totals = least_over_slen(candidate.preflag) + top_bands;
        const Floats least = hn::MinOfLanes(FloatTag(), totals);
        if (hn::GetLane(least) >= best.cost) continue;
        best = candidate;
        best.column += static_cast<int>(hn::FindFirstTrue(FloatTag(), totals == least));
        best.cost = hn::GetLane(least);
      }
    }
  }

  const StepCosts& costs_;
  const Scalefactors* shareable_;
  const bool is_lsf_;
  const bool is_short_;
  const std::array<int, kPartitions + 1> edges_;  // in bands
  // Each partition's cost with its scalefactors' bits, or as scfsi makes it if that is less; and the latter alone.
  alignas(32) std::array<std::array<LaneValues, 5>, kPartitions> by_slen_;
  alignas(32) std::array<LaneValues, kPartitions> shared_;
};

}  // namespace

ScalefactorChoice choose_scalefactors(const Header& header, const StepCosts& costs, const Scalefactors* shareable,
                                      GranuleInfo& info) {
  ScalefactorSearch search(header, costs, shareable, info.is_short());
  return search.spell_out(search.search(info.subblock_gain), info);
}

}  // namespace sone::mpa::layer3::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::mpa::layer3 {

HWY_EXPORT(choose_scalefactors);

ScalefactorChoice choose_scalefactors(const Header& header, const StepCosts& costs, const Scalefactors* shareable,
                                      GranuleInfo& info) {
  return HWY_DYNAMIC_DISPATCH(choose_scalefactors)(header, costs, shareable, info);
}

std::optional<int> fit_scalefac_compress(const Header& header, int ch, const Scalefactors& scalefac,
                                         const std::array<bool, 4>& scfsi, GranuleInfo& info) {
  GranuleInfo trial = info;
  trial.scalefac_compress = 0;
  const std::array<int, 4> sizes = scalefactor_partitions(header, trial, ch).sizes;
  std::array<int, 4> needed{};
  for (int partition = 0, band = 0; partition < 4; ++partition) {
    for (const int end = band + sizes[partition]; band < end; ++band) {
      if (!scfsi[partition]) needed[partition] = std::max<int>(needed[partition], std::bit_width(scalefac[band]));
    }
  }
  std::optional<int> least;
  const auto consider = [&](int scalefac_compress) {
    trial.scalefac_compress = scalefac_compress;
    const ScalefactorPartitions partitions = scalefactor_partitions(header, trial, ch);
    int bits = 0;
    for (int partition = 0; partition < 4; ++partition) {
      if (partitions.sizes != sizes || partitions.slen[partition] < needed[partition]) return;
      bits += scfsi[partition] ? 0 : sizes[partition] * partitions.slen[partition];
    }
    if (!least || bits < *least) {
      least = bits;
      info.scalefac_compress = scalefac_compress;
    }
  };
  if (!header.is_lsf()) {
    for (int value = 0; value < std::ssize(kSlen); ++value) consider(value);
  } else {
    consider(ch == 1 && header.intensity_stereo() ? 2 * (36 * needed[0] + 6 * needed[1] + needed[2])
                                                  : lsf_scalefac_compress(needed));
  }
  return least;
}

}  // namespace sone::mpa::layer3
#endif

#include "encoder/mpa/layer3/scalefactors.h"

#include <algorithm>
#include <bit>

#include "encoder/mpa/layer3/scalefactor_kernels.h"

namespace sone::mpa::layer3 {
namespace {

/// preflag changes no band of the partitions below this one.
constexpr int kFirstPreflagPartition = 2;
/// At low sample rates, preflag is implied by the values of scalefac_compress from this one up, which stand for these
/// lengths (ISO/IEC 13818-3, 2.4.3.2).
constexpr int kFirstLsfPreflagCompress = 500;
constexpr SlenPair kLsfPreflagSlen[] = {{0, 0}, {0, 1}, {0, 2}, {1, 0}, {1, 1}, {1, 2},
                                        {2, 0}, {2, 1}, {2, 2}, {3, 0}, {3, 1}, {3, 2}};
constexpr std::array<int, kPartitions + 1> kShortPartitionEdges = {0, 9, 18, 27, 36};

class ScalefactorSearch {
 public:
  ScalefactorSearch(const Header& header, const StepCosts& costs, const Scalefactors* shareable, bool is_short)
      : problem_{costs, shareable, is_short, is_short ? kShortPartitionEdges : kScfsiBandEdges},
        is_lsf_(header.is_lsf()) {}

  /// Tries every global gain with the given subblock_gain. Then, around the best global gain, it tries each short
  /// window's subblock_gain one lower and one higher.
  void search(const std::array<int, 3>& subblock_gain) {
    const int lowest = StepCosts::kColumns - problem_.costs.gains;
    best_ = {StepCosts::kColumns - 1, 0, false, subblock_gain};
    for (int column = lowest; column < StepCosts::kColumns; column += kGainsAtOnce) try_gains(column, subblock_gain);
    for (int window = 0; problem_.is_short && window < 3; ++window) {
      const int column = std::clamp(best_.column - kGainsAtOnce / 2, lowest, StepCosts::kColumns - kGainsAtOnce);
      for (const int change : {-1, 1}) {
        std::array<int, 3> changed = best_.subblock_gain;
        changed[window] = subblock_gain[window] + change;
        if (changed[window] >= 0 && changed[window] <= kMaxSubblockGain) try_gains(column, changed);
      }
    }
  }

  /// Sets the best shared fields, and finds the scalefac_compress, scfsi and scalefactors that gave them their cost.
  ScalefactorChoice adopt_best(GranuleInfo& info) {
    info.global_gain = problem_.costs.step_of(best_.column) + kGainOfUnitStep;
    info.scalefac_scale = best_.scalefac_scale;
    info.preflag = best_.preflag;
    info.subblock_gain = best_.subblock_gain;
    const int gain = best_.column % kGainsAtOnce;
    SharedFields around = best_;
    around.column -= gain;
    price_gains(problem_, around, 0, allowed_slen(best_.preflag), gains_);
    const std::array<int, kPartitions> slen = choose_slen(gain, info.scalefac_compress);

    ScalefactorChoice choice;
    for (int partition = 0; partition < kPartitions; ++partition) {
      const bool shares = problem_.shareable != nullptr &&
                          gains_.shared[partition][gain] <= gains_.by_slen[partition][slen[partition]][gain];
      choice.scfsi[partition] = shares;
      for (int band = problem_.partition_edges[partition]; band < problem_.partition_edges[partition + 1]; ++band) {
        choice.scalefac[band] = shares ? (*problem_.shareable)[band] : best_scalefactor(band, slen[partition]);
        choice.part2_bits += shares ? 0 : slen[partition];
      }
    }
    return choice;
  }

 private:
  /// Empty where each partition has a length of its own.
  std::span<const SlenPair> allowed_slen(bool preflag) const {
    if (!is_lsf_) return kSlen;
    if (preflag) return kLsfPreflagSlen;
    return {};
  }

  /// Tries kGainsAtOnce global gains with each scalefac_scale and preflag.
  void try_gains(int column, const std::array<int, 3>& subblock_gain) {
    for (const int scalefac_scale : {0, 1}) {
      try_fields({column, scalefac_scale, false, subblock_gain}, 0);
      if (!problem_.is_short) try_fields({column, scalefac_scale, true, subblock_gain}, kFirstPreflagPartition);
    }
  }

  void try_fields(const SharedFields& fields, int first_changed_partition) {
    price_gains(problem_, fields, first_changed_partition, allowed_slen(fields.preflag), gains_);
    const float least = std::ranges::min(gains_.total);
    if (least >= least_cost_) return;
    least_cost_ = least;
    best_ = fields;
    best_.column += static_cast<int>(std::ranges::find(gains_.total, least) - gains_.total.begin());
  }

  /// The lengths that cost least with one of the global gains that were priced last.
  std::array<int, kPartitions> choose_slen(int gain, int& scalefac_compress) const {
    const auto at = [&](int partition, int slen) { return gains_.by_slen[partition][slen][gain]; };
    const std::span<const SlenPair> allowed = allowed_slen(best_.preflag);
    std::array<int, kPartitions> best{};
    if (allowed.empty()) {
      for (int partition = 0; partition < kPartitions; ++partition) {
        for (int slen = 1; slen <= kMostSlen[partition]; ++slen)
          best[partition] = at(partition, slen) < at(partition, best[partition]) ? slen : best[partition];
      }
      scalefac_compress = lsf_scalefac_compress(best);
      return best;
    }
    float least = kNever;
    for (int i = 0; i < std::ssize(allowed); ++i) {
      const int slen1 = allowed[i][0];
      const int slen2 = allowed[i][1];
      const float cost = (at(0, slen1) + at(1, slen1)) + (at(2, slen2) + at(3, slen2));
      if (cost >= least) continue;
      least = cost;
      best = {slen1, slen1, slen2, slen2};
      scalefac_compress = is_lsf_ ? kFirstLsfPreflagCompress + i : i;
    }
    return best;
  }

  uint8_t best_scalefactor(int band, int slen) const {
    if (band >= problem_.costs.used_bands) return 0;
    const float* row = problem_.unscaled(best_, band);
    float least = *row;
    int best = 0;
    for (int scalefac = 1; scalefac < 1 << slen; ++scalefac) {
      const float cost = row[-scalefac * best_.stride()];
      best = cost < least ? scalefac : best;
      least = std::min(cost, least);
    }
    return static_cast<uint8_t>(best);
  }

  const ScalefactorProblem problem_;
  const bool is_lsf_;
  SharedFields best_{};
  float least_cost_ = kNever;
  GainCosts gains_;
};

}  // namespace

ScalefactorChoice choose_scalefactors(const Header& header, const StepCosts& costs, const Scalefactors* shareable,
                                      GranuleInfo& info) {
  ScalefactorSearch search(header, costs, shareable, info.is_short());
  search.search(info.subblock_gain);
  return search.adopt_best(info);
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

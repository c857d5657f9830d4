// The vector work of scalefactors.h, with a global gain in each lane.
#pragma once

#include <array>
#include <limits>
#include <span>

#include "codec/mpa/tables.h"
#include "encoder/mpa/layer3/scalefactors.h"

namespace sone::mpa::layer3 {

inline constexpr int kGainsAtOnce = 8;
using GainValues = std::array<float, kGainsAtOnce>;

/// Scalefactors are sent in this many runs of bands, with slen bits each, up to kMostSlen.
inline constexpr int kPartitions = 4;
inline constexpr std::array<int, kPartitions> kMostSlen = {4, 4, 3, 3};
inline constexpr int kSlenValues = 5;
inline constexpr float kNever = std::numeric_limits<float>::infinity();

/// The fields of the side information that all bands share, but for scalefac_compress.
struct SharedFields {
  int column;  ///< Of the global gain in StepCosts.
  int scalefac_scale;
  bool preflag;
  std::array<int, 3> subblock_gain;

  /// How many columns lower each unit of a scalefactor leads.
  int stride() const { return 2 << scalefac_scale; }
};

/// One channel's costs, and how its scalefactors are sent.
struct ScalefactorProblem {
  const StepCosts& costs;
  const Scalefactors* shareable;  ///< See choose_scalefactors().
  bool is_short;
  std::array<int, kPartitions + 1> partition_edges;  ///< The bands above have no scalefactor.

  /// A band's cost with a scalefactor of 0.
  const float* unscaled(const SharedFields& fields, int band) const {
    const int below = is_short         ? 8 * fields.subblock_gain[band % 3]
                      : fields.preflag ? kPretab[band] * fields.stride()
                                       : 0;
    return &costs.rows[band][fields.column - below];
  }
};

/// slen1 and slen2: the bits of a scalefactor in the lower two partitions, and in the upper two.
using SlenPair = uint8_t[2];

/// For the global gains from SharedFields::column up.
struct alignas(32) GainCosts {
  /// A partition's cost with the shareable scalefactors; kNever if there are none.
  std::array<GainValues, kPartitions> shared;
  /// Its cost with each band's best scalefactor of slen bits, those bits included; or `shared` if that is less.
  std::array<std::array<GainValues, kSlenValues>, kPartitions> by_slen;
  /// All bands' cost with the best slen that is allowed.
  GainValues total;
};

/// Keeps the partitions before `first_partition` as they are. If `allowed` is empty, each partition may have any slen.
void price_gains(const ScalefactorProblem& problem, const SharedFields& fields, int first_partition,
                 std::span<const SlenPair> allowed, GainCosts& gains);

}  // namespace sone::mpa::layer3

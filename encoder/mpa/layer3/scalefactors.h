// Chooses the side information that sets each band's quantiser step, by least cost (ISO/IEC 11172-3, 2.4.2.7 and
// 2.4.3.4.7.1).
//
// A band's step is global_gain less an amount that depends on subblock_gain, scalefac_scale, preflag and its
// scalefactor, whose range scalefac_compress limits and pays for. Given what each band costs at each step, the bands
// are independent once the shared fields are fixed. So all combinations of those are tried.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "codec/mpa/layer3_bands.h"

namespace sone::mpa::layer3 {

/// global_gain less this is the step of search::BandEstimates, for lines at the kFullScale scale.
inline constexpr int kGainOfUnitStep = 150;
inline constexpr int kMaxGlobalGain = 255;
inline constexpr int kMaxSubblockGain = 7;

inline constexpr std::array<int, 5> kScfsiBandEdges = {0, 6, 11, 16, 21};

using Scalefactors = std::array<uint8_t, kMaxBands>;

/// What each band costs at each step that a series of global gains can reach.
struct StepCosts {
  static constexpr int kGains = 32;
  /// How far scalefactors, and those with subblock_gain, can take a step below the global one; in whole vectors.
  static constexpr int kLongReach = 64;
  static constexpr int kReach = kLongReach + 8 * kMaxSubblockGain;
  static constexpr int kColumns = kReach + kGains;

  int top_step;    ///< That of the last column, and of the highest global gain.
  int gains;       ///< How many global gains to try, from that down; a multiple of 8.
  int used_bands;  ///< Those above are silent, and have no row.
  /// Long blocks need no column below kColumns - gains - kLongReach.
  alignas(32) std::array<std::array<float, kColumns>, kMaxBands> rows;

  int step_of(int column) const { return top_step - (kColumns - 1 - column); }
};

struct ScalefactorChoice {
  Scalefactors scalefac{};
  std::array<bool, 4> scfsi{};
  int part2_bits = 0;
};

/// Sets global_gain, scalefac_scale, preflag and scalefac_compress. It reads block_type, and improves on the
/// subblock_gain that it finds. `shareable` are the first granule's scalefactors, if scfsi may refer to them.
ScalefactorChoice choose_scalefactors(const Header& header, const StepCosts& costs, const Scalefactors* shareable,
                                      GranuleInfo& info);

/// At low sample rates, without preflag and intensity stereo (ISO/IEC 13818-3, 2.4.3.2).
constexpr int lsf_scalefac_compress(const std::array<int, 4>& slen) {
  return 80 * slen[0] + 16 * slen[1] + 4 * slen[2] + slen[3];
}

/// Sets the scalefac_compress that holds given scalefactors of channel `ch` in the fewest bits, and returns those;
/// nothing if none does. At low sample rates, preflag must be off, and intensity_scale is left 0.
std::optional<int> fit_scalefac_compress(const Header& header, int ch, const Scalefactors& scalefac,
                                         const std::array<bool, 4>& scfsi, GranuleInfo& info);

/// A band's step, as in search::BandEstimates.
inline int step_of(const GranuleInfo& info, const Band& band, int scalefac) {
  constexpr int kExponentOfFullScale = 60;
  return band_exponent(info, band, scalefac) + kExponentOfFullScale;
}

}  // namespace sone::mpa::layer3

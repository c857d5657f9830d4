#include "encoder/search/stereo_price.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "encoder/search/stereo_price_kernels.cpp"
#include <hwy/foreach_target.h>

#include "encoder/search/cost-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::search::HWY_NAMESPACE {

/// How much noise along a direction u stands out from a sound of covariance C is measured by u' C^-1 u, the squared
/// Mahalanobis distance. For left and right that is 1 / (1 - coherence^2), and mid and side share twice as much in the
/// inverse ratio of their energies.
void find_unmasking(const PairEnergies& energies, const float* exponents, int count, const Tuning& tuning,
                    Unmasking& unmasking) {
  const Floats one = splat(1.0F);
  const Floats limit = splat(1 + tuning.unmasking_floor);
  for (int band = 0; band < count; band += kLanes) {
    const auto energy = [&](Signal which) HWY_ATTR {
      constexpr float kTinyEnergy = 1e-12F;
      return load_first(energies[which] + band, count - band) + splat(kTinyEnergy);
    };
    const Floats width = (energy(kMid) - energy(kSide)) / (energy(kMid) + energy(kSide));
    const Floats left_share = energy(kLeft) / (energy(kLeft) + energy(kRight));
    // The second term takes a channel 50 dB below the other for silent, whatever rounding has made of the width.
    const Floats balance = hn::MulAdd(splat(4.0F) * left_share, one - left_share, splat(4e-5F));
    const Floats ratio = limit * balance / hn::MulSub(limit, balance, hn::Min(width * width, balance));
    const Floats ratios[] = {ratio, ratio * (one - width), ratio * (one + width)};
    const Floats exponent = load_first(exponents + band, count - band);
    for (size_t i = 0; i < std::size(ratios); ++i)
      store(fast_exp2(fast_log2((one + ratios[i]) * splat(0.5F)) * exponent), &unmasking.factors[i][band]);
  }
}

}  // namespace sone::search::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::search {

HWY_EXPORT(find_unmasking);

void find_unmasking(const PairEnergies& energies, const float* exponents, int count, const Tuning& tuning,
                    Unmasking& unmasking) {
  HWY_DYNAMIC_DISPATCH(find_unmasking)(energies, exponents, count, tuning, unmasking);
}

}  // namespace sone::search
#endif

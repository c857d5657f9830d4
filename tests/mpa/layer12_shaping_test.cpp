#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <random>

#include "codec/format.h"
#include "encoder/mpa/layer12/noise_shaping.h"
#include "tests/support/catch.h"
#include "tests/support/targets.h"

namespace sone::test {
namespace {

using namespace mpa;
using namespace mpa::layer12;

/// round_part() for one subband, sample by sample.
struct PlainRounder {
  double round(double sample, const PartRounding& rounding, const ShapingFilters& filters, int sb, double memory) {
    const double step = rounding.step[sb];
    double wanted = sample;
    for (int tap = 0; tap < kShapingOrder; ++tap) wanted += filters.taps[tap][sb] * errors[tap];
    const auto gain_with = [&](double level) { return memory * gained + level * level - sample * sample; };
    const auto cost = [&](double level) {
      return std::pow(level - wanted, 2) + rounding.energy_price[sb] * std::pow(gain_with(level), 2);
    };
    const double below =
        step * std::clamp<double>(std::floor(wanted / step), -rounding.most[sb], rounding.most[sb] - 1);
    const double level = cost(below + step) < cost(below) ? below + step : below;
    std::shift_right(errors.begin(), errors.end(), 1);
    errors[0] = std::clamp(level - wanted, -step, step);
    gained = gain_with(level);
    return level;
  }

  std::array<double, kShapingOrder> errors{};
  double gained = 0;
};

TEST_CASE("the kernel that steers rounding agrees with its plain form, from part to part") {
  for_each_target([] {
    std::mt19937 random(1);
    std::uniform_real_distribution<float> uniform(-1, 1);
    PartRounding rounding{};
    ShapingFilters filters{};
    for (int sb = 0; sb < kSubbands; ++sb) {
      rounding.most[sb] = static_cast<float>(1 + sb % 7);
      rounding.step[sb] = 0.8F / rounding.most[sb];  // some samples clip
      rounding.energy_price[sb] = static_cast<float>(sb % 3);
      for (Slot& taps : filters.taps) taps[sb] = sb < kShapedSubbands ? 0.3F * uniform(random) : 0;
    }
    ShapingMemory memory{};
    std::array<PlainRounder, kSubbands> plain;
    for (int part = 0; part < 2; ++part) {
      alignas(32) std::array<Slot, kPartSlots> slots;
      for (Slot& slot : slots) std::ranges::generate(slot, [&] { return uniform(random); });
      const auto original = slots;
      round_part(rounding, filters, 0.8F, memory, slots.data());
      for (int s = 0; s < kPartSlots; ++s) {
        for (int sb = 0; sb < kSubbands; ++sb)
          REQUIRE(slots[s][sb] == Approx(plain[sb].round(original[s][sb], rounding, filters, sb, 0.8)).margin(1e-5));
      }
    }
  });
}

TEST_CASE("a subband's noise is moved under its masker, also where the subband is upside down") {
  constexpr int kRateHz = 48000;
  constexpr double kSubbandHz = kRateHz / 2.0 / kSubbands;
  const int sb = GENERATE(0, 1);
  const double place = GENERATE(0.2, 0.8);
  psycho::MaskingModel model(kRateHz, 1152, 8, {});
  std::vector<float> tone(8192);
  for (size_t i = 0; i < tone.size(); ++i) {
    const double turns = (sb + place) * kSubbandHz * static_cast<double>(i) / kRateHz;
    tone[i] = static_cast<float>(kFullScale / 4 * std::sin(2 * std::numbers::pi * turns));
  }
  psycho::Mask mask;
  model.analyse_spectrum(&tone[4096], mask);
  const ShapingFilters filters = ShapingDesigner(model, Tuning().layer12_shaping_damping).design(mask);
  const auto gain_at = [&](double share) {
    const double angle = std::numbers::pi * (sb == 0 ? share : 1 - share);
    std::complex<double> sum = 1;
    for (int tap = 0; tap < kShapingOrder; ++tap)
      sum += std::polar(1.0, -angle * (tap + 1)) * double{filters.taps[tap][sb]};
    return std::norm(sum);
  };
  CHECK(gain_at(place) > 4 * gain_at(1 - place));
}

}  // namespace
}  // namespace sone::test

#include "codec/aac/dequantise.h"

#include <array>
#include <cmath>
#include <cstdlib>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/aac/dequantise.cpp"
#include <hwy/foreach_target.h>

#include "codec/dsp/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::aac::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

/// spectrum[k] *= sign(q) |q|^(4/3) for q = quantised[k], for k up to `count` rounded up to whole vectors.
void multiply_by_powers(const int16_t* quantised, const float* powers, int count, float* spectrum) {
  const hn::Rebind<int16_t, IntTag> narrow;
  // Most values are small enough for a table in a register.
  const Floats small_powers = load(powers);
  for (int k = 0; k < count; k += kLanes) {
    const Ints value = hn::PromoteTo(IntTag(), hn::LoadU(narrow, quantised + k));
    const Ints magnitude = hn::Abs(value);
    const Floats power = hn::AllTrue(IntTag(), magnitude < splat(kLanes))
                             ? hn::TableLookupLanes(small_powers, hn::IndicesFromVec(FloatTag(), magnitude))
                             : hn::GatherIndex(FloatTag(), powers, magnitude);
    store(hn::CopySignToAbs(power, hn::BitCast(FloatTag(), value)) * load(spectrum + k), spectrum + k);
  }
}

}  // namespace sone::aac::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::aac {

HWY_EXPORT(multiply_by_powers);

namespace {

/// Four pulses of 15 on one line.
constexpr int kMaxPulseSum = 60;

/// ISO/IEC 13818-7, 9.3
void add_pulses(const PulseData& pulse, const Bands& bands, int16_t* quantised) {
  int line = bands.offsets[pulse.start_sfb];
  for (const auto [offset, amp] : pulse.pulses) {
    line += offset;
    quantised[line] = static_cast<int16_t>(quantised[line] > 0 ? quantised[line] + amp : quantised[line] - amp);
  }
}

}  // namespace

std::span<const float> power_4_3_table() {
  static const auto table = [] {
    std::array<float, kMaxQuantised + kMaxPulseSum + 1> powers;
    for (int i = 0; i < std::ssize(powers); ++i) powers[i] = static_cast<float>(i * std::cbrt(static_cast<double>(i)));
    return powers;
  }();
  return table;
}

void dequantise(const ChannelStream& stream, const StreamParameters& parameters, float* spectrum) {
  const Bands& bands = parameters.bands(stream.info.window_sequence);
  const int coded_lines = stream.info.is_short() ? parameters.frame_length : bands.offsets[stream.info.max_sfb];
  std::fill(spectrum + (stream.info.is_short() ? 0 : coded_lines), spectrum + parameters.frame_length, 0.0F);
  for_each_window_band(stream.info, bands, [&](WindowBand band) {
    const float gain = static_cast<float>(has_spectral_data(stream.codebook[band.index])) *
                       scalefactor_gain(stream.scalefactor[band.index]);
    for (float* quad = spectrum + band.first; quad < spectrum + band.first + band.width; quad += 4)
      std::fill_n(quad, 4, gain);
  });

  const int16_t* quantised = stream.quantised.data();
  std::array<int16_t, kFrameLength> with_pulses;
  if (!stream.pulse.pulses.empty()) {
    with_pulses = stream.quantised;
    add_pulses(stream.pulse, bands, with_pulses.data());
    quantised = with_pulses.data();
  }
  HWY_DYNAMIC_DISPATCH(multiply_by_powers)(quantised, power_4_3_table().data(), coded_lines, spectrum);
}

}  // namespace sone::aac
#endif

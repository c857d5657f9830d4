// Each lane transforms one subband. An MDCT is a fold of the windowed samples to half their number, then a DCT-IV.
#include "codec/mpa/hybrid.h"

#include <algorithm>

#include "codec/mpa/tables.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/mpa/hybrid.cpp"
#include <hwy/foreach_target.h>

#include "codec/dsp/dct-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::mpa::HWY_NAMESPACE {
namespace {

using namespace simd::HWY_NAMESPACE;

constexpr int kLong = kGranuleSlots;
constexpr int kShort = 6;

/// By block type (ISO/IEC 11172-3, 2.4.3.4.10.3). That of short blocks fills the first twelve places.
constexpr auto kWindows = [] {
  const auto sine = [](int i, int length) { return static_cast<float>(simd::cos_pi((i + 0.5) / length - 0.5)); };
  std::array<std::array<float, 36>, 4> windows{};
  for (int i = 0; i < 36; ++i) {
    windows[0][i] = sine(i, 36);
    windows[1][i] = i < 18 ? sine(i, 36) : i < 24 ? 1 : i < 30 ? sine(i - 18, 12) : 0;
    windows[2][i] = i < 12 ? sine(i, 12) : 0;
    windows[3][35 - i] = windows[1][i];
  }
  return windows;
}();

/// 2 N samples to N lines, scaled to be the inverse of imdct.
template <int N>
HWY_INLINE void mdct(const Floats* z, const float* window, Floats* lines) {
  constexpr int kHalf = N / 2;
  const auto windowed = [&](int i) HWY_ATTR { return z[i] * splat(window[i]); };
#pragma GCC unroll 9
  for (int n = 0; n < kHalf; ++n) {
    lines[n] = (windowed(3 * kHalf - 1 - n) + windowed(3 * kHalf + n)) * splat(-2.0F / N);
    lines[kHalf + n] = (windowed(n) - windowed(N - 1 - n)) * splat(2.0F / N);
  }
  dct4<N>(lines);
}

/// N lines, which are overwritten, to 2 N windowed samples.
template <int N>
HWY_INLINE void imdct(Floats* lines, const float* window, Floats* z) {
  constexpr int kHalf = N / 2;
  dct4<N>(lines);
#pragma GCC unroll 9
  for (int n = 0; n < kHalf; ++n) {
    const Floats late = hn::Neg(lines[n]);
    z[n] = lines[kHalf + n] * splat(window[n]);
    z[N - 1 - n] = hn::Neg(lines[kHalf + n]) * splat(window[N - 1 - n]);
    z[3 * kHalf - 1 - n] = late * splat(window[3 * kHalf - 1 - n]);
    z[3 * kHalf + n] = late * splat(window[3 * kHalf + n]);
  }
}

HWY_NOINLINE void forward_block(const Floats* HWY_RESTRICT z, BlockType type, Floats* HWY_RESTRICT lines) {
  const float* window = kWindows[static_cast<int>(type)].data();
  if (type != BlockType::short_windows) return mdct<kLong>(z, window, lines);
  for (int w = 0; w < 3; ++w) {
    Floats window_lines[kShort];
    mdct<kShort>(z + kShort * (w + 1), window, window_lines);
    for (int k = 0; k < kShort; ++k) lines[3 * k + w] = window_lines[k];
  }
}

HWY_NOINLINE void inverse_block(const Floats* HWY_RESTRICT lines, BlockType type, Floats* HWY_RESTRICT z) {
  const float* window = kWindows[static_cast<int>(type)].data();
  if (type != BlockType::short_windows) {
    Floats copy[kLong];
#pragma GCC unroll 18
    for (int k = 0; k < kLong; ++k) copy[k] = lines[k];
    return imdct<kLong>(copy, window, z);
  }
  for (int i = 0; i < 2 * kLong; ++i) z[i] = splat(0.0F);
  for (int w = 0; w < 3; ++w) {
    Floats window_lines[kShort];
    Floats y[2 * kShort];
    for (int k = 0; k < kShort; ++k) window_lines[k] = lines[3 * k + w];
    imdct<kShort>(window_lines, window, y);
    for (int i = 0; i < 2 * kShort; ++i) z[kShort * (w + 1) + i] += y[i];
  }
}

/// Applies forward_block or inverse_block to the subbands from `sb` on, each with the window that the shape gives it.
template <int kOutputs, class Transform>
HWY_INLINE void transform_subbands(Transform transform, const Floats* input, BlockShape shape, int sb, Floats* output) {
  transform(input, shape.type, output);
  if (sb >= shape.normal_subbands) return;
  Floats normal[kOutputs];
  transform(input, BlockType::normal, normal);
  const auto is_normal = hn::FirstN(FloatTag(), shape.normal_subbands - sb);
  for (int i = 0; i < kOutputs; ++i) output[i] = hn::IfThenElse(is_normal, normal[i], output[i]);
}

/// Negates the odd samples of odd subbands (ISO/IEC 11172-3, 2.4.3.4.10.5).
HWY_INLINE Floats invert_frequency(Floats samples, int slot) {
  return slot % 2 == 0 ? samples : hn::Xor(samples, hn::OddEven(splat(-0.0F), splat(0.0F)));
}

/// The butterflies between those of the lowest `subbands` that have long blocks (ISO/IEC 11172-3, 2.4.3.4.10.1).
/// `direction` is 1 in the decoder and -1 in the encoder.
HWY_INLINE void alias_butterflies(float* spectrum, BlockShape shape, int subbands, float direction) {
  if (shape.type == BlockType::short_windows) subbands = shape.normal_subbands;
  for (int i = 0; i < 8; i += kLanes) {
    const Floats cs = load(kAliasCs + i);
    const Floats ca = load(kAliasCa + i) * splat(direction);
    for (int sb = 1; sb < subbands; ++sb) {
      float* upper = spectrum + kLong * sb + i;
      float* lower = spectrum + kLong * sb - i - kLanes;
      const Floats above = load(upper);
      const Floats below = reverse(load(lower));
      store(reverse(hn::NegMulAdd(above, ca, below * cs)), lower);
      store(hn::MulAdd(below, ca, above * cs), upper);
    }
  }
}

}  // namespace

void forward_granule(const Slot* slots, BlockShape shape, float* spectrum) {
  for (int sb = 0; sb < kSubbands; sb += kLanes) {
    Floats z[2 * kLong];
    Floats lines[kLong];
#pragma GCC unroll 2
    for (int t = 0; t < 2 * kLong; ++t) z[t] = invert_frequency(load(&slots[t][sb]), t);
    transform_subbands<kLong>(forward_block, z, shape, sb, lines);
    for (int next = 0; next < kLong; next += kLanes) {
      const int k = std::min(next, kLong - kLanes);
      store_transposed(lines + k, spectrum + kLong * sb + k, kLong);
    }
  }
  alias_butterflies(spectrum, shape, kSubbands, -1);
}

void inverse_granule(float* spectrum, int used_lines, BlockShape shape, Slot* overlap, Slot* slots) {
  constexpr int kButterflyReach = 8;
  const int subbands = std::min(kSubbands, (used_lines + kButterflyReach + kLong - 1) / kLong);
  alias_butterflies(spectrum, shape, subbands, 1);
  for (int sb = 0; sb < kSubbands; sb += kLanes) {
    Floats z[2 * kLong];
    if (sb < subbands) {
      Floats lines[kLong];
      for (int next = 0; next < kLong; next += kLanes) {
        const int k = std::min(next, kLong - kLanes);
        load_transposed(spectrum + kLong * sb + k, kLong, lines + k);
      }
      transform_subbands<2 * kLong>(inverse_block, lines, shape, sb, z);
    } else {
      for (Floats& sample : z) sample = splat(0.0F);
    }
#pragma GCC unroll 18
    for (int t = 0; t < kLong; ++t) {
      store(invert_frequency(z[t] + load(&overlap[t][sb]), t), &slots[t][sb]);
      store(z[kLong + t], &overlap[t][sb]);
    }
  }
}

}  // namespace sone::mpa::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::mpa {

HWY_EXPORT(forward_granule);
HWY_EXPORT(inverse_granule);

void forward_hybrid(const Slot* slots, BlockShape shape, float* spectrum) {
  HWY_DYNAMIC_DISPATCH(forward_granule)(slots, shape, spectrum);
}

void inverse_hybrid(float* spectrum, int used_lines, BlockShape shape, Slot* overlap, Slot* slots) {
  HWY_DYNAMIC_DISPATCH(inverse_granule)(spectrum, used_lines, shape, overlap, slots);
}

}  // namespace sone::mpa
#endif

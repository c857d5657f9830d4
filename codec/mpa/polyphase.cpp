// The matrixing of either direction is a 32-point DCT and some symmetries. It runs with a time slot in each lane, and
// the windowing with neighbouring samples in the lanes; transpositions lie between.
#include "codec/mpa/polyphase.h"

#include <algorithm>
#include <cassert>
#include <cstring>

#include "codec/mpa/tables.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/mpa/polyphase.cpp"
#include <hwy/foreach_target.h>

#include "codec/dsp/dct-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::mpa::HWY_NAMESPACE {
namespace {

using namespace simd::HWY_NAMESPACE;

/// Y of ISO/IEC 11172-3, Figure C.4, backwards, for a vector of slots. `oldest` is the first slot's oldest sample.
HWY_INLINE void window_input(const float* oldest, const float* reversed_c, Floats* reversed_y) {
  for (int k = 0; k < 64; k += kLanes) {
    Floats sums[kLanes];
#pragma GCC unroll 8
    for (int t = 0; t < kLanes; ++t) sums[t] = splat(0.0F);
    for (int i = k; i < 512; i += 64) {
      const Floats c = load(reversed_c + i);
#pragma GCC unroll 8
      for (int t = 0; t < kLanes; ++t) sums[t] = hn::MulAdd(c, load(oldest + kSubbands * t + i), sums[t]);
    }
    transpose(FloatTag(), sums);
#pragma GCC unroll 8
    for (int t = 0; t < kLanes; ++t) reversed_y[k + t] = sums[t];
  }
}

/// V[i] = sum over k of S[k] cos((16 + i)(2k + 1) pi / 64), given the DCT-II of S.
HWY_INLINE Floats v_from_dct(const Floats* dct, int i) {
  if (i < 16) return dct[16 + i];
  if (i == 16) return splat(0.0F);
  return hn::Neg(dct[i < 48 ? 48 - i : i - 48]);
}

}  // namespace

void analyse_slots(const float* pcm, const float* reversed_c, Slot* slots, int count) {
  for (int next = 0; next < count; next += kLanes) {
    const int first = std::min(next, count - kLanes);
    Floats reversed_y[64];
    window_input(pcm + kSubbands * first - kAnalysisHistorySamples, reversed_c, reversed_y);

    // S[i] = sum over k of Y[k] cos((2i + 1)(k - 16) pi / 64)
    const Floats* y_0 = reversed_y + 63;
    Floats s[kSubbands];
    s[0] = y_0[-16];
    for (int n = 1; n <= 16; ++n) s[n] = y_0[-(16 + n)] + y_0[-(16 - n)];
    for (int n = 17; n < kSubbands; ++n) s[n] = y_0[-(16 + n)] - y_0[-(80 - n)];
    dct3<kSubbands>(s);
    for (int sb = 0; sb < kSubbands; sb += kLanes) store_transposed(s + sb, &slots[first][sb], kSubbands);
  }
}

void matrix_slots(const Slot* slots, int count, float (*v)[64]) {
  for (int next = 0; next < count; next += kLanes) {
    const int first = std::min(next, count - kLanes);
    Floats s[kSubbands];
    for (int sb = 0; sb < kSubbands; sb += kLanes) load_transposed(&slots[first][sb], kSubbands, s + sb);
    dct2<kSubbands>(s);
#pragma GCC unroll 8
    for (int i = 0; i < 64; i += kLanes) {
      Floats rows[kLanes];
#pragma GCC unroll 8
      for (int lane = 0; lane < kLanes; ++lane) rows[lane] = v_from_dct(s, i + lane);
      store_transposed(rows, &v[first][i], 64);
    }
  }
}

/// Tap i takes the first half of the V of i slots ago if i is even, and the second half if it is odd.
void window_output(const float (*v)[64], const float* d, int count, float* pcm) {
  constexpr int kSlots = 6;  // twelve sums at a time keep the multipliers busy and fit the registers
  for (int first = 0; first < count; first += kSlots) {
    for (int j = 0; j < kSubbands; j += 2 * kLanes) {
      Floats sums[2 * kSlots];
#pragma GCC unroll 12
      for (Floats& sum : sums) sum = splat(0.0F);
#pragma GCC unroll 1
      for (int i = 0; i < 16; ++i) {
        const Floats taps[2] = {load(d + 32 * i + j), load(d + 32 * i + j + kLanes)};
        const float(*u)[64] = v + first - i;
        const int column = 32 * (i % 2) + j;
#pragma GCC unroll 12
        for (int n = 0; n < 2 * kSlots; ++n)
          sums[n] = hn::MulAdd(taps[n % 2], load(u[n / 2] + column + n % 2 * kLanes), sums[n]);
      }
#pragma GCC unroll 12
      for (int n = 0; n < 2 * kSlots; ++n) store(sums[n], pcm + kSubbands * (first + n / 2) + j + n % 2 * kLanes);
    }
  }
}

}  // namespace sone::mpa::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::mpa {
namespace {

struct Windows {
  alignas(dsp::kVectorAlignment) float reversed_c[512];
  alignas(dsp::kVectorAlignment) float d[512];
};

const Windows& windows() {
  static const Windows built = [] {
    Windows made{};
    for (int i = 0; i < 512; ++i) {
      made.reversed_c[511 - i] = static_cast<float>(kWindowNumerators[i]) * 0x1p-21F;
      made.d[i] = static_cast<float>(kWindowNumerators[i]) * 0x1p-16F;
    }
    return made;
  }();
  return built;
}

}  // namespace

HWY_EXPORT(analyse_slots);
HWY_EXPORT(matrix_slots);
HWY_EXPORT(window_output);

void analyse(const float* pcm, std::span<Slot> slots) {
  assert(slots.size() >= 8);
  HWY_DYNAMIC_DISPATCH(analyse_slots)(pcm, windows().reversed_c, slots.data(), static_cast<int>(slots.size()));
}

void PolyphaseSynthesis::synthesise(std::span<const Slot> slots, float* pcm) {
  const int count = static_cast<int>(slots.size());
  assert(count == 12 || count == 18 || count == 36);
  HWY_DYNAMIC_DISPATCH(matrix_slots)(slots.data(), count, v_ + kHistorySlots);
  HWY_DYNAMIC_DISPATCH(window_output)(v_ + kHistorySlots, windows().d, count, pcm);
  std::memmove(v_, v_ + count, kHistorySlots * sizeof v_[0]);
}

}  // namespace sone::mpa
#endif

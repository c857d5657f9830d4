// With N bands, a complex bank's modulation exp(j pi (k + 1/2)(n + 1/2 - shift) / N), over 2N values of n, is a
// DCT-IV and a DST-IV of size N and a rotation of each band for the shift; a real bank's is one DCT-II or DCT-III.
// The transforms take one time slot in each lane, and the windowing one sample.
#include "codec/dsp/qmf.h"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <iterator>
#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/dsp/qmf.cpp"
#include <hwy/foreach_target.h>

#include "codec/dsp/columns-inl.h"
#include "codec/dsp/complex-inl.h"
#include "codec/dsp/dct-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::dsp::HWY_NAMESPACE {
namespace {

using namespace simd::HWY_NAMESPACE;

HWY_INLINE Complexes rotation(const QmfSlot& rotations, int k) {
  return {splat(rotations.re[k]), splat(rotations.im[k])};
}

template <int N>
HWY_NOINLINE void cosine_transform(Floats* x) {
  dct4<N>(x);
}

/// The DST-IV of a sequence, from the DCT-IV of its reverse.
HWY_INLINE Floats sine_term(const Floats* transformed, int k) {
  return k % 2 == 0 ? transformed[k] : hn::Neg(transformed[k]);
}

/// sums[i] is the standard's u(2N - 1 - i), for as many slots as there are lanes.
template <int N>
HWY_INLINE void window_input(const float* samples, const float* window, int slots, Floats* sums) {
  for (int i = 0; i < 2 * N; i += kLanes) {
    Floats taps[5];
    for (int tap = 0; tap < 5; ++tap) taps[tap] = load(window + 2 * N * tap + i);
    Floats tile[kLanes];
    for (int lane = 0; lane < kLanes; ++lane) {
      const float* x = samples + N * std::min(lane, slots - 1) + i;
      tile[lane] = taps[0] * load(x);
      for (int tap = 1; tap < 5; ++tap) tile[lane] = hn::MulAdd(taps[tap], load(x + 2 * N * tap), tile[lane]);
    }
    transpose(FloatTag(), tile);
    for (int lane = 0; lane < kLanes; ++lane) sums[i + lane] = tile[lane];
  }
}

template <int N>
void analyse_complex(const float* samples, const float* window, const QmfSlot& rotations, int slots, QmfSlot* output) {
  Floats sums[2 * N];
  window_input<N>(samples, window, slots, sums);
  Floats re[N];
  Floats im[N];
  for (int n = 0; n < N; ++n) {
    re[n] = sums[2 * N - 1 - n] - sums[n];
    im[N - 1 - n] = sums[2 * N - 1 - n] + sums[n];
  }
  cosine_transform<N>(re);
  cosine_transform<N>(im);
#pragma GCC unroll 2
  for (int k = 0; k < N; ++k) {
    const Complexes band = multiply({re[k], sine_term(im, k)}, rotation(rotations, k));
    re[k] = band.re;
    im[k] = band.im;
  }
  store_columns(
      re, N, [=](int slot) { return output[slot].re.data(); }, slots);
  store_columns(
      im, N, [=](int slot) { return output[slot].im.data(); }, slots);
}

/// W(k) = sum over n of u(n) cos(pi (k + 1/2)(n - 48) / 32)
void analyse_real(const float* samples, const float* window, int slots, QmfSlot* output) {
  Floats sums[64];
  window_input<32>(samples, window, slots, sums);
  Floats folded[32];
  folded[0] = sums[15];
  for (int m = 1; m < 16; ++m) folded[m] = sums[15 + m] + sums[15 - m];
  for (int m = 16; m < 32; ++m) folded[m] = sums[15 + m] - sums[79 - m];
  dct3<32>(folded);
  store_columns(
      folded, 32, [=](int slot) { return output[slot].re.data(); }, slots);
}

/// v(n) is the sine transform less the cosine transform, and v(2N - 1 - n) their sum.
template <int N>
void modulate_complex(const QmfSlot* input, const QmfSlot* rotations, int slots, float* modulated) {
  Floats re[N];
  Floats im[N];
  const std::reverse_iterator im_backwards(im + N);
  load_columns([=](int slot) { return input[slot].re.data(); }, slots, N, re);
  load_columns([=](int slot) { return input[slot].im.data(); }, slots, N, im_backwards);
  for (int k = 0; k < N && rotations != nullptr; ++k) {
    const Complexes band = multiply({re[k], im_backwards[k]}, rotation(*rotations, k));
    re[k] = band.re;
    im_backwards[k] = band.im;
  }
  cosine_transform<N>(re);
  cosine_transform<N>(im);
  for (int first = 0; first < N; first += kLanes) {
    Floats early[kLanes];
    Floats late[kLanes];
    for (int i = 0; i < kLanes; ++i) {
      early[i] = sine_term(im + first, i) - re[first + i];
      late[kLanes - 1 - i] = sine_term(im + first, i) + re[first + i];
    }
    store_columns(
        early, kLanes, [=](int slot) { return modulated + 2 * N * slot + first; }, slots);
    store_columns(
        late, kLanes, [=](int slot) { return modulated + 2 * N * (slot + 1) - first - kLanes; }, slots);
  }
}

/// v(n) = sum over k of X(k) cos(pi (k + 1/2)(n - N/2) / N)
template <int N>
void modulate_real(const QmfSlot* input, int slots, float* modulated) {
  Floats x[N];
  load_columns([=](int slot) { return input[slot].re.data(); }, slots, N, x);
  dct2<N>(x);
  Floats v[2 * N];
  for (int m = -N / 2; m < N; ++m) v[N / 2 + m] = x[std::abs(m)];
  v[3 * N / 2] = splat(0.0F);
  for (int m = 1; m < N / 2; ++m) v[3 * N / 2 + m] = hn::Neg(x[N - m]);
  store_columns(
      v, 2 * N, [=](int slot) { return modulated + 2 * N * slot; }, slots);
}

/// `modulated` is at the first new slot. Taps of even age take the first half of a slot's v, the others the second.
template <int N>
void window_output(const float* modulated, const float* window, int slots, float* samples) {
  for (int m = 0; m < N; m += kLanes) {
    Floats taps[10];
    for (int age = 0; age < 10; ++age) taps[age] = load(window + N * age + m);
    for (int slot = 0; slot < slots; ++slot) {
      const float* v = modulated + 2 * N * slot + m;
      Floats even = taps[0] * load(v);
      Floats odd = taps[1] * load(v - N);
      for (int age = 2; age < 10; age += 2) {
        even = hn::MulAdd(taps[age], load(v - 2 * N * age), even);
        odd = hn::MulAdd(taps[age + 1], load(v - 2 * N * age - N), odd);
      }
      store(even + odd, samples + N * slot + m);
    }
  }
}

}  // namespace

void copy_masked(const QmfSlot* from, int slots, int bands, QmfSlot* to) {
  Floats inside[kQmfBands / 2 / kLanes];
  for (int k = 0; k < kQmfBands / 2; k += kLanes) {
    inside[k / kLanes] = hn::VecFromMask(FloatTag(), hn::FirstN(FloatTag(), std::clamp(bands - k, 0, kLanes)));
  }
  const Complexes silence = {splat(0.0F), splat(0.0F)};
  for (int slot = 0; slot < slots; ++slot) {
    for (int k = 0; k < kQmfBands / 2; k += kLanes) {
      const Complexes all = load(from[slot], k);
      store({hn::And(inside[k / kLanes], all.re), hn::And(inside[k / kLanes], all.im)}, to[slot], k);
      store(silence, to[slot], kQmfBands / 2 + k);
    }
  }
}

void copy_limited(const float* samples, int count, float* limited) {
  const Floats limit = splat(0x1p24F);
  for (int i = 0; i < count; i += kLanes) {
    const Floats x = load(samples + i);
    store(hn::IfThenElse(hn::Abs(x) < limit, x, hn::CopySign(limit, x)), limited + i);
  }
}

/// A real bank has no rotations.
void analyse_slots(int bands, const QmfSlot* rotations, const float* samples, const float* window, int slots,
                   QmfSlot* output) {
  const auto analyse = bands == 32 ? analyse_complex<32> : analyse_complex<64>;
  for (int slot = 0; slot < slots; slot += kLanes) {
    if (rotations == nullptr) {
      analyse_real(samples + bands * slot, window, slots - slot, output + slot);
    } else {
      analyse(samples + bands * slot, window, *rotations, slots - slot, output + slot);
    }
  }
}

void synthesise_slots(int bands, QmfKind kind, const QmfSlot* rotations, const QmfSlot* input, const float* window,
                      int slots, float* modulated, float* samples) {
  for (int slot = 0; slot < slots; slot += kLanes) {
    float* own = modulated + 2 * bands * slot;
    if (kind == QmfKind::real) {
      (bands == 32 ? modulate_real<32> : modulate_real<64>)(input + slot, slots - slot, own);
    } else {
      (bands == 32 ? modulate_complex<32> : modulate_complex<64>)(input + slot, rotations, slots - slot, own);
    }
  }
  (bands == 32 ? window_output<32> : window_output<64>)(modulated, window, slots, samples);
}

}  // namespace sone::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::dsp {
namespace {

constexpr int kWindowSlots = 10;
constexpr int kHistorySlots = kWindowSlots - 1;
/// The most slots that a bank's buffer takes at once.
constexpr int kBatchSlots = 32;

/// For 32 bands, the ordinary prototype keeps every other tap, and the low-delay one the mean of each two.
AlignedVector<float> scaled_window(int bands, QmfKind kind, float scale) {
  AlignedVector<float> window(static_cast<size_t>(kWindowSlots) * bands);
  const size_t step = kQmfBands / bands;
  for (size_t i = 0; i < window.size(); ++i) {
    const float low_delay_tap = (kLowDelayQmfWindow[i * step] + kLowDelayQmfWindow[i * step + step - 1]) / 2;
    window[i] = scale * (kind == QmfKind::low_delay ? low_delay_tap : kQmfWindow[i * step]);
  }
  return window;
}

/// exp(-j pi (k + 1/2) shift / N), which band k is multiplied by.
QmfSlot rotations_for(int bands, double shift) {
  QmfSlot rotations;
  for (int k = 0; k < bands; ++k) {
    const double angle = std::numbers::pi * (k + 0.5) * shift / bands;
    rotations.re[k] = static_cast<float>(std::cos(angle));
    rotations.im[k] = static_cast<float>(-std::sin(angle));
  }
  return rotations;
}

std::optional<QmfSlot> analysis_rotations(int bands, QmfKind kind) {
  if (kind == QmfKind::real) return std::nullopt;
  return rotations_for(bands, kind == QmfKind::low_delay ? 1.5 * bands : bands == 32 ? 0.75 : 1);
}

/// The shifts are counted from 2N, the one of the ordinary bank of 64 bands.
std::optional<QmfSlot> synthesis_rotations(int bands, QmfKind kind) {
  if (kind == QmfKind::low_delay) return rotations_for(bands, -1.5 * bands);
  return kind == QmfKind::complex && bands == 32 ? std::optional(rotations_for(bands, 0.25)) : std::nullopt;
}

void keep_history(AlignedVector<float>& buffer, int values_per_slot, int slots_done) {
  const float* history = buffer.data() + values_per_slot * slots_done;
  std::copy(history, history + values_per_slot * kHistorySlots, buffer.data());
}

}  // namespace

HWY_EXPORT(copy_masked);
HWY_EXPORT(copy_limited);
HWY_EXPORT(analyse_slots);
HWY_EXPORT(synthesise_slots);

void copy_low_bands(const QmfSlot* from, int slots, int bands, QmfSlot* to) {
  HWY_DYNAMIC_DISPATCH(copy_masked)(from, slots, bands, to);
}

QmfAnalysis::QmfAnalysis(int bands, QmfKind kind)
    : rotations_(analysis_rotations(bands, kind)),
      bands_(bands),
      window_(scaled_window(bands, kind, bands == 32 ? 2 : 1)),
      samples_(static_cast<size_t>(kHistorySlots + kBatchSlots) * bands) {
  assert(bands == 32 || (bands == 64 && kind != QmfKind::real));
  std::reverse(window_.begin(), window_.end());
}

void QmfAnalysis::analyse(const float* samples, int slots, QmfSlot* output) {
  for (int done = 0; done < slots; done += kBatchSlots) {
    const int count = std::min(slots - done, kBatchSlots);
    HWY_DYNAMIC_DISPATCH(copy_limited)(samples + bands_ * done, bands_ * count, &samples_[bands_ * kHistorySlots]);
    HWY_DYNAMIC_DISPATCH(analyse_slots)
    (bands_, rotations_ ? &*rotations_ : nullptr, samples_.data(), window_.data(), count, output + done);
    keep_history(samples_, bands_, count);
  }
}

QmfSynthesis::QmfSynthesis(int bands, QmfKind kind, float gain)
    : rotations_(synthesis_rotations(bands, kind)),
      bands_(bands),
      kind_(kind),
      window_(scaled_window(bands, kind, gain / (kind == QmfKind::real ? 32 : 64))),
      modulated_(static_cast<size_t>(kHistorySlots + kBatchSlots) * 2 * bands) {
  assert(bands == 32 || bands == 64);
}

void QmfSynthesis::synthesise(const QmfSlot* input, int slots, float* samples) {
  float* fresh = &modulated_[2 * bands_ * kHistorySlots];
  for (int done = 0; done < slots; done += kBatchSlots) {
    const int count = std::min(slots - done, kBatchSlots);
    float* output = samples + bands_ * done;
    HWY_DYNAMIC_DISPATCH(synthesise_slots)
    (bands_, kind_, rotations_ ? &*rotations_ : nullptr, input + done, window_.data(), count, fresh, output);
    keep_history(modulated_, 2 * bands_, count);
  }
}

}  // namespace sone::dsp
#endif

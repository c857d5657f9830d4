#include "codec/dsp/interleave.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/dsp/interleave.cpp"
#include <hwy/foreach_target.h>

#include "codec/dsp/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::dsp::HWY_NAMESPACE {

using namespace simd::HWY_NAMESPACE;

bool all_finite(const float* samples, size_t count) {
  constexpr int32_t kExponent = 0x7F800000;  // all ones in infinities and NaN
  Ints highest = splat(0);
  size_t i = 0;
  for (; i + kLanes <= count; i += kLanes) {
    highest = hn::Max(highest, hn::And(hn::BitCast(IntTag(), load(samples + i)), splat(kExponent)));
  }
  return hn::AllFalse(IntTag(), highest == splat(kExponent)) &&
         std::all_of(samples + i, samples + count, [](float sample) { return std::isfinite(sample); });
}

void deinterleave(const float* pcm, size_t length, float limit, float gain, float* const* planes, size_t channels) {
  const Floats highest = splat(limit);
  const Floats lowest = splat(-limit);
  size_t done = 0;
  if (channels == 1) {
    for (; done + kLanes <= length; done += kLanes) {
      store(hn::Min(hn::Max(load(pcm + done), lowest), highest) * splat(gain), planes[0] + done);
    }
  } else if (channels == 2) {
    for (; done + kLanes <= length; done += kLanes) {
      Floats left, right;
      hn::LoadInterleaved2(FloatTag(), pcm + 2 * done, left, right);
      store(hn::Min(hn::Max(left, lowest), highest) * splat(gain), planes[0] + done);
      store(hn::Min(hn::Max(right, lowest), highest) * splat(gain), planes[1] + done);
    }
  }
  for (size_t i = done; i < length; ++i) {
    for (size_t c = 0; c < channels; ++c) planes[c][i] = gain * std::clamp(pcm[i * channels + c], -limit, limit);
  }
}

void interleave(const float* const* planes, size_t channels, size_t length, float* pcm) {
  if (channels == 1) {
    std::copy_n(planes[0], length, pcm);
    return;
  }
  size_t done = 0;
  if (channels == 2) {
    const float* left = planes[0];
    const float* right = planes[1];
    for (; done + kLanes <= length; done += kLanes) {
      hn::StoreInterleaved2(load(left + done), load(right + done), FloatTag(), pcm + 2 * done);
    }
  }
  for (size_t c = 0; c < channels; ++c) {
    const float* plane = planes[c];
    for (size_t i = done; i < length; ++i) pcm[i * channels + c] = plane[i];
  }
}

}  // namespace sone::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::dsp {

HWY_EXPORT(all_finite);
HWY_EXPORT(deinterleave);
HWY_EXPORT(interleave);

bool all_finite(std::span<const float> samples) {
  return HWY_DYNAMIC_DISPATCH(all_finite)(samples.data(), samples.size());
}

void deinterleave(const float* pcm, size_t length, float limit, float gain, std::span<float* const> planes) {
  HWY_DYNAMIC_DISPATCH(deinterleave)(pcm, length, limit, gain, planes.data(), planes.size());
}

void interleave(std::span<const float* const> planes, size_t length, float* pcm) {
  HWY_DYNAMIC_DISPATCH(interleave)(planes.data(), planes.size(), length, pcm);
}

}  // namespace sone::dsp
#endif

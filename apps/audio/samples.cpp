#include "apps/audio/samples.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "apps/audio/samples.cpp"
#include <hwy/foreach_target.h>

#include "codec/dsp/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::app::HWY_NAMESPACE {
namespace {

using namespace simd::HWY_NAMESPACE;
using ShortTag = hn::Rebind<int16_t, FloatTag>;
using ShortBytesTag = hn::Repartition<uint8_t, ShortTag>;

/// Calls step(from, to) for each kStep of `count` samples; the last ones pass through padded copies.
template <int kFromWidth, int kToWidth, int kStep = kLanes, class From, class To, class Step>
HWY_INLINE void convert(const From* from, size_t count, To* to, Step step) {
  size_t i = 0;
#pragma GCC unroll 4
  for (; i + kStep <= count; i += kStep) step(from + i * kFromWidth, to + i * kToWidth);
  if (i == count) return;
  From last_from[kStep * kFromWidth] = {};
  To last_to[kStep * kToWidth];
  std::copy(from + i * kFromWidth, from + count * kFromWidth, last_from);
  step(last_from, last_to);
  std::copy_n(last_to, (count - i) * kToWidth, to + i * kToWidth);
}

HWY_INLINE Ints round_to_integers(Floats values, float full_scale) {
  return hn::NearestInt(hn::Min(hn::Max(values * splat(full_scale), splat(-full_scale)), splat(full_scale - 1)));
}

}  // namespace

void unpack_s16(const uint8_t* bytes, size_t count, float* pcm) {
  convert<2, 1>(bytes, count, pcm, [](const uint8_t* from, float* to) HWY_ATTR {
    const Ints values = hn::PromoteTo(IntTag(), hn::BitCast(ShortTag(), hn::LoadU(ShortBytesTag(), from)));
    store(hn::ConvertTo(FloatTag(), values) * splat(0x1p-15F), to);
  });
}

void pack_s16(const float* pcm, size_t count, uint8_t* bytes) {
  using Halves = hn::Repartition<uint16_t, FloatTag>;
  using Bytes = hn::Repartition<uint8_t, FloatTag>;
  // From 256 to 512, floats are 2^-15 apart. So adding 384 rounds a sample, and leaves it in the lower half of the
  // bits.
  const auto rounded = [](const float* from) HWY_ATTR {
    return hn::BitCast(Halves(), hn::Clamp(load(from), splat(-1.0F), splat(1 - 0x1p-15F)) + splat(384.0F));
  };
  convert<1, 2, 2 * kLanes>(pcm, count, bytes, [=](const float* from, uint8_t* to) HWY_ATTR {
    hn::StoreU(hn::BitCast(Bytes(), hn::ConcatEven(Halves(), rounded(from + kLanes), rounded(from))), Bytes(), to);
  });
}

void pack_s24(const float* pcm, size_t count, uint8_t* bytes) {
  convert<1, 3>(pcm, count, bytes, [](const float* from, uint8_t* to) HWY_ATTR {
    int32_t values[kLanes];
    store(round_to_integers(load(from), 0x1p23F), values);
    for (int lane = 0; lane < kLanes; ++lane) std::memcpy(to + 3 * lane, &values[lane], 3);
  });
}

float find_peak(const float* pcm, size_t count) {
  constexpr size_t kChains = 4;  // hides the latency of Max
  Floats peaks[kChains] = {splat(0.0F), splat(0.0F), splat(0.0F), splat(0.0F)};
  size_t i = 0;
  for (; i + kChains * kLanes <= count; i += kChains * kLanes) {
    for (size_t k = 0; k < kChains; ++k) peaks[k] = hn::Max(peaks[k], hn::Abs(load(pcm + i + k * kLanes)));
  }
  float peak = largest(hn::Max(hn::Max(peaks[0], peaks[1]), hn::Max(peaks[2], peaks[3])));
  for (; i < count; ++i) peak = std::max(peak, std::abs(pcm[i]));
  return peak;
}

size_t count_beyond_full_scale(const float* pcm, size_t count) {
  size_t beyond = 0;
  size_t i = 0;
  for (; i + kLanes <= count; i += kLanes) beyond += hn::CountTrue(FloatTag(), hn::Abs(load(pcm + i)) > splat(1.0F));
  for (; i < count; ++i) beyond += std::abs(pcm[i]) > 1;
  return beyond;
}

}  // namespace sone::app::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::app {
namespace {

static_assert(std::endian::native == std::endian::little);

HWY_EXPORT(unpack_s16);
HWY_EXPORT(pack_s16);
HWY_EXPORT(pack_s24);
HWY_EXPORT(find_peak);
HWY_EXPORT(count_beyond_full_scale);

/// Each sample fills the highest bytes of a Value.
template <typename Value, size_t kBytes = sizeof(Value)>
void unpack(const uint8_t* bytes, std::span<float> pcm, float scale, float zero = 0) {
  for (float& sample : pcm) {
    Value value = 0;
    std::memcpy(reinterpret_cast<uint8_t*>(&value) + sizeof(Value) - kBytes, bytes, kBytes);
    sample = (static_cast<float>(value) - zero) * scale;
    bytes += kBytes;
  }
}

}  // namespace

void unpack_samples(const uint8_t* bytes, SampleFormat format, std::span<float> pcm) {
  switch (format) {
    case SampleFormat::u8:
      return unpack<uint8_t>(bytes, pcm, 0x1p-7F, 128);
    case SampleFormat::s16:
      return HWY_DYNAMIC_DISPATCH(unpack_s16)(bytes, pcm.size(), pcm.data());
    case SampleFormat::s24:
      return unpack<int32_t, 3>(bytes, pcm, 0x1p-31F);
    case SampleFormat::s32:
      return unpack<int32_t>(bytes, pcm, 0x1p-31F);
    case SampleFormat::f32:
      return unpack<float>(bytes, pcm, 1);
    case SampleFormat::f64:
      return unpack<double>(bytes, pcm, 1);
  }
}

void pack_samples(std::span<const float> pcm, SampleFormat format, uint8_t* bytes) {
  if (format == SampleFormat::s16) return HWY_DYNAMIC_DISPATCH(pack_s16)(pcm.data(), pcm.size(), bytes);
  if (format == SampleFormat::s24) return HWY_DYNAMIC_DISPATCH(pack_s24)(pcm.data(), pcm.size(), bytes);
  std::copy_n(reinterpret_cast<const uint8_t*>(pcm.data()), pcm.size_bytes(), bytes);
}

void Levels::add(std::span<const float> pcm) {
  const float highest = HWY_DYNAMIC_DISPATCH(find_peak)(pcm.data(), pcm.size());
  peak = std::max(peak, highest);
  if (highest > 1) beyond_full_scale += HWY_DYNAMIC_DISPATCH(count_beyond_full_scale)(pcm.data(), pcm.size());
}

}  // namespace sone::app
#endif

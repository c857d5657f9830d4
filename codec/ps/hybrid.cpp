// Every filter is conjugate-symmetric about its middle tap. So the samples at equal distances on either side are added
// and subtracted once for all outputs of a QMF band, which leaves a cosine and a sine transform of seven terms.
// Each lane is one time slot.
#include "codec/ps/hybrid.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/ps/hybrid.cpp"
#include <hwy/foreach_target.h>

#include "codec/dsp/columns-inl.h"
#include "codec/dsp/complex-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::ps::HWY_NAMESPACE {
namespace {

using namespace simd::HWY_NAMESPACE;

/// G(6 + d) of one hybrid band, for d from 0 to kHybridReach.
struct Filter {
  std::array<float, kHybridReach + 1> re{};
  std::array<float, kHybridReach + 1> im{};
};

struct Splitter {
  const HybridPrototype& prototype;
  int outputs;
};

using Filters = std::array<Filter, kLayout34.split_bands>;

Filters make_filters(const Layout& layout, std::initializer_list<Splitter> splitters) {
  Filters filters;
  for (int k = 0; k < layout.split_bands; ++k) {
    const auto& [prototype, outputs] = splitters.begin()[layout.bands[k].qmf_band];
    for (int q = 0; q < outputs; ++q) {
      if ((layout.bands[k].outputs >> q & 1) == 0) continue;
      const double frequency = 2 * std::numbers::pi * (outputs == 2 ? q : q + 0.5) / outputs;  // two outputs are real
      for (int d = 0; d <= kHybridReach; ++d) {
        filters[k].re[d] += static_cast<float>(prototype[kHybridReach + d] * std::cos(frequency * d));
        filters[k].im[d] += static_cast<float>(prototype[kHybridReach + d] * std::sin(frequency * d));
      }
    }
  }
  return filters;
}

const Filter* filters_of(const Layout& layout) {
  static const auto filters_20 =
      make_filters(kLayout20, {{kPrototype20Q8, 8}, {kPrototype20Q2, 2}, {kPrototype20Q2, 2}});
  static const auto filters_34 = make_filters(
      kLayout34,
      {{kPrototype34Q12, 12}, {kPrototype34Q8, 8}, {kPrototype34Q4, 4}, {kPrototype34Q4, 4}, {kPrototype34Q4, 4}});
  return (layout == kLayout20 ? filters_20 : filters_34).data();
}

/// By distance d: x(l - d) + x(l + d) and j (x(l - d) - x(l + d)); the middle sample counts once.
struct Folded {
  Complexes even[kHybridReach + 1];
  Complexes odd[kHybridReach + 1];
};

HWY_INLINE void fold(const HybridAnalysis::Track& track, int slot, Folded& folded) {
  folded.even[0] = load(track, slot + kHybridReach);
  for (int d = 1; d <= kHybridReach; ++d) {
    const Complexes early = load(track, slot + kHybridReach - d);
    const Complexes late = load(track, slot + kHybridReach + d);
    folded.even[d] = {early.re + late.re, early.im + late.im};
    folded.odd[d] = {late.im - early.im, early.re - late.re};
  }
}

HWY_INLINE Complexes apply(const Filter& filter, const Folded& folded) {
  Complexes total = multiply(splat(filter.re[0]), folded.even[0]);
  for (int d = 1; d <= kHybridReach; ++d) {
    total = multiply_add(splat(filter.re[d]), folded.even[d], total);
    total = multiply_add(splat(filter.im[d]), folded.odd[d], total);
  }
  return total;
}

/// Copies the bands that are not split, and touches no others.
template <class From, class To>
HWY_INLINE void copy_whole_bands(const From* from, int from_band, To* to, int to_band, int slots,
                                 const Layout& layout) {
  const int last = dsp::kQmfBands - layout.split_qmf_bands - kLanes;
  for (int slot = 0; slot < slots; ++slot) {
    for (int i = 0; i < dsp::kQmfBands; i += kLanes) {
      const int band = std::min(i, last);
      store(load(from[slot], from_band + band), to[slot], to_band + band);
    }
  }
}

}  // namespace

void split_bands(const HybridAnalysis::Track* tracks, const dsp::QmfSlot* input, int slots, const Layout& layout,
                 HybridSlot* output) {
  const Filter* filters = filters_of(layout);
  Floats re[kLayout34.split_bands] = {};
  Floats im[kLayout34.split_bands] = {};
  for (int slot = 0; slot < slots; slot += kLanes) {
    for (int qmf_band = 0, k = 0; qmf_band < layout.split_qmf_bands; ++qmf_band) {
      Folded folded;
      fold(tracks[qmf_band], slot, folded);
      for (; layout.bands[k].qmf_band == qmf_band; ++k) {
        const Complexes band = apply(filters[k], folded);
        re[k] = band.re;
        im[k] = band.im;
      }
    }
    store_columns(
        re, layout.split_bands, [=](int i) { return output[slot + i].re.data(); }, slots - slot);
    store_columns(
        im, layout.split_bands, [=](int i) { return output[slot + i].im.data(); }, slots - slot);
  }
  copy_whole_bands(input, layout.split_qmf_bands, output, layout.split_bands, slots, layout);
}

void merge_bands(const HybridSlot* input, int slots, const Layout& layout, dsp::QmfSlot* output) {
  const auto merge = [&](auto input_row, auto output_row, int rows) HWY_ATTR {
    Floats parts[kLayout34.split_bands];
    load_columns(input_row, rows, layout.split_bands, parts);
    Floats sums[8];  // a whole number of vectors
    for (int qmf_band = 0, k = 0; qmf_band < std::ssize(sums); ++qmf_band) {
      Floats total = splat(0.0F);
      for (; k < layout.split_bands && layout.bands[k].qmf_band == qmf_band; ++k) total += parts[k];
      sums[qmf_band] = total;
    }
    store_columns(sums, layout.split_qmf_bands, output_row, rows);
  };
  for (int slot = 0; slot < slots; slot += kLanes) {
    merge([=](int i) { return input[slot + i].re.data(); }, [=](int i) { return output[slot + i].re.data(); },
          slots - slot);
    merge([=](int i) { return input[slot + i].im.data(); }, [=](int i) { return output[slot + i].im.data(); },
          slots - slot);
  }
  copy_whole_bands(input, layout.split_bands, output, layout.split_qmf_bands, slots, layout);
}

}  // namespace sone::ps::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sone::ps {

HWY_EXPORT(split_bands);
HWY_EXPORT(merge_bands);

void HybridAnalysis::analyse(const dsp::QmfSlot* input, int slots, const Layout& layout, HybridSlot* output) {
  for (int slot = 0; slot < slots + kHybridReach; ++slot) {
    for (int band = 0; band < kMaxSplitQmfBands; ++band) {
      tracks_[band].re[kHybridReach + slot] = input[slot].re[band];
      tracks_[band].im[kHybridReach + slot] = input[slot].im[band];
    }
  }
  HWY_DYNAMIC_DISPATCH(split_bands)(tracks_.data(), input, slots, layout, output);
  for (Track& track : tracks_) {
    std::copy_n(&track.re[slots], kHybridReach, track.re.begin());
    std::copy_n(&track.im[slots], kHybridReach, track.im.begin());
  }
}

void hybrid_synthesis(const HybridSlot* input, int slots, const Layout& layout, dsp::QmfSlot* output) {
  HWY_DYNAMIC_DISPATCH(merge_bands)(input, slots, layout, output);
}

}  // namespace sone::ps
#endif

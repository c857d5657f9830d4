#include "encoder/aac/grouping.h"

#include <algorithm>
#include <numeric>

namespace sone::aac {
namespace {

using search::BandTerms;

/// Whether mid and side are, on the whole, more unequal than left and right.
bool favours_mid_side(const ElementSpectrum& windows) {
  const auto total = [&](Signal signal) {
    return std::accumulate(windows.sums[signal].companded_sum.begin(),
                           windows.sums[signal].companded_sum.begin() + windows.layout.count(), 0.0);
  };
  return kMidSideProductScale * total(kMid) * total(kSide) < total(kLeft) * total(kRight);
}

void merge_windows(const ElementSpectrum& windows, const Bands& bands, ElementSpectrum& grouped) {
  const int sfbs = windows.layout.info.max_sfb;
  const auto merge = [&](const search::BandValues& from, search::BandValues& to) {
    const float* window = from.data();
    float* group = to.data();
    for (const int length : grouped.layout.info.window_group_length) {
      std::fill_n(group, sfbs, 0.0F);
      for (int i = 0; i < length; ++i, window += sfbs) std::transform(window, window + sfbs, group, group, std::plus());
      group += sfbs;
    }
  };
  for (int signal = 0; signal < windows.signals(); ++signal) {
    merge(windows.sums[signal].energy, grouped.sums[signal].energy);
    merge(windows.sums[signal].companded_sum, grouped.sums[signal].companded_sum);
  }
  const int window_lines = bands.offsets[sfbs];
  for (int channel = 0; channel < windows.channels; ++channel) {
    merge(windows.weights[channel], grouped.weights[channel]);
    float* line = grouped.lines[channel].data();
    for_each_window_band(grouped.layout.info, bands, [&](const WindowBand& band) {
      line =
          std::copy_n(&windows.lines[channel][band.first / bands.lines() * window_lines + band.first % bands.lines()],
                      band.width, line);
    });
  }
}

}  // namespace

WindowGrouper::RangeCosts WindowGrouper::price_groups_from(int first, const ElementSpectrum& windows,
                                                           const Pricing& pricing, float log2_lambda) {
  const int sfbs = windows.layout.info.max_sfb;
  const int count = ranges_.count = (kShortWindows - first) * sfbs;
  RangeCosts costs{};
  for (int channel = 0; channel < windows.channels; ++channel) {
    const BandTerms& own = windows_[channel];
    for (const auto member : {&BandTerms::lines, &BandTerms::energy, &BandTerms::companded_sum, &BandTerms::weight,
                              &BandTerms::cross_masker}) {
      std::copy_n(&(own.*member)[first * sfbs], count, (ranges_.*member).begin());
      float* values = (ranges_.*member).data();
      for (int band = sfbs; band < count; ++band) values[band] += values[band - sfbs];
    }
    std::copy_n(own.hole_price.begin(), count, ranges_.hole_price.begin());
    std::copy_n(&own.substitution_price[first * sfbs], count, ranges_.substitution_price.begin());
    search::BandValues band_costs;
    search::estimate_costs(ranges_, log2_lambda, pricing.tuning(), band_costs);
    for (int range = 0; range < kShortWindows - first; ++range) {
      costs[range] +=
          std::accumulate(&band_costs[range * sfbs], &band_costs[(range + 1) * sfbs], pricing.tuning().aac_group_bits);
    }
  }
  return costs;
}

void WindowGrouper::group(const ElementSpectrum& windows, const Bands& bands, const Pricing& pricing, float log2_lambda,
                          ElementSpectrum& grouped) {
  const int first_signal = pricing.allows_mid_side() && favours_mid_side(windows) ? kMid : kLeft;
  for (int channel = 0; channel < windows.channels; ++channel)
    pricing.fill_terms(windows, pricing.unmasking(windows), static_cast<Signal>(first_signal + channel),
                       windows_[channel]);

  // The cheapest way to group the windows from each one to the end.
  std::array<float, kShortWindows + 1> least{};
  std::array<int, kShortWindows> length{};
  for (int first = kShortWindows - 1; first >= 0; --first) {
    const RangeCosts costs = price_groups_from(first, windows, pricing, log2_lambda);
    for (int size = 1; first + size <= kShortWindows; ++size) {
      const float cost = costs[size - 1] + least[first + size];
      if (size > 1 && cost >= least[first]) continue;
      least[first] = cost;
      length[first] = size;
    }
  }

  grouped.channels = windows.channels;
  grouped.tns.clear();
  grouped.layout.info = windows.layout.info;
  grouped.layout.info.window_group_length.clear();
  for (int first = 0; first < kShortWindows; first += length[first])
    grouped.layout.info.window_group_length.push_back(static_cast<uint8_t>(length[first]));
  grouped.layout.arrange(bands);
  merge_windows(windows, bands, grouped);
}

}  // namespace sone::aac

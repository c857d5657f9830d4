#include "encoder/aac/spectrum.h"

namespace sone::aac {

void BandLayout::arrange(const Bands& bands) {
  int band = 0;
  for (const int windows : info.window_group_length) {
    for (int sfb = 0; sfb < info.max_sfb; ++sfb, ++band) edges[band + 1] = edges[band] + windows * bands.width(sfb);
  }
}

void ElementSpectrum::measure(int first_band) {
  const std::span<const int> edges = layout.all_edges().subspan(first_band);
  const auto measure_signal = [&](const search::LineValues& values, int signal) {
    search::measure_bands(values.data(), edges, &sums[signal].energy[first_band],
                          &sums[signal].companded_sum[first_band]);
  };
  for (int channel = 0; channel < channels; ++channel) measure_signal(lines[channel], channel);
  if (channels == 1) return;

  alignas(32) search::LineValues mid;
  alignas(32) search::LineValues side;
  for (int i = edges.front(); i < edges.back() + search::kLinePadding; ++i) {
    mid[i] = 0.5F * (lines[kLeft][i] + lines[kRight][i]);
    side[i] = 0.5F * (lines[kLeft][i] - lines[kRight][i]);
  }
  measure_signal(mid, kMid);
  measure_signal(side, kSide);
}

}  // namespace sone::aac

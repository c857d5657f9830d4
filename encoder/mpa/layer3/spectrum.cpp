#include "encoder/mpa/layer3/spectrum.h"

#include <algorithm>
#include <numbers>

namespace sone::mpa::layer3 {
namespace {

/// The top band is cut into at most this many pieces below the bandwidth, none much narrower than this part of the
/// spectrum.
constexpr int kMostTopPieces = 4;
constexpr int kNarrowestTopPiece = 24;

const BandLayout& layout_of(const Header& header, bool is_short) {
  GranuleInfo info;
  info.block_type = is_short ? BlockType::short_windows : BlockType::normal;
  return band_layout(header, info);
}

/// The edges of the pieces in one window. They are even, as Huffman codes take lines in pairs.
std::vector<int> cuts_of(const BandLayout& layout, int windows, int bandwidth_lines) {
  const int lines = kGranuleLines / windows;
  std::vector<int> cuts = {bandwidth_lines, lines};
  for (int band = 0; band < layout.count; band += windows) cuts.push_back(layout.bands[band].start / windows);
  const int top_start = cuts.back();
  const int top_lines = bandwidth_lines - top_start;
  const int top_pieces = std::min(kMostTopPieces, top_lines * kNarrowestTopPiece / lines);
  for (int i = 1; i < top_pieces; ++i) cuts.push_back(top_start + i * top_lines / top_pieces / 2 * 2);
  std::ranges::sort(cuts);
  cuts.erase(std::unique(cuts.begin(), cuts.end()), cuts.end());
  return cuts;
}

}  // namespace

Pieces::Pieces(const StreamPlan& plan, bool is_short)
    : layout(layout_of(plan.header, is_short)), windows(is_short ? 3 : 1), edges{0} {
  const double line_hz = plan.header.sample_rate_hz() * windows / (2.0 * kGranuleLines);
  const int bandwidth_lines = std::max(2, static_cast<int>(plan.bandwidth_hz / line_hz + 1) / 2 * 2);
  cuts = cuts_of(layout, windows, bandwidth_lines);
  for (int band = 0; band < layout.count; ++band) {
    const int window = band % windows;
    const int start = layout.bands[band - window].start / windows;
    for (auto cut = std::ranges::find(cuts, start); *cut < start + layout.bands[band].width; ++cut) {
      lines[count()] = static_cast<float>(cut[1] - cut[0]);
      const double centre_hz = (cut[0] + cut[1]) * line_hz / 2;
      hole_price[count()] = search::hole_price_at(centre_hz, plan.tuning);
      unmasking_exponent[count()] = search::unmasking_exponent_at(centre_hz, plan.tuning);
      edges.push_back(edges.back() + cut[1] - cut[0]);
      pieces.push_back({band, window, static_cast<int>(cut - cuts.begin()), *cut >= bandwidth_lines});
    }
  }
}

void GranuleSpectrum::write_lines(Signal signal, GranuleLines& to) const {
  if (signal < kMid) {
    to = lines[signal];
    return;
  }
  constexpr float kNorm = std::numbers::sqrt2_v<float> / 2;  // ISO/IEC 11172-3, 2.4.3.4.9.2
  const float right_gain = signal == kMid ? kNorm : -kNorm;
#pragma omp simd
  for (size_t i = 0; i < to.size(); ++i) to[i] = lines[kLeft][i] * kNorm + lines[kRight][i] * right_gain;
}

void GranuleSpectrum::measure(int signals) {
  alignas(32) GranuleLines joint;
  for (int signal = 0; signal < signals; ++signal) {
    if (signal >= kMid) write_lines(static_cast<Signal>(signal), joint);
    const GranuleLines& from = signal < kMid ? lines[signal] : joint;
    search::measure_bands(from.data(), pieces->edges, sums[signal].energy.data(), sums[signal].companded_sum.data());
  }
}

}  // namespace sone::mpa::layer3

#include "codec/aac/tns.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace sone::aac {
namespace {

/// a[1] to a[order] of the filter 1 + a[1] z^-1 + ..., at index 0 and up; zero beyond the order.
using Lpc = std::array<float, kMaxTnsOrder>;

/// A filter, ready to run over lines[0], lines[step], ...
struct Run {
  Lpc lpc;
  int order;
  float* lines;
  ptrdiff_t step;
  int size;
};

/// iqfac and iqfac_m: steps per radian.
float steps_per_radian(bool negative, int coef_res_bits) {
  return (static_cast<float>(1 << (coef_res_bits - 1)) + (negative ? 0.5F : -0.5F)) / (std::numbers::pi_v<float> / 2);
}

/// tns_decode_coef
Lpc to_lpc(const TnsFilter& filter, int order) {
  Lpc lpc{};
  for (int m = 0; m < order; ++m) {
    const float reflection = tns_reflection(filter.coef[m], filter.coef_res_bits);
    const Lpc before = lpc;
    for (int i = 0; i < m; ++i) lpc[i] += reflection * before[m - 1 - i];
    lpc[m] = reflection;
  }
  return lpc;
}

/// tns_decode_frame
template <typename Visit>
void for_each_filter_run(const TnsData& tns, const IcsInfo& info, const Bands& bands, float* spectrum, Visit visit) {
  const int limit = std::min<int>(bands.tns_max_bands, info.max_sfb);
  int window = -1;
  int bottom = 0;
  for (const TnsFilter& filter : tns) {
    const int top = filter.window == window ? bottom : bands.count();
    window = filter.window;
    bottom = std::max(top - filter.length, 0);
    const int order = std::min(static_cast<int>(filter.coef.size()), bands.tns_max_order);
    const int start = bands.offsets[std::min(bottom, limit)];
    const int end = bands.offsets[std::min(top, limit)];
    if (order == 0 || end <= start) continue;
    float* first = spectrum + (window * bands.lines() + (filter.downward ? end - 1 : start));
    visit(Run{to_lpc(filter, order), order, first, filter.downward ? -1 : 1, end - start});
  }
}

void all_zero(const Run& run) {
  std::array<float, kMaxTnsOrder + kFrameLength> padded;
  std::array<float, kFrameLength> output;
  float* input = padded.data() + kMaxTnsOrder;
  std::fill(padded.data(), input, 0.0F);
  for (int n = 0; n < run.size; ++n) output[n] = input[n] = run.lines[n * run.step];
  for (int i = 0; i < run.order; ++i) {
    for (int n = 0; n < run.size; ++n) output[n] += run.lpc[i] * input[n - 1 - i];
  }
  for (int n = 0; n < run.size; ++n) run.lines[n * run.step] = output[n];
}

/// In transposed form, so that only one multiplication and one addition lie between successive outputs. The fixed
/// order lets the state stay in registers.
template <int Order>
void all_pole(const Run& run) {
  const Lpc lpc = run.lpc;
  std::array<float, Order + 1> state{};
  for (int n = 0; n < run.size; ++n) {
    float& line = run.lines[n * run.step];
    const float output = line + state[0];
    line = output;
#pragma GCC unroll 20
    for (int i = 0; i < Order; ++i) state[i] = state[i + 1] - lpc[i] * output;
  }
}

}  // namespace

float tns_reflection(int coef, int coef_res_bits) {
  return std::sin(static_cast<float>(coef) / steps_per_radian(coef < 0, coef_res_bits));
}

int quantise_tns_reflection(float reflection, int coef_res_bits) {
  const int limit = 1 << (coef_res_bits - 1);
  const float steps = std::asin(std::clamp(reflection, -1.0F, 1.0F)) * steps_per_radian(reflection < 0, coef_res_bits);
  return std::clamp(static_cast<int>(std::lround(steps)), -limit, limit - 1);
}

void tns_analysis(const TnsData& tns, const IcsInfo& info, const Bands& bands, float* spectrum) {
  for_each_filter_run(tns, info, bands, spectrum, all_zero);
}

void tns_synthesis(const TnsData& tns, const IcsInfo& info, const Bands& bands, float* spectrum) {
  for_each_filter_run(tns, info, bands, spectrum, [](const Run& run) {
    if (run.order <= 4) return all_pole<4>(run);
    if (run.order <= 8) return all_pole<8>(run);
    if (run.order <= 12) return all_pole<12>(run);
    all_pole<kMaxTnsOrder>(run);
  });
}

}  // namespace sone::aac

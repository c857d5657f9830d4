#include "encoder/aac/pulses.h"

#include <algorithm>
#include <optional>

namespace sone::aac {
namespace {

constexpr float kHeaderBits = 2 + 6;
constexpr float kPulseBits = 5 + 4;
constexpr int kMaxOffset = 31;
constexpr int kMaxAmplitude = 15;

struct Peak {
  int line;
  int amplitude;
};

/// The largest value of a band, if without its top the band fits a smaller codebook. A magnitude of at least 1 must
/// remain, since it carries the sign.
std::optional<Peak> lone_peak(const BandLayout& layout, const ChannelCoding& coding, int band) {
  const auto values = std::span(coding.magnitudes).subspan(layout.edges[band], layout.width(band));
  const auto peak = std::ranges::max_element(values);
  for (const int limit : {1, 2, 4, 7, 12}) {
    if (*peak <= limit) break;
    if (*peak - limit <= kMaxAmplitude &&
        std::ranges::count_if(values, [&](int value) { return value > limit; }) == 1) {
      return Peak{layout.edges[band] + static_cast<int>(peak - values.begin()), *peak - limit};
    }
  }
  return std::nullopt;
}

}  // namespace

PulseData extract_pulses(const BandLayout& layout, ChannelCoding& coding) {
  PulseData data;
  if (layout.info.is_short()) return data;
  float bits = choose_sections(layout, coding);
  int last_line = 0;
  for (int band = 0; band < layout.count() && !data.pulses.full(); ++band) {
    const std::optional<Peak> peak = lone_peak(layout, coding, band);
    const bool is_first = data.pulses.empty();
    const int base = is_first ? layout.edges[band] : last_line;
    if (!peak || peak->line - base > kMaxOffset) continue;
    coding.magnitudes[peak->line] -= peak->amplitude;
    const float fewer_bits = choose_sections(layout, coding);
    if (fewer_bits + kPulseBits + (is_first ? kHeaderBits : 0) >= bits) {
      coding.magnitudes[peak->line] += peak->amplitude;
      continue;
    }
    if (is_first) data.start_sfb = static_cast<uint8_t>(band);
    data.pulses.push_back({static_cast<uint8_t>(peak->line - base), static_cast<uint8_t>(peak->amplitude)});
    last_line = peak->line;
    bits = fewer_bits;
  }
  choose_sections(layout, coding);
  return data;
}

}  // namespace sone::aac

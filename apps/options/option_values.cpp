#include "apps/options/option_values.h"

#include <charconv>

#include "apps/system/text.h"
#include "codec/status.h"

namespace sone::app {

Error wrong_value(std::string_view word, const std::string& wanted) {
  return invalid_argument(text("takes {}, not '{}'", wanted, word));
}

template <typename Number>
Result<Number> parse_number(std::string_view word, Number least, Number most) {
  Number number{};
  const char* end = word.data() + word.size();
  const auto parsed = std::from_chars(word.data(), end, number);
  if (parsed.ec == std::errc() && parsed.ptr == end && number >= least && number <= most) return number;
  return wrong_value(word, text("a {}number from {} to {}", std::is_integral_v<Number> ? "whole " : "", least, most));
}

template Result<int> parse_number(std::string_view, int, int);
template Result<float> parse_number(std::string_view, float, float);
template Result<double> parse_number(std::string_view, double, double);

Result<std::string> parse_name(std::string_view word) {
  if (word.empty()) return wrong_value(word, "a name");
  return std::string(word);
}

Result<double> parse_bitrate(std::string_view word) {
  constexpr double kMostKbps = 6144e-3 * kMaxChannels * 96000 / 1024;  // AAC's limit, at its most channels and rate
  const bool has_unit = word.ends_with('k') || word.ends_with('K');
  const auto kbps = parse_number(word.substr(0, word.size() - (has_unit ? 1 : 0)), 0.001, kMostKbps);
  return kbps ? kbps : wrong_value(word, "kbit/s, such as 128");
}

Result<double> parse_time(std::string_view word) {
  if (const std::optional<double> seconds = parse_clock_time(word)) return *seconds;
  return wrong_value(word, "a time such as 90, 1:30.5 or 1:02:03");
}

Result<PcmLayout> parse_raw_layout(std::string_view word) {
  using enum SampleFormat;
  const std::vector<std::string_view> parts = split(word, ',');
  for (const SampleFormat format : {u8, s16, s24, s32, f32, f64}) {
    if (parts.size() != 3 || parts[0] != sample_format_name(format)) continue;
    const auto rate_hz = parse_number(parts[1], 1000, 768000);
    const auto channels = parse_number(parts[2], 1, kMaxChannels);
    if (rate_hz && channels) return PcmLayout{{*rate_hz, *channels}, format, 0, std::nullopt};
  }
  return wrong_value(word, "u8, s16, s24, s32, f32 or f64, a sample rate and a number of channels, as in s16,44100,2");
}

}  // namespace sone::app

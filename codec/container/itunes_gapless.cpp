#include "codec/container/itunes_gapless.h"

#include <array>
#include <charconv>
#include <cinttypes>
#include <cstdio>

namespace sone::container {

std::optional<ItunesGapless> parse_itunes_gapless(std::string_view text) {
  constexpr int64_t kImplausible = int64_t{1} << 48;
  std::array<int64_t, 4> fields{};
  const char* at = text.data();
  const char* const end = at + text.size();
  for (int64_t& field : fields) {
    while (at != end && *at == ' ') ++at;
    const auto [next, error] = std::from_chars(at, end, field, 16);
    if (error != std::errc() || field < 0 || field >= kImplausible) return std::nullopt;
    at = next;
  }
  return ItunesGapless{fields[1], fields[2], fields[3]};
}

std::string format_itunes_gapless(const ItunesGapless& gapless) {
  constexpr int kUnusedFields = 8;
  std::array<char, 64> counts{};
  std::snprintf(counts.data(), counts.size(), " 00000000 %08" PRIX64 " %08" PRIX64 " %016" PRIX64, gapless.priming,
                gapless.padding, gapless.length);
  std::string text = counts.data();
  for (int i = 0; i < kUnusedFields; ++i) text += " 00000000";
  return text;
}

}  // namespace sone::container

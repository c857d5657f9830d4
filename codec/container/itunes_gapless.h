// iTunSMPB: Apple's record of delay and padding, kept as text in an MP4 item or an ID3v2 comment.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace sone::container {

inline constexpr std::string_view kItunesGaplessName = "iTunSMPB";

struct ItunesGapless {
  int64_t priming = 0;
  int64_t padding = 0;
  int64_t length = 0;

  int64_t total() const { return priming + padding + length; }
};

std::optional<ItunesGapless> parse_itunes_gapless(std::string_view text);
std::string format_itunes_gapless(const ItunesGapless& gapless);

}  // namespace sone::container

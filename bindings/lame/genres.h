// The numbered genres of ID3v1, with Winamp's additions.
#pragma once

#include <optional>
#include <span>
#include <string_view>

namespace sone::lame {

inline constexpr int kOtherGenre = 12;

/// By number.
std::span<const char* const> genre_names();

/// Case, spaces and punctuation do not count, and a word that ends in a full stop may be cut short: "alt. rock".
std::optional<int> find_genre(std::string_view name);

}  // namespace sone::lame

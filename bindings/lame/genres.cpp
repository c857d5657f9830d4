#include "bindings/lame/genres.h"

#include <algorithm>

namespace sone::lame {
namespace {

// clang-format off
constexpr const char* kNames[] = {
    "Blues", "Classic Rock", "Country", "Dance", "Disco", "Funk", "Grunge", "Hip-Hop", "Jazz", "Metal", "New Age",
    "Oldies", "Other", "Pop", "R&B", "Rap", "Reggae", "Rock", "Techno", "Industrial", "Alternative", "Ska",
    "Death Metal", "Pranks", "Soundtrack", "Euro-Techno", "Ambient", "Trip-Hop", "Vocal", "Jazz+Funk", "Fusion",
    "Trance", "Classical", "Instrumental", "Acid", "House", "Game", "Sound Clip", "Gospel", "Noise",
    "Alternative Rock", "Bass", "Soul", "Punk", "Space", "Meditative", "Instrumental Pop", "Instrumental Rock",
    "Ethnic", "Gothic", "Darkwave", "Techno-Industrial", "Electronic", "Pop-Folk", "Eurodance", "Dream",
    "Southern Rock", "Comedy", "Cult", "Gangsta", "Top 40", "Christian Rap", "Pop/Funk", "Jungle", "Native US",
    "Cabaret", "New Wave", "Psychedelic", "Rave", "Showtunes", "Trailer", "Lo-Fi", "Tribal", "Acid Punk", "Acid Jazz",
    "Polka", "Retro", "Musical", "Rock & Roll", "Hard Rock", "Folk", "Folk-Rock", "National Folk", "Swing",
    "Fast Fusion", "Bebob", "Latin", "Revival", "Celtic", "Bluegrass", "Avantgarde", "Gothic Rock",
    "Progressive Rock", "Psychedelic Rock", "Symphonic Rock", "Slow Rock", "Big Band", "Chorus", "Easy Listening",
    "Acoustic", "Humour", "Speech", "Chanson", "Opera", "Chamber Music", "Sonata", "Symphony", "Booty Bass", "Primus",
    "Porn Groove", "Satire", "Slow Jam", "Club", "Tango", "Samba", "Folklore", "Ballad", "Power Ballad",
    "Rhythmic Soul", "Freestyle", "Duet", "Punk Rock", "Drum Solo", "A Cappella", "Euro-House", "Dance Hall", "Goa",
    "Drum & Bass", "Club-House", "Hardcore", "Terror", "Indie", "BritPop", "Afro-Punk", "Polsk Punk", "Beat",
    "Christian Gangsta", "Heavy Metal", "Black Metal", "Crossover", "Contemporary Christian", "Christian Rock",
    "Merengue", "Salsa", "Thrash Metal", "Anime", "JPop", "SynthPop",
};
// clang-format on

/// Not by the caller's locale, in which I might not be the capital of i.
char folded(char letter) { return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter; }

bool is_significant(char letter) {
  const bool is_ascii = static_cast<unsigned char>(letter) < 0x80;
  return !is_ascii || (folded(letter) >= 'a' && folded(letter) <= 'z') || (letter >= '0' && letter <= '9');
}

bool matches(std::string_view typed, std::string_view name) {
  const auto skip_while = [&](bool significant) {
    while (!name.empty() && is_significant(name.front()) == significant) name.remove_prefix(1);
  };
  for (const char letter : typed) {
    if (letter == '.') skip_while(true);
    if (!is_significant(letter)) continue;
    skip_while(false);
    if (name.empty() || folded(name.front()) != folded(letter)) return false;
    name.remove_prefix(1);
  }
  return name.empty();
}

}  // namespace

std::span<const char* const> genre_names() { return kNames; }

std::optional<int> find_genre(std::string_view name) {
  if (std::ranges::none_of(name, is_significant)) return std::nullopt;
  const auto* found = std::ranges::find_if(kNames, [&](const char* known) { return matches(name, known); });
  return found == std::end(kNames) ? std::nullopt : std::optional(static_cast<int>(found - kNames));
}

}  // namespace sone::lame

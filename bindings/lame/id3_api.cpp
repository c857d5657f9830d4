// id3tag_*(). As in LAME, a null handle or text does nothing and is no error.
#include <numeric>

#include "bindings/lame/genres.h"
#include "bindings/lame/session.h"

namespace sone::lame {
namespace {

using Versions = Id3Tags::Options::Versions;
using Utf16 = const unsigned short*;

std::string_view view_of(const char* text) { return text == nullptr ? "" : text; }

/// Nothing if the text lacks a byte order mark. A null pointer is empty text.
std::optional<Text> from_utf16(Utf16 units) {
  Text text{{}, true};
  if (units == nullptr || *units == 0) return text;
  const bool is_swapped = *units == 0xFFFE;
  if (!is_swapped && *units != 0xFEFF) return std::nullopt;
  while (*++units != 0) text.units += static_cast<char16_t>(is_swapped ? *units << 8 | *units >> 8 : *units);
  return text;
}

/// `change` takes the tags, and may return a refusal.
template <typename Change>
int change_tags(Session* session, Change change) {
  if (session == nullptr) return kOk;
  return guarded([&]() -> int {
    if constexpr (std::is_void_v<decltype(change(session->tags))>) {
      change(session->tags);
      return kOk;
    } else {
      return change(session->tags);
    }
  });
}

template <typename Outcome>
int set_field(Session* session, Outcome (Id3Tags::*setter)(std::string_view), const char* text) {
  if (view_of(text).empty()) return kOk;
  return change_tags(session, [&](Id3Tags& tags) { return (tags.*setter)(text); });
}

/// From "TPE2=text".
int set_assigned_frame(Id3Tags& tags, const std::optional<Text>& assignment) {
  constexpr size_t kIdLength = 4;
  if (!assignment) return Id3Tags::kNoByteOrderMark;
  if (assignment->units.empty()) return kOk;
  if (assignment->units.find(u'=') != kIdLength) return Id3Tags::kBadValue;
  return tags.set_frame(assignment->part(0, kIdLength).latin1(), assignment->part(kIdLength + 1));
}

void set_versions(Session* session, Versions versions) {
  if (session != nullptr) session->tags.options.versions = versions;
}

}  // namespace

SONE_LAME_API void id3tag_init(Session* session) {
  change_tags(session, [](Id3Tags& tags) { tags.reset(); });
}

SONE_LAME_API void id3tag_v1_only(Session* session) { set_versions(session, Versions::only_1); }
SONE_LAME_API void id3tag_v2_only(Session* session) { set_versions(session, Versions::only_2); }

SONE_LAME_API void id3tag_add_v2(Session* session) {
  if (session != nullptr && session->tags.options.versions != Versions::only_2) set_versions(session, Versions::both);
}

SONE_LAME_API void id3tag_space_v1(Session* session) {
  if (session == nullptr) return;
  session->tags.options.pads_with_spaces = true;
  if (session->tags.options.versions == Versions::only_2) set_versions(session, Versions::as_needed);
}

SONE_LAME_API void id3tag_set_pad(Session* session, size_t bytes) {
  if (session != nullptr) session->tags.options.padding_bytes = bytes;
  id3tag_add_v2(session);
}

SONE_LAME_API void id3tag_pad_v2(Session* session) { id3tag_set_pad(session, 128); }

SONE_LAME_API void id3tag_set_title(Session* session, const char* text) {
  set_field(session, &Id3Tags::set_title, text);
}
SONE_LAME_API void id3tag_set_artist(Session* session, const char* text) {
  set_field(session, &Id3Tags::set_artist, text);
}
SONE_LAME_API void id3tag_set_album(Session* session, const char* text) {
  set_field(session, &Id3Tags::set_album, text);
}
SONE_LAME_API void id3tag_set_year(Session* session, const char* text) { set_field(session, &Id3Tags::set_year, text); }
SONE_LAME_API void id3tag_set_comment(Session* session, const char* text) {
  set_field(session, &Id3Tags::set_comment, text);
}
SONE_LAME_API int id3tag_set_track(Session* session, const char* text) {
  return set_field(session, &Id3Tags::set_track, text);
}

SONE_LAME_API int id3tag_set_genre(Session* session, const char* genre) {
  if (view_of(genre).empty()) return kOk;
  return change_tags(session, [&](Id3Tags& tags) { return tags.set_genre(Text::from_latin1(genre)); });
}

SONE_LAME_API int id3tag_set_albumart(Session* session, const char* image, size_t size) {
  return change_tags(session, [&](Id3Tags& tags) { return tags.set_picture({image, image == nullptr ? 0 : size}); });
}

SONE_LAME_API int id3tag_set_fieldvalue(Session* session, const char* assignment) {
  return change_tags(session,
                     [&](Id3Tags& tags) { return set_assigned_frame(tags, Text::from_latin1(view_of(assignment))); });
}

SONE_LAME_API int id3tag_set_fieldvalue_utf16(Session* session, Utf16 assignment) {
  return change_tags(session, [&](Id3Tags& tags) { return set_assigned_frame(tags, from_utf16(assignment)); });
}

SONE_LAME_API int id3tag_set_textinfo_latin1(Session* session, const char* id, const char* text) {
  if (text == nullptr) return kOk;
  return change_tags(session, [&](Id3Tags& tags) { return tags.set_frame(view_of(id), Text::from_latin1(text)); });
}

SONE_LAME_API int id3tag_set_textinfo_utf16(Session* session, const char* id, Utf16 units) {
  if (units == nullptr) return kOk;
  return change_tags(session, [&](Id3Tags& tags) -> int {
    const std::optional<Text> text = from_utf16(units);
    return text ? tags.set_frame(view_of(id), *text) : Id3Tags::kNoByteOrderMark;
  });
}

SONE_LAME_API int id3tag_set_comment_latin1(Session* session, const char* language, const char* description,
                                            const char* comment) {
  return change_tags(session, [&](Id3Tags& tags) {
    tags.set_comment(view_of(language), Text::from_latin1(view_of(description)), Text::from_latin1(view_of(comment)));
  });
}

SONE_LAME_API int id3tag_set_comment_utf16(Session* session, const char* language, Utf16 description, Utf16 comment) {
  return change_tags(session, [&](Id3Tags& tags) -> int {
    const std::optional<Text> description_text = from_utf16(description);
    const std::optional<Text> comment_text = from_utf16(comment);
    if (!description_text || !comment_text) return Id3Tags::kNoByteOrderMark;
    tags.set_comment(view_of(language), *description_text, *comment_text);
    return kOk;
  });
}

// Older names of the same calls.

SONE_LAME_API int id3tag_set_fieldvalue_ucs2(Session* session, Utf16 assignment) {
  return id3tag_set_fieldvalue_utf16(session, assignment);
}
SONE_LAME_API int id3tag_set_textinfo_ucs2(Session* session, const char* id, Utf16 units) {
  return id3tag_set_textinfo_utf16(session, id, units);
}
SONE_LAME_API int id3tag_set_comment_ucs2(Session* session, const char* language, Utf16 description, Utf16 comment) {
  return id3tag_set_comment_utf16(session, language, description, comment);
}

/// In the order of the alphabet.
SONE_LAME_API void id3tag_genre_list(void (*handler)(int number, const char* name, void* cookie), void* cookie) {
  if (handler == nullptr) return;
  guarded([&] {
    std::vector<int> numbers(genre_names().size());
    std::iota(numbers.begin(), numbers.end(), 0);
    std::ranges::sort(numbers, {}, [](int number) { return std::string_view(genre_names()[number]); });
    for (const int number : numbers) handler(number, genre_names()[number], cookie);
    return kOk;
  });
}

SONE_LAME_API size_t lame_get_id3v1_tag(const Session* session, uint8_t* buffer, size_t size) {
  return session == nullptr ? 0 : copy_if_it_fits([&] { return session->tags.version_1(); }, buffer, size);
}

SONE_LAME_API size_t lame_get_id3v2_tag(const Session* session, uint8_t* buffer, size_t size) {
  if (session == nullptr) return 0;
  return copy_if_it_fits([&] { return session->tags.version_2(session->settings); }, buffer, size);
}

}  // namespace sone::lame

#include "apps/tags/fields.h"

#include <algorithm>

#include "apps/system/text.h"

namespace sone::app {
namespace {

using NamePair = std::pair<std::string_view, std::string_view>;

/// Other programs' names for a field, and sone's. Those with an underscore are mostly FFmpeg's and Matroska's.
constexpr NamePair kSynonyms[] = {{"ALBUM ARTIST", "ALBUMARTIST"},
                                  {"ALBUM_ARTIST", "ALBUMARTIST"},
                                  {"YEAR", "DATE"},
                                  {"DATE_RECORDED", "DATE"},
                                  {"DATE_RELEASED", "DATE"},
                                  {"UNSYNCEDLYRICS", "LYRICS"},
                                  {"UNSYNCED LYRICS", "LYRICS"},
                                  {"TRACK", "TRACKNUMBER"},
                                  {"PART_NUMBER", "TRACKNUMBER"},
                                  {"TOTALTRACKS", "TRACKTOTAL"},
                                  {"TOTAL_PARTS", "TRACKTOTAL"},
                                  {"DISC", "DISCNUMBER"},
                                  {"DISK", "DISCNUMBER"},
                                  {"DISKNUMBER", "DISCNUMBER"},
                                  {"TOTALDISCS", "DISCTOTAL"},
                                  {"COMMENTS", "COMMENT"},
                                  {"ORGANIZATION", "LABEL"},
                                  {"PUBLISHER", "LABEL"},
                                  {"TEMPO", "BPM"},
                                  {"KEY", "INITIALKEY"},
                                  {"INITIAL KEY", "INITIALKEY"},
                                  {"MIXARTIST", "REMIXER"},
                                  {"ENCODED BY", "ENCODEDBY"},
                                  {"ENCODED-BY", "ENCODEDBY"},
                                  {"ENCODED_BY", "ENCODEDBY"},
                                  {"ITUNESCOMPILATION", "COMPILATION"},
                                  {"SORT_NAME", "TITLESORT"},
                                  {"SORT_ALBUM", "ALBUMSORT"},
                                  {"SORT_ARTIST", "ARTISTSORT"},
                                  {"SORT_ALBUM_ARTIST", "ALBUMARTISTSORT"},
                                  {"SYNOPSIS", "LONGDESCRIPTION"},
                                  {"MEDIA_TYPE", kMediaTypeField}};

/// How MusicBrainz Picard, and the taggers that follow it, name these fields in ID3's TXXX frames and in MP4.
constexpr NamePair kCustomarySpellings[] = {{"MUSICBRAINZ_ALBUMID", "MusicBrainz Album Id"},
                                            {"MUSICBRAINZ_ARTISTID", "MusicBrainz Artist Id"},
                                            {"MUSICBRAINZ_ALBUMARTISTID", "MusicBrainz Album Artist Id"},
                                            {"MUSICBRAINZ_RELEASEGROUPID", "MusicBrainz Release Group Id"},
                                            {"MUSICBRAINZ_RELEASETRACKID", "MusicBrainz Release Track Id"},
                                            {"MUSICBRAINZ_TRACKID", "MusicBrainz Track Id"},
                                            {"MUSICBRAINZ_WORKID", "MusicBrainz Work Id"},
                                            {"MUSICBRAINZ_DISCID", "MusicBrainz Disc Id"},
                                            {"MUSICBRAINZ_TRMID", "MusicBrainz TRM Id"},
                                            {"MUSICBRAINZ_ORIGINALALBUMID", "MusicBrainz Original Album Id"},
                                            {"MUSICBRAINZ_ORIGINALARTISTID", "MusicBrainz Original Artist Id"},
                                            {"RELEASECOUNTRY", "MusicBrainz Album Release Country"},
                                            {"RELEASESTATUS", "MusicBrainz Album Status"},
                                            {"RELEASETYPE", "MusicBrainz Album Type"},
                                            {"ACOUSTID_ID", "Acoustid Id"},
                                            {"ACOUSTID_FINGERPRINT", "Acoustid Fingerprint"},
                                            {"MUSICIP_PUID", "MusicIP PUID"}};

/// The field that this is the customary spelling of, in upper case.
std::optional<std::string_view> field_spelt(const std::string& name) {
  for (const auto& [field, spelling] : kCustomarySpellings) {
    if (upper_case(spelling) == name) return field;
  }
  return std::nullopt;
}

/// Vorbis comments give "3 of 12" as two fields, where ID3v2 and MP4 have the one "3/12".
void join_total(Tags& tags, const std::string& thing) {
  const std::string number = first_value(tags, thing + "NUMBER");
  const std::string total = first_value(tags, thing + "TOTAL");
  if (number.empty() || total.empty()) return;
  set_field(tags, thing + "TOTAL", {});
  if (number.find('/') == std::string::npos) set_field(tags, thing + "NUMBER", {number + "/" + total});
}

void split_total(Tags& tags, const std::string& thing) {
  const std::string number = first_value(tags, thing + "NUMBER");
  const std::vector<std::string_view> parts = split(number, '/');
  if (parts.size() != 2) return;
  set_field(tags, thing + "NUMBER", {std::string(parts[0])});
  set_field(tags, thing + "TOTAL", {std::string(parts[1])});
}

}  // namespace

std::string usual_name(const std::string& name) {
  const auto* synonym = std::ranges::find(kSynonyms, name, &NamePair::first);
  return std::string(synonym != std::end(kSynonyms) ? synonym->second : field_spelt(name).value_or(name));
}

bool describes_encoding(std::string_view name) {
  if (name.starts_with("COMMENT:")) name.remove_prefix(8);
  constexpr std::string_view kNames[] = {
      "ITUNSMPB", "ENCODER",     "ENCODING",      "ENCODING PARAMS",   "LENGTH",
      "FILETYPE", "MAJOR_BRAND", "MINOR_VERSION", "COMPATIBLE_BRANDS", kChannelMaskField};
  return std::ranges::count(kNames, name) > 0 || name.starts_with("MP3GAIN_");
}

bool describes_level(std::string_view name) {
  return name.starts_with("REPLAYGAIN_") || name.starts_with("R128_") || name.ends_with("ITUNNORM");
}

std::string first_value(const Tags& tags, const std::string& name) {
  const auto field = tags.fields.find(name);
  return field == tags.fields.end() || field->second.empty() ? "" : field->second.front();
}

void remove_fields(Tags& tags, const std::function<bool(const std::string& name)>& is_unwanted) {
  std::erase_if(tags.fields, [&](const auto& field) { return is_unwanted(field.first); });
  std::erase_if(tags.native_items,
                [&](const NativeItem& item) { return std::ranges::any_of(item.fields, is_unwanted); });
}

void set_field(Tags& tags, const std::string& name, std::vector<std::string> values) {
  const std::string usual = usual_name(name);
  remove_fields(tags, [&](const std::string& other) { return usual_name(other) == usual; });
  if (!values.empty()) tags.fields[usual] = std::move(values);
}

void use_usual_names(Tags& tags) {
  for (const auto& [name, values] : Fields(tags.fields)) {
    const std::string usual = usual_name(name);
    if (usual != name && tags.fields.try_emplace(usual, values).first->second == values) tags.fields.erase(name);
  }
  // A frame that has a synonym is written as it came, and the customary frame beside it.
  for (NativeItem& item : tags.native_items) {
    for (std::string& name : item.fields) name = std::string(field_spelt(name).value_or(name));
  }
}

void adapt_fields(Tags& tags, TagFormat format) {
  for (const std::string thing : {"TRACK", "DISC"}) (format == TagFormat::flac ? split_total : join_total)(tags, thing);
  for (const auto& [field, spelling] : kCustomarySpellings) tags.spellings[std::string(field)] = spelling;
}

}  // namespace sone::app

#include "apps/tags/mp4_items.h"

#include <algorithm>
#include <charconv>

#include "apps/system/encodings.h"
#include "apps/system/text.h"
#include "apps/tags/fields.h"
#include "codec/container/mp4_box.h"
#include "codec/container/mp4_track.h"

namespace sone::app {
namespace {

struct ExtraItem {
  std::string_view type;
  const char* field;
  bool is_byte;  ///< Otherwise it is text.
};

constexpr ExtraItem kExtraItems[] = {{"stik", kMediaTypeField, true},
                                     {"rtng", "ITUNESADVISORY", true},
                                     {"ldes", "LONGDESCRIPTION", false},
                                     {"\251nrt", "NARRATOR", false}};

/// Those that TagLib reads, and the names of encoders.
constexpr std::string_view kOrdinaryItems =
    "\251nam \251ART \251alb \251cmt \251gen \251day \251wrt \251grp \251lyr \251too \251enc \251wrk \251mvn \251mvi "
    "\251mvc aART trkn disk cpil tmpo cprt gnre covr soal soaa soar sonm soco sosn shwm pgap pcst catg desc egid purl "
    "tves tven tvnn tvsn tvsh";

void write_item(container::ByteWriter& writer, std::string_view type, bool is_byte, const std::string& value) {
  constexpr uint32_t kUtf8 = 1;
  constexpr uint32_t kInteger = 21;
  const container::mp4::OpenBox item(writer, type);
  const container::mp4::OpenBox data(writer, "data", 0, is_byte ? kInteger : kUtf8);
  writer.zeros(4);  // locale
  writer.text(value);
}

/// A number from 0 to 255, as that one byte.
std::optional<std::string> as_byte(const std::string& number) {
  uint8_t byte = 0;
  const auto parsed = std::from_chars(number.data(), number.data() + number.size(), byte);
  if (parsed.ec != std::errc() || parsed.ptr != number.data() + number.size()) return std::nullopt;
  return std::string(1, static_cast<char>(byte));
}

}  // namespace

void read_extra_items(container::Bytes moov, Tags& tags) {
  using namespace container;
  constexpr size_t kTypeAndLocaleBytes = 8;
  const std::vector<std::string_view> ordinary_items = split(kOrdinaryItems, ' ');
  Bytes items = mp4::find_item_list(moov);
  while (const std::optional<mp4::Box> item = mp4::take_box(items)) {
    const auto label = [&](const char* type) {
      return as_text(after(mp4::find_box(item->body, type), mp4::kVersionBytes));
    };
    const Bytes value = after(mp4::find_box(item->body, "data"), kTypeAndLocaleBytes);
    if (value.empty() || std::ranges::count(ordinary_items, item->type) > 0 || label("mean") == "com.apple.iTunes")
      continue;
    const auto* extra = std::ranges::find(kExtraItems, item->type, &ExtraItem::type);
    if (extra != std::end(kExtraItems) && (extra->is_byte || is_utf8(as_text(value)))) {
      tags.fields[extra->field] = {extra->is_byte ? std::to_string(value.back()) : std::string(as_text(value))};
      continue;
    }
    ByteWriter box;
    {
      const mp4::OpenBox copy(box, item->type);
      box.append(item->body);
    }
    const std::string name =
        item->type == "----" ? text("{}:{}", label("mean"), label("name")) : from_windows_1252(item->type);
    tags.native_items.push_back({TagFormat::mp4, name, std::string(as_text(box.bytes())), {}});
  }
}

std::string take_extra_items(Tags& tags) {
  container::ByteWriter boxes;
  for (const ExtraItem& extra : kExtraItems) {
    const std::string given = first_value(tags, extra.field);
    const std::optional<std::string> value = extra.is_byte ? as_byte(given) : given;
    if (given.empty() || !value || tags.fields[extra.field].size() > 1) continue;
    write_item(boxes, extra.type, extra.is_byte, *value);
    tags.fields.erase(extra.field);
  }
  // Players show desc, which TagLib knows only as a podcast's.
  if (tags.fields.contains("DESCRIPTION")) tags.fields.try_emplace("PODCASTDESC", tags.fields["DESCRIPTION"]);
  for (const NativeItem& item : std::exchange(tags.native_items, {})) boxes.text(item.bytes);
  return std::string(container::as_text(boxes.bytes()));
}

}  // namespace sone::app

#include "apps/taglib/id3.h"

#include <attachedpictureframe.h>
#include <chapterframe.h>
#include <commentsframe.h>
#include <id3v1tag.h>
#include <id3v2synchdata.h>
#include <tableofcontentsframe.h>
#include <textidentificationframe.h>
#include <unsynchronizedlyricsframe.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>

namespace sone::app {
namespace {

namespace id3 = tl::ID3v2;

constexpr unsigned kNoByteOffset = 0xFFFFFFFF;

bool is_one_of(const tl::ByteVector& id, std::initializer_list<const char*> ids) {
  return std::ranges::any_of(ids, [&](const char* each) { return id == each; });
}

/// A tag that borrows one frame. TagLib tells the fields, and converts the version, only of whole tags.
class LoneFrame : public id3::Tag {
 public:
  explicit LoneFrame(id3::Frame* frame) : frame_(frame) { addFrame(frame); }
  ~LoneFrame() override { removeFrame(frame_, /*del=*/false); }

 private:
  id3::Frame* frame_;
};

/// In version 2.4, with its header. Empty if that version has no such frame.
std::string render_frame(id3::Frame* frame) {
  constexpr unsigned kHeaderBytes = 10;  // of a tag, and of a frame
  const tl::ByteVector bytes = LoneFrame(frame).render().mid(kHeaderBytes);
  if (bytes.size() < kHeaderBytes || bytes[0] == 0) return {};
  return from_taglib(bytes.mid(0, kHeaderBytes + id3::SynchData::toUInt(bytes.mid(4, 4))));
}

void read_chapter(id3::ChapterFrame& frame, Tags& tags) {
  frame.setStartOffset(kNoByteOffset);  // they point into the old encoding
  frame.setEndOffset(kNoByteOffset);
  const id3::FrameList& titles = frame.embeddedFrameList("TIT2");
  Chapter& chapter = tags.chapters.emplace_back();
  chapter.start_seconds = frame.startTime() / 1e3;
  if (frame.endTime() > frame.startTime()) chapter.end_seconds = frame.endTime() / 1e3;
  if (!titles.isEmpty()) chapter.title = from_taglib(titles.front()->toString());
  if (frame.embeddedFrameList().size() > titles.size())
    tags.native_items.push_back({TagFormat::id3, "CHAP's pictures and links", {}, {}});
}

void read_spelling(const id3::Frame& frame, Tags& tags) {
  if (const auto* custom = dynamic_cast<const id3::UserTextIdentificationFrame*>(&frame))
    add_spelling(custom->description(), tags);
  if (const auto* comment = dynamic_cast<const id3::CommentsFrame*>(&frame))
    add_spelling("COMMENT:" + comment->description(), tags);
  if (const auto* lyrics = dynamic_cast<const id3::UnsynchronizedLyricsFrame*>(&frame))
    add_spelling("LYRICS:" + lyrics->description(), tags);
}

void read_frame(id3::Frame* frame, Tags& tags) {
  if (const auto* picture = dynamic_cast<const id3::AttachedPictureFrame*>(frame)) {
    tags.pictures.push_back(to_picture(*picture, picture->picture()));
    return;
  }
  // TagLib has made the first two a part of the date, and the others describe the old encoding.
  if (is_one_of(frame->frameID(), {"TDAT", "TIME", "TSIZ", "MLLT", "ASPI", "SEEK", "RBUF", "AENC", "SIGN"})) return;
  NativeItem item{TagFormat::id3, from_taglib(frame->frameID()), {}, {}};
  if (auto* chapter = dynamic_cast<id3::ChapterFrame*>(frame)) read_chapter(*chapter, tags);
  if (is_one_of(frame->frameID(), {"CHAP", "CTOC"})) item.fields = {NativeItem::kChapters};
  for (const auto& [name, values] : LoneFrame(frame).properties()) item.fields.push_back(from_taglib(name));
  read_spelling(*frame, tags);
  item.bytes = render_frame(frame);
  if (!item.bytes.empty()) {
    tags.native_items.push_back(std::move(item));
  } else if (item.fields.empty()) {
    tags.left_out.push_back(item.name);
  }
}

/// TagLib writes names in upper case, the language as XXX, and LYRICS as the description of plain lyrics.
void write_as_is_customary(id3::Frame& frame, const Tags& tags) {
  const tl::PropertyMap properties = LoneFrame(&frame).properties();
  if (properties.isEmpty()) return;
  const tl::String name = properties.begin()->first;
  const tl::String spelling = spelling_of(name, tags);
  const auto describe = [&](auto& text) {
    // iTunes shows comments and lyrics only if they have a language.
    const auto stated = tags.fields.find("LANGUAGE");
    const bool is_stated = stated != tags.fields.end() && stated->second.front().size() == 3;
    text.setLanguage(to_bytes(is_stated ? stated->second.front() : "eng"));
    text.setDescription(spelling.find(":") < 0 ? tl::String() : spelling.substr(spelling.find(":") + 1));
  };
  if (auto* comment = dynamic_cast<id3::CommentsFrame*>(&frame)) describe(*comment);
  if (auto* lyrics = dynamic_cast<id3::UnsynchronizedLyricsFrame*>(&frame)) describe(*lyrics);
  auto* custom = dynamic_cast<id3::UserTextIdentificationFrame*>(&frame);
  if (custom != nullptr && spelling != name) custom->setDescription(spelling);
}

/// A table of contents lists 255 entries at most, so a longer one is a table of tables.
void add_chapters(const std::vector<Chapter>& chapters, id3::Tag& tag) {
  constexpr size_t kMostEntries = 255;
  const auto milliseconds = [](double seconds) { return static_cast<unsigned>(std::min(1e3 * seconds + 0.5, 4e9)); };
  const auto add_table = [&](const tl::ByteVector& id, const tl::ByteVectorList& entries, bool is_top) {
    auto* table = new id3::TableOfContentsFrame(id, entries);
    table->setIsTopLevel(is_top);
    table->setIsOrdered(true);
    tag.addFrame(table);
  };
  std::vector<tl::ByteVectorList> tables((chapters.size() + kMostEntries - 1) / kMostEntries);
  for (size_t i = 0; i < chapters.size(); ++i) {
    const Chapter& chapter = chapters[i];
    const tl::ByteVector id = to_bytes("ch" + std::to_string(i));
    auto* title = new id3::TextIdentificationFrame("TIT2", tl::String::UTF8);
    title->setText(to_words(chapter.title));
    auto* frame = new id3::ChapterFrame(id, milliseconds(chapter.start_seconds),
                                        milliseconds(chapter.end_seconds.value_or(chapter.start_seconds)),
                                        kNoByteOffset, kNoByteOffset);
    frame->addEmbeddedFrame(title);
    tag.addFrame(frame);
    tables[i / kMostEntries].append(id);
  }
  if (tables.size() == 1) return add_table("toc", tables.front(), /*is_top=*/true);
  tl::ByteVectorList parts;
  for (const tl::ByteVectorList& entries : tables) {
    parts.append(to_bytes("toc" + std::to_string(parts.size())));
    add_table(parts.back(), entries, /*is_top=*/false);
  }
  add_table("toc", parts, /*is_top=*/true);
}

/// Version 2.3 has one value to a frame, and lacks some frames of text, which TagLib would drop.
void adapt_to_version_3(id3::Tag& tag) {
  for (id3::Frame* frame : std::vector<id3::Frame*>(tag.frameList().begin(), tag.frameList().end())) {
    auto* text = dynamic_cast<id3::TextIdentificationFrame*>(frame);
    if (text == nullptr || is_one_of(frame->frameID(), {"TIPL", "TMCL"})) continue;
    tl::StringList values = text->fieldList();
    if (frame->frameID() == "TXXX" && !values.isEmpty()) values.erase(values.begin());
    const tl::String joined = values.toString("/");
    const tl::PropertyMap properties = LoneFrame(frame).properties();
    if (is_one_of(frame->frameID(), {"TDRL", "TDTG", "TMOO", "TPRO", "TSST"}) && !properties.isEmpty()) {
      tag.addFrame(new id3::UserTextIdentificationFrame(properties.begin()->first, tl::StringList(joined)));
      tag.removeFrame(frame);
    } else if (values.size() > 1) {
      text->setText(joined);
    }
  }
}

}  // namespace

Tags read_id3v2(id3::Tag* tag) {
  Tags tags;
  if (tag == nullptr) return tags;
  add_fields(tag->properties(), tags);
  for (id3::Frame* frame : tag->frameList()) read_frame(frame, tags);
  return tags;
}

id3::Version fill_id3v2(id3::Tag& tag, const Tags& tags, Id3Version version) {
  Fields new_fields = tags.fields;
  bool has_native_chapters = false;
  for (const NativeItem& item : tags.native_items) {
    for (const std::string& name : item.fields) new_fields.erase(name);
    has_native_chapters |= item.name == "CHAP";
  }
  tag.setProperties(with_fields({}, new_fields));
  for (id3::Frame* frame : tag.frameList()) write_as_is_customary(*frame, tags);

  static const id3::Header version_4;
  for (const NativeItem& item : tags.native_items) {
    if (item.bytes.empty()) continue;
    if (id3::Frame* frame = id3::FrameFactory::instance()->createFrame(to_bytes(item.bytes), &version_4))
      tag.addFrame(frame);
  }
  if (!has_native_chapters && !tags.chapters.empty()) add_chapters(tags.chapters, tag);
  for (const Picture& picture : tags.pictures) {
    auto* frame = new_picture_like<id3::AttachedPictureFrame>(picture);
    frame->setTextEncoding(to_words(picture.description).isAscii() ? tl::String::Latin1 : tl::String::UTF8);
    frame->setPicture(to_bytes(picture.bytes));
    tag.addFrame(frame);
  }
  if (version == Id3Version::v2_4) return id3::v4;
  adapt_to_version_3(tag);
  return id3::v3;
}

std::string make_id3v1(const Tags& tags) {
  const auto latin1 = [&](const char* name) {
    const auto field = tags.fields.find(name);
    tl::String words = field == tags.fields.end() ? tl::String() : to_words(field->second.front());
    std::replace_if(
        words.begin(), words.end(), [](wchar_t letter) { return letter > 0xFF; }, L'?');
    return words;
  };
  const auto leading_number = [&](const char* name, long most) {
    const long number = std::strtol(latin1(name).toCString(), nullptr, 10);
    return number > 0 && number <= most ? static_cast<unsigned>(number) : 0U;
  };
  tl::ID3v1::Tag tag;
  tag.setTitle(latin1("TITLE"));
  tag.setArtist(latin1("ARTIST"));
  tag.setAlbum(latin1("ALBUM"));
  tag.setComment(latin1("COMMENT"));
  tag.setGenre(latin1("GENRE"));
  tag.setYear(leading_number("DATE", 9999));
  tag.setTrack(leading_number("TRACKNUMBER", 255));
  return from_taglib(tag.render());
}

}  // namespace sone::app

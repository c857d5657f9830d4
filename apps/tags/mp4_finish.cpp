#include "apps/tags/mp4_finish.h"

#include "apps/tags/mp4_chapters.h"
#include "apps/tags/mp4_file.h"
#include "codec/container/mp4_box.h"
#include "codec/container/mp4_movie_writer.h"
#include "codec/container/mp4_track.h"
#include "codec/status.h"

namespace sone::app {
namespace {

namespace mp4 = container::mp4;

/// Makes all that comes before the audio.
class FrontWriter {
 public:
  FrontWriter(container::Bytes ftyp, container::Bytes moov, const Mp4Additions& additions)
      : ftyp_(ftyp),
        moov_(moov),
        additions_(additions),
        has_chapter_track_(!additions.chapters.empty() && mp4::find_box(moov, "mvex").empty()) {}

  bool has_chapter_track() const { return has_chapter_track_; }

  /// For audio that moves by `shift` bytes. An empty box fills what is missing of `least_bytes`, and leaves a tagger
  /// some room.
  container::Bytes write(uint64_t shift, uint64_t titles_offset, uint64_t least_bytes) {
    shift_ = shift;
    writer_.clear();
    write_file_type();
    {
      const mp4::OpenBox moov(writer_, "moov");
      copy_boxes(moov_);
      const uint32_t timescale = mp4::field_after_dates(mp4::find_box(moov_, "mvhd"));
      if (has_chapter_track_) write_chapter_track(writer_, additions_.chapters, timescale, titles_offset);
      write_user_data();
    }
    if (writer_.size() < least_bytes) {
      const mp4::OpenBox room(writer_, "free");
      writer_.zeros(least_bytes - std::min<uint64_t>(least_bytes, writer_.size()));
    }
    return writer_.bytes();
  }

 private:
  void write_file_type() {
    const bool changes_brand = additions_.is_audiobook && container::has_text(ftyp_, 0, "M4A ");
    const mp4::OpenBox ftyp(writer_, "ftyp");
    if (changes_brand) writer_.text("M4B ");
    writer_.append(container::after(ftyp_, changes_brand ? 4 : 0));
    if (additions_.is_audiobook) writer_.text("M4B ");
  }

  // NOLINTNEXTLINE(misc-no-recursion): the boxes are sone's own, and four deep
  void copy_boxes(container::Bytes boxes) {
    while (const std::optional<mp4::Box> box = mp4::take_box(boxes)) {
      if (box->type == "udta" || box->type == "free") continue;
      if (box->type == "mdia" && has_chapter_track_) write_chapter_reference();
      const mp4::OpenBox copy(writer_, box->type);
      if (box->type == "trak" || box->type == "mdia" || box->type == "minf" || box->type == "stbl") {
        copy_boxes(box->body);
      } else if (box->type == "stco" || box->type == "co64") {
        copy_offsets(box->body, box->type == "stco" ? 4 : 8);
      } else {
        writer_.append(box->body);
      }
      if (box->type == "mvhd" && has_chapter_track_)
        writer_.patch(writer_.size() - 4, kChapterTrackId + 1, 4);  // next_track_ID
    }
  }

  void copy_offsets(container::Bytes table, int width) {
    constexpr size_t kFieldBytes = mp4::kVersionBytes + 4;
    writer_.append(container::at_most(table, kFieldBytes));
    for (size_t at = kFieldBytes; at < table.size(); at += width)
      writer_.number(container::big_endian(table, at, width) + shift_, width);
  }

  void write_chapter_reference() {
    const mp4::OpenBox tref(writer_, "tref");
    const mp4::OpenBox chap(writer_, "chap");
    writer_.number(kChapterTrackId, 4);
  }

  void write_user_data() {
    const mp4::OpenBox udta(writer_, "udta");
    {
      const mp4::OpenBox meta(writer_, "meta", 0);
      mp4::write_hdlr(writer_, "mdir", "appl");
      const mp4::OpenBox ilst(writer_, "ilst");
      writer_.append(mp4::find_item_list(moov_));
      writer_.text(additions_.items);
    }
    if (!additions_.chapters.empty()) write_nero_chapters(writer_, additions_.chapters);
  }

  container::Bytes ftyp_;  // these two are bodies
  container::Bytes moov_;
  const Mp4Additions& additions_;
  bool has_chapter_track_;
  uint64_t shift_ = 0;
  container::ByteWriter writer_;
};

/// Moves the bytes from `begin` up to `end` towards the end of the file, last ones first.
Status move_back(InputFile& source, OutputFile& file, uint64_t begin, uint64_t end, uint64_t shift) {
  constexpr uint64_t kStepBytes = 1 << 18;
  while (end > begin && shift > 0) {
    const uint64_t count = std::min(kStepBytes, end - begin);
    end -= count;
    const auto bytes = source.peek(end, count);
    SONE_TRY(bytes);
    SONE_TRY(file.overwrite(end + shift, container::as_bytes(*bytes)));
  }
  return {};
}

}  // namespace

Result<size_t> finish_mp4(OutputFile& file, const Mp4Additions& additions) {
  constexpr size_t kMostFileTypeBytes = 64;
  SONE_TRY(file.flush());
  auto source = InputFile::reopen(file.descriptor());
  SONE_TRY(source);
  const auto moov = read_movie_box(*source);
  SONE_TRY(moov);
  const auto start = source->peek(0, kMostFileTypeBytes);
  SONE_TRY(start);
  const container::Bytes ftyp = mp4::find_box(container::as_bytes(*start), "ftyp");
  const uint64_t ftyp_end = mp4::kShortHeaderBytes + ftyp.size();
  const bool is_index_first = moov->offset == ftyp_end;
  if (is_index_first && additions.chapters.empty() && additions.items.empty()) return size_t{0};
  const uint64_t audio_begin = is_index_first ? ftyp_end + moov->size : ftyp_end;
  const uint64_t audio_end = is_index_first ? *source->size() : moov->offset;

  // The offsets in the front depend on its size, and its size on whether they need 64 bits. The file never shrinks.
  FrontWriter writer(ftyp, moov->boxes(), additions);
  container::Bytes front;
  uint64_t front_bytes = ftyp_end + moov->size;
  while (true) {
    const uint64_t shift = front_bytes - audio_begin;
    front = writer.write(shift, audio_end + shift, front_bytes);
    if (std::exchange(front_bytes, front.size()) == front.size()) break;
  }
  const uint64_t shift = front_bytes - audio_begin;
  SONE_TRY(move_back(*source, file, audio_begin, audio_end, shift));
  SONE_TRY(file.overwrite(0, front));
  if (!writer.has_chapter_track()) return std::min(additions.chapters.size(), kMaxNeroChapters);
  container::ByteWriter titles;
  write_chapter_titles(titles, additions.chapters);
  SONE_TRY(file.overwrite(audio_end + shift, titles.bytes()));
  return additions.chapters.size();
}

}  // namespace sone::app

#include "apps/audio/file_kind.h"

#include <algorithm>

#include "apps/system/text.h"
#include "codec/container/tags.h"
#include "codec/status.h"

namespace sone::app {
namespace {

constexpr size_t kSignatureBytes = 12;
constexpr int kMaxLeadingTags = 16;

FileKind kind_of(std::string_view start) {
  if (start.size() < kSignatureBytes) return FileKind::frames;
  const std::string_view id = start.substr(0, 4);
  const std::string_view form = start.substr(8, 4);
  if ((id == "RIFF" || id == "RF64" || id == "BW64") && form == "WAVE") return FileKind::wav;
  if (id == "FORM" && (form == "AIFF" || form == "AIFC")) return FileKind::aiff;
  if (id == "fLaC") return FileKind::flac;
  if (id == "OggS") return FileKind::ogg;
  if (id == "riff" || id == "caff" || id == ".snd" || id == "RIFX") return FileKind::other_pcm;
  const std::string_view box = start.substr(4, 4);
  const bool is_box = box == "ftyp" || box == "moov" || box == "mdat" || box == "free" || box == "wide";
  return is_box ? FileKind::mp4 : FileKind::frames;
}

bool ends_in_tag(InputFile& file) {
  using container::kId3v1Bytes;
  constexpr size_t kApeFooterBytes = 32;
  if (file.size() < kId3v1Bytes) return false;
  const auto end = file.peek(*file.size() - kId3v1Bytes, kId3v1Bytes);
  return end && (end->starts_with("TAG") || end->rfind("APETAGEX") == kId3v1Bytes - kApeFooterBytes);
}

bool has_extension(std::string_view path, std::string_view extensions) {
  return std::ranges::count(split(extensions, ' '), extension_of(path)) > 0;
}

}  // namespace

bool has_stream_extension(std::string_view path) {
  return has_extension(path, ".mp1 .mp2 .mp3 .mpa .aac .adts .adif .latm .loas .m4a .m4b");
}

bool has_pcm_extension(std::string_view path) {
  return has_extension(path, ".wav .rf64 .w64 .aif .aiff .aifc .flac .caf .au .ogg .opus");
}

Result<FileStart> inspect(InputFile& file) {
  FileStart start;
  for (int tags = 0; tags < kMaxLeadingTags; ++tags) {
    const auto bytes = file.peek(start.offset, kSignatureBytes);
    SONE_TRY(bytes);
    if (bytes->empty() && start.offset == 0) return invalid_data("it is empty");
    start.kind = kind_of(*bytes);
    const uint64_t tag_bytes = container::id3v2_bytes(container::as_bytes(*bytes));
    if (tag_bytes == 0) break;
    start.offset += tag_bytes;
  }
  if (start.kind == FileKind::wav) {
    const auto header = read_wav_header(file, start.offset);
    SONE_TRY(header);
    start.wav = *header;
  }
  return start;
}

TagFormat tag_format_of(InputFile& file, const FileStart& start) {
  if (!file.size()) return TagFormat::none;
  switch (start.kind) {
    case FileKind::frames:
      return start.offset > 0 || ends_in_tag(file) ? TagFormat::id3 : TagFormat::none;
    case FileKind::wav:
      return start.wav.may_have_tags ? TagFormat::wav : TagFormat::none;
    case FileKind::aiff:
      return TagFormat::aiff;
    case FileKind::flac:
      return TagFormat::flac;
    case FileKind::ogg:
      return TagFormat::ogg;
    case FileKind::mp4:
      return TagFormat::mp4;
    default:
      return TagFormat::none;
  }
}

}  // namespace sone::app

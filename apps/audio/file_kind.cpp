#include "apps/audio/file_kind.h"

#include <algorithm>

#include "apps/system/text.h"
#include "codec/container/detect.h"
#include "codec/container/tags.h"
#include "codec/status.h"

namespace sone::app {
namespace {

constexpr size_t kShortSignatureBytes = 12;
constexpr int kMaxLeadingTags = 16;

FileKind kind_of(std::string_view start) {
  if (start.size() < kShortSignatureBytes) return FileKind::frames;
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

/// ATSC A/52, 5.4.1. Its sync word alone is too short to be believed.
bool is_ac3(container::Bytes start) {
  constexpr int kLatestVersion = 16;  // E-AC-3
  return container::big_endian(start, 0, 2) == 0x0B77 && container::big_endian(start, 5, 1) >> 3 <= kLatestVersion;
}

Status look_for_media(InputFile& file, FileStart& start) {
  const auto bytes = file.peek(start.offset, container::kSignatureBytes);
  SONE_TRY(bytes);
  start.name = container::foreign_format(container::as_bytes(*bytes)).value_or("");
  if (is_ac3(container::as_bytes(*bytes))) start.name = "AC-3";
  if (!start.name.empty()) start.kind = FileKind::media;
  return {};
}

TagFormat media_tag_format(std::string_view name) {
  if (name == "WavPack" || name == "Monkey's Audio" || name == "Musepack" || name == "TAK") return TagFormat::ape;
  return name == "Windows Media" ? TagFormat::asf : TagFormat::none;
}

}  // namespace

bool has_stream_extension(std::string_view path) {
  return has_extension(path, ".mp1 .mp2 .mp3 .mpa .aac .adts .adif .latm .loas .m4a .m4b");
}

bool has_pcm_extension(std::string_view path) {
  return has_extension(path, ".wav .rf64 .w64 .aif .aiff .aifc .flac .caf .au .ogg .opus");
}

bool has_audio_extension(std::string_view path) {
  constexpr std::string_view kOthers =
      ".aa .aa3 .aax .ac3 .ac4 .alac .amr .ape .awb .bwf .dff .dsf .dts .dtshd .eac3 .ec3 .gsm .la .m4p .m4r .mka .mlp "
      ".mp+ .mpc .ofr .ofs .oga .oma .ra .shn .snd .spx .tak .thd .tta .voc .vqf .weba .wma .wv";
  return has_stream_extension(path) || has_pcm_extension(path) || has_extension(path, kOthers);
}

Result<FileStart> inspect(InputFile& file) {
  FileStart start;
  for (int tags = 0; tags < kMaxLeadingTags; ++tags) {
    const auto bytes = file.peek(start.offset, kShortSignatureBytes);
    SONE_TRY(bytes);
    if (bytes->empty() && start.offset == 0) return invalid_data("it is empty");
    start.kind = kind_of(*bytes);
    const uint64_t tag_bytes = container::id3v2_bytes(container::as_bytes(*bytes));
    if (tag_bytes == 0) break;
    start.offset += tag_bytes;
  }
  if (start.kind == FileKind::frames) SONE_TRY(look_for_media(file, start));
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
      return start.offset > 0 || trailing_tags_offset(file) < file.size() ? TagFormat::id3 : TagFormat::none;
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
      return media_tag_format(start.name);
  }
}

uint64_t trailing_tags_offset(InputFile& file) {
  constexpr uint64_t kApeFooterBytes = 32;
  constexpr uint64_t kApeHasHeader = uint64_t{1} << 31;
  uint64_t end = *file.size();
  const auto last_bytes = [&](uint64_t count) {
    const auto bytes = file.peek(end - std::min(end, count), count);
    return bytes && end >= count ? *bytes : std::string();
  };
  if (last_bytes(container::kId3v1Bytes).starts_with("TAG")) end -= container::kId3v1Bytes;
  const std::string footer = last_bytes(kApeFooterBytes);
  if (!footer.starts_with("APETAGEX")) return end;
  const auto field = [&](size_t offset) { return container::little_endian(container::as_bytes(footer), offset, 4); };
  return end - std::min(end, field(12) + ((field(20) & kApeHasHeader) != 0 ? kApeFooterBytes : 0));
}

/// RFC 3533, 6: each page has the serial number of its stream.
bool has_several_ogg_streams(InputFile& file) {
  constexpr size_t kLargestPageBytes = 65307;
  constexpr size_t kSerialOffset = 14;
  constexpr std::string_view kPageStart("OggS\0", 5);
  std::string serial;
  for (const uint64_t offset : {uint64_t{0}, *file.size() - std::min<uint64_t>(*file.size(), kLargestPageBytes)}) {
    const auto bytes = file.peek(offset, kLargestPageBytes);
    for (size_t at = 0; bytes && (at = bytes->find(kPageStart, at)) <
                                     bytes->size() - std::min<size_t>(bytes->size(), kSerialOffset + 4);
         ++at) {
      if (serial.empty()) serial = bytes->substr(at + kSerialOffset, 4);
      if (bytes->compare(at + kSerialOffset, 4, serial) != 0) return true;
    }
  }
  return false;
}

}  // namespace sone::app

#include "codec/container/detect.h"

#include <algorithm>
#include <limits>
#include <string>

#include "codec/container/adif.h"
#include "codec/container/adts.h"
#include "codec/container/limits.h"
#include "codec/container/loas.h"
#include "codec/container/mp4_demuxer.h"
#include "codec/container/mpa_stream.h"
#include "codec/status.h"

namespace sone::container {
namespace {

using namespace std::string_view_literals;
using DemuxerPointer = std::unique_ptr<Demuxer>;

constexpr uint64_t kNoEnd = std::numeric_limits<uint64_t>::max();
/// iTunes writes its comments before any picture.
constexpr size_t kId3v2SearchBytes = size_t{32} << 10;

/// Packets have 188 bytes, or 192 with a time stamp, or 204 with error correction. A capture may start inside one.
bool is_transport_stream(Bytes front) {
  constexpr uint8_t kSyncByte = 0x47;
  for (const size_t packet_bytes : {188, 192, 204}) {
    for (size_t first = 0; first < packet_bytes && first + 3 * packet_bytes < front.size(); ++first) {
      const auto is_sync = [&](size_t packet) { return front[first + packet * packet_bytes] == kSyncByte; };
      if (is_sync(0) && is_sync(1) && is_sync(2) && is_sync(3) && front[first + 1] != kSyncByte) return true;
    }
  }
  return false;
}

bool is_mp4(Bytes front) {
  constexpr std::string_view kFirstBoxes[] = {"ftyp", "styp", "moov", "moof", "mdat", "free", "skip", "wide"};
  return std::ranges::any_of(kFirstBoxes, [&](std::string_view type) { return has_text(front, 4, type); });
}

/// WAVE_FORMAT_MPEG, _MPEGLAYER3, _MPEG_ADTS_AAC and _MPEG_LOAS.
bool is_framed_wave_format(uint64_t tag) { return tag == 0x50 || tag == 0x55 || tag == 0x1600 || tag == 0x1602; }

std::optional<ItunesGapless> itunes_gapless_in_id3v2(Bytes id3v2) {
  const size_t name = as_text(id3v2).find(kItunesGaplessName);
  if (name == std::string_view::npos) return std::nullopt;
  return parse_itunes_gapless(as_text(after(id3v2, name + kItunesGaplessName.size() + 1)));
}

}  // namespace

/// Some of these hold frames that would be found, between headers that would then be decoded as damage.
std::optional<std::string_view> foreign_format(Bytes front) {
  constexpr std::pair<std::string_view, std::string_view> kSignatures[] = {
      {"fLaC", "FLAC"},
      {"OggS", "Ogg"},
      {"FORM", "AIFF"},
      {"RF64", "RF64"},
      {"RIFX", "big-endian WAV"},
      {"riff", "Wave64"},
      {"caff", "CAF"},
      {".snd", "Sun audio"},
      {"wvpk", "WavPack"},
      {"MAC ", "Monkey's Audio"},
      {"TTA1", "True Audio"},
      {"tBaK", "TAK"},
      {"ajkg", "Shorten"},
      {"MPCK", "Musepack"},
      {"MP+\x07", "Musepack"},
      {"DSD ", "DSF"},
      {"FRM8", "DSDIFF"},
      {"#!AMR", "AMR"},
      {".RMF", "RealMedia"},
      {"FLV\x01", "FLV"},
      {"\x7F\xFE\x80\x01", "DTS"},
      {"\x06\x0E\x2B\x34", "MXF"},
      {"\x1A\x45\xDF\xA3", "Matroska or WebM"},
      {"\x30\x26\xB2\x75", "Windows Media"},
      {"\0\0\x01\xBA"sv, "an MPEG program stream"},
  };
  for (const auto& [signature, format] : kSignatures) {
    if (has_text(front, 0, signature)) return format;
  }
  if (has_text(front, 0, "RIFF") && has_text(front, 8, "AVI ")) return "AVI";
  if (is_transport_stream(front)) return "an MPEG transport stream";
  return std::nullopt;
}

Result<DemuxerPointer> Detector::open() {
  if (sync_) return open_by_frames();
  skip_id3v2_tags();
  return open_by_signature();
}

void Detector::skip_id3v2_tags() {
  while (const uint64_t size = id3v2_bytes(input_->at(start_, kSignatureBytes))) {
    const Bytes tag = input_->at(start_, std::min<uint64_t>(size, kId3v2SearchBytes));
    if (input_->interrupted()) return;
    if (!itunes_) itunes_ = itunes_gapless_in_id3v2(tag);
    start_ += size;
    input_->release(start_);
  }
}

Result<DemuxerPointer> Detector::open_by_signature() {
  const Bytes front = input_->at(start_, kSignatureBytes);
  if (input_->interrupted()) return DemuxerPointer();
  if (front.empty()) return invalid_data(start_ == 0 ? "the input is empty" : "the input has a tag but no audio");
  if (is_mp4(front)) return make_mp4_demuxer(*input_, start_, options_.track);
  if (options_.track > 1) return no_such_track(options_.track, 1);
  if (has_text(front, 0, kAdifId)) return make_adif_demuxer(*input_, start_);
  if (const auto format = foreign_format(front)) {
    return unsupported("the input is " + std::string(*format) +
                       "; only MPEG audio, ADTS, ADIF, LOAS and MP4 are decoded");
  }
  if (has_text(front, 0, "RIFF")) {
    if (!has_text(front, 8, "WAVE") && !has_text(front, 8, "RMP3"))
      return unsupported("the input is a RIFF file other than WAV");
    SONE_TRY(enter_riff());
    if (!sync_) return DemuxerPointer();
  } else {
    sync_.emplace(*input_, start_, kNoEnd, start_ > 0);
  }
  return open_by_frames();
}

Status Detector::enter_riff() {
  constexpr size_t kChunkHeaderBytes = 8;
  constexpr uint64_t kLeastPlaceholder = 0x7FFF0000;  // what writers to a pipe give as the size
  uint64_t offset = start_ + 12;
  for (int chunks = 0; chunks < limits::kRiffChunks; ++chunks) {
    const Bytes chunk = input_->at(offset, kChunkHeaderBytes + 2);
    if (input_->interrupted()) return {};
    if (chunk.size() < kChunkHeaderBytes) return invalid_data("the WAV file has no data chunk");
    const uint64_t size = little_endian(chunk, 4, 4);
    offset += kChunkHeaderBytes;
    if (has_text(chunk, 0, "fmt ") && !is_framed_wave_format(little_endian(chunk, kChunkHeaderBytes, 2))) {
      return unsupported("the input is a WAV file that holds neither MPEG audio nor AAC");
    }
    if (has_text(chunk, 0, "data")) {
      sync_.emplace(*input_, offset, size == 0 || size >= kLeastPlaceholder ? kNoEnd : offset + size, false);
      return {};
    }
    offset += size + size % 2;
  }
  return limit_exceeded("the WAV file has more than " + std::to_string(limits::kRiffChunks) +
                        " chunks before its data");
}

Result<DemuxerPointer> Detector::open_by_frames() {
  const std::optional<FrameSync::Found> found = sync_->find();
  if (input_->interrupted()) return DemuxerPointer();
  if (!found) {
    return limit_exceeded("no MPEG audio or AAC frames were found in the first " +
                          std::to_string(limits::kLeadingJunkBytes / limits::kMebibyte) + " MiB");
  }
  if (!sync_->container()) return invalid_data("no MPEG audio or AAC frames were found");
  if (sync_->container() == Container::mpa) return make_mpa_demuxer(*sync_, itunes_);
  if (sync_->container() == Container::adts) return make_adts_demuxer(*sync_, options_.ignore_crc);
  return make_loas_demuxer(*sync_);
}

}  // namespace sone::container

#include "apps/audio/wav.h"

#include <algorithm>
#include <bit>

#include "codec/container/bytes.h"
#include "codec/format.h"
#include "codec/status.h"

namespace sone::app {
namespace {

using namespace std::string_view_literals;

constexpr int kPcmTag = 1;
constexpr int kFloatTag = 3;
constexpr int kExtensibleTag = 0xFFFE;
constexpr auto kSubformatSuffix = "\0\0\0\0\x10\0\x80\0\0\xAA\0\x38\x9B\x71"sv;
constexpr uint64_t kChunkHeaderBytes = 8;
constexpr uint64_t kUnknownSize = 0xFFFFFFFF;
constexpr int kMaxChunksBeforeData = 10000;
/// Less than this after the samples is padding, and not worth a warning.
constexpr uint64_t kNegligibleBytes = 4096;

uint64_t little_endian(std::string_view bytes, size_t offset, size_t count) {
  return container::little_endian(container::as_bytes(bytes), offset, count);
}

void append(std::string& bytes, uint64_t value, int count) {
  for (int i = 0; i < count; ++i) bytes += static_cast<char>(value >> 8 * i);
}

std::optional<SampleFormat> sample_format_of(int format_tag, uint64_t bytes) {
  using enum SampleFormat;
  for (const SampleFormat format : {u8, s16, s24, s32, f32, f64}) {
    const int tag = format == f32 || format == f64 ? kFloatTag : kPcmTag;
    if (tag == format_tag && static_cast<uint64_t>(bytes_per_sample(format)) == bytes) return format;
  }
  return std::nullopt;
}

/// Surplus bits are dropped; a mask with too few says nothing of use.
uint32_t usable_mask(uint32_t mask, int channels) {
  mask &= 0x3FFFF;
  while (std::popcount(mask) > channels) mask &= ~std::bit_floor(mask);
  return std::popcount(mask) == channels ? mask : 0;
}

WavHeader parse_fmt_chunk(std::string_view body) {
  const bool extensible = little_endian(body, 0, 2) == kExtensibleTag;
  WavHeader header;
  header.format_tag = static_cast<int>(little_endian(body, extensible ? 24 : 0, 2));
  PcmLayout layout;
  const auto channels = static_cast<int>(little_endian(body, 2, 2));
  layout.format = {static_cast<int>(little_endian(body, 4, 4)), channels,
                   extensible ? usable_mask(little_endian(body, 20, 4), channels) : 0};
  // Samples lie in the highest bits of their container, whose size a sound block alignment gives.
  const uint64_t block_align = little_endian(body, 12, 2);
  const uint64_t least_bytes = (little_endian(body, 14, 2) + 7) / 8;
  const bool aligned = channels > 0 && block_align % channels == 0 && block_align / channels >= least_bytes;
  if (const auto format = sample_format_of(header.format_tag, aligned ? block_align / channels : least_bytes)) {
    layout.sample_format = *format;
    header.pcm = layout;
  }
  return header;
}

/// What programs write for a length that they do not know yet: about 2 or 4 GiB.
bool is_placeholder(uint64_t size) {
  constexpr uint64_t kMargin = 1 << 16;
  return (size >= (1U << 31) - kMargin && size <= (1U << 31) + kMargin) ||
         (size >= kUnknownSize - kMargin && size <= kUnknownSize) || size >= (uint64_t{1} << 62);
}

/// Whether these bytes start a tag, or a chunk that fits in `room`.
bool is_metadata(std::string_view bytes, uint64_t room) {
  if (bytes.starts_with("ID3") || bytes.starts_with("TAG") || bytes.starts_with("APETAGEX")) return true;
  const auto is_text = [](char letter) { return letter >= ' ' && letter <= '~'; };
  return bytes.size() >= kChunkHeaderBytes && std::all_of(bytes.begin(), bytes.begin() + 4, is_text) &&
         kChunkHeaderBytes + little_endian(bytes, 4, 4) <= room;
}

/// Sets the size of the samples: the stated one if it can be believed, else none, for "to the end".
Status find_data_size(InputFile& file, uint64_t stated, uint64_t riff_end, PcmLayout& layout) {
  if (!file.size() && stated != 0) {
    if (!is_placeholder(stated)) layout.size_bytes = stated;
    return {};
  }
  const uint64_t room = std::max(file.size().value_or(riff_end), layout.offset) - layout.offset;
  if (stated > room) {
    if (!is_placeholder(stated)) layout.size_bytes = stated;
    return {};
  }
  if (stated != 0) stated += (room - stated) >> 32 << 32;  // a 32-bit length that has wrapped
  const auto next = file.peek(layout.offset + stated, kChunkHeaderBytes + 1);
  SONE_TRY(next);
  const uint64_t rest = room - stated;
  const bool at_metadata =
      is_metadata(*next, rest) || (stated % 2 == 1 && rest > 0 && is_metadata(next->substr(1), rest));
  const bool riff_holds_more = rest > kNegligibleBytes && riff_end > layout.offset + stated + kNegligibleBytes;
  if (!at_metadata && (stated == 0 || is_placeholder(stated) || riff_holds_more)) return {};
  layout.size_bytes = stated;
  if (!at_metadata && rest > kNegligibleBytes) layout.unexplained_bytes = rest;
  return {};
}

/// Chunks of odd size are padded to an even one, which some programs forget.
Result<uint64_t> next_chunk(InputFile& file, uint64_t body, uint64_t size) {
  if (size % 2 == 0) return body + size;
  const auto id = file.peek(body + size, 4);
  SONE_TRY(id);
  const bool unpadded = *id == "data" || *id == "fmt " || *id == "fact" || *id == "LIST";
  return body + size + (unpadded ? 0 : 1);
}

std::string make_fmt_body(const PcmFormat& format, SampleFormat sample_format) {
  const int tag = sample_format == SampleFormat::f32 ? kFloatTag : kPcmTag;
  const int bits = 8 * bytes_per_sample(sample_format);
  const uint64_t block_align = format.channels * bits / 8;
  const bool extensible =
      format.channels > 2 || (format.channel_mask != 0 && format.channel_mask != default_channel_mask(format.channels));
  std::string body;
  append(body, extensible ? kExtensibleTag : tag, 2);
  append(body, format.channels, 2);
  append(body, format.sample_rate_hz, 4);
  append(body, format.sample_rate_hz * block_align, 4);
  append(body, block_align, 2);
  append(body, bits, 2);
  if (extensible || tag == kFloatTag) append(body, extensible ? 22 : 0, 2);  // the size of what follows
  if (!extensible) return body;
  append(body, bits, 2);
  append(body, format.channel_mask, 4);
  append(body, tag, 2);
  return body += kSubformatSuffix;
}

}  // namespace

Result<WavHeader> read_wav_header(InputFile& file, uint64_t offset) {
  constexpr size_t kLongestBody = 40;
  const auto riff = file.peek(offset, kChunkHeaderBytes);
  SONE_TRY(riff);
  uint64_t riff_size = little_endian(*riff, 4, 4);
  std::optional<uint64_t> long_data_size;
  std::optional<WavHeader> header;
  bool seen_tags = false;
  uint64_t chunk = offset + kChunkHeaderBytes + 4;
  for (int count = 0; count < kMaxChunksBeforeData; ++count) {
    const auto bytes = file.peek(chunk, kChunkHeaderBytes + kLongestBody);
    SONE_TRY(bytes);
    if (bytes->size() < kChunkHeaderBytes) return invalid_data("the WAV file ends before its samples begin");
    const uint64_t size = little_endian(*bytes, 4, 4);
    const std::string body = bytes->substr(kChunkHeaderBytes, size);
    if (bytes->starts_with("fmt ")) {
      header = parse_fmt_chunk(body);
    } else if (bytes->starts_with("ds64")) {
      riff_size = little_endian(body, 0, 8);
      long_data_size = little_endian(body, 8, 8);
    } else if (bytes->starts_with("data") && header) {
      if (!header->pcm) return *header;
      header->pcm->offset = chunk + kChunkHeaderBytes;
      const uint64_t stated = size == kUnknownSize ? long_data_size.value_or(size) : size;
      SONE_TRY(find_data_size(file, stated, offset + kChunkHeaderBytes + riff_size, *header->pcm));
      const bool ends_early =
          header->pcm->size_bytes && header->pcm->offset + *header->pcm->size_bytes + 1 < file.size();
      header->may_have_tags = seen_tags || ends_early;
      return *header;
    } else if (bytes->starts_with("data")) {
      return invalid_data("the WAV file has no fmt chunk before its samples");
    }
    seen_tags |= bytes->starts_with("LIST") || bytes->starts_with("id3 ") || bytes->starts_with("ID3 ");
    const auto next = next_chunk(file, chunk + kChunkHeaderBytes, size);
    SONE_TRY(next);
    chunk = *next;
  }
  return invalid_data("the WAV file has no data chunk");
}

std::string make_wav_header(const PcmFormat& format, SampleFormat sample_format, std::optional<uint64_t> data_bytes) {
  constexpr uint64_t kDs64Bytes = 28;
  const std::string fmt_body = make_fmt_body(format, sample_format);
  const uint64_t data_size = data_bytes.value_or(kUnknownSize);
  const uint64_t riff_size = 4 + 3 * kChunkHeaderBytes + kDs64Bytes + fmt_body.size() + data_size + data_size % 2;
  const bool too_long = riff_size >= kUnknownSize;

  std::string header = too_long && data_bytes ? "RF64" : "RIFF";
  append(header, too_long ? kUnknownSize : riff_size, 4);
  header += "WAVE";
  if (data_bytes) {
    header += too_long ? "ds64" : "JUNK";
    append(header, kDs64Bytes, 4);
    const uint64_t samples = data_size / format.channels / bytes_per_sample(sample_format);
    for (const uint64_t value : {riff_size, data_size, samples}) append(header, too_long ? value : 0, 8);
    append(header, 0, 4);  // no other chunk is long
  }
  header += "fmt ";
  append(header, fmt_body.size(), 4);
  header += fmt_body + "data";
  append(header, too_long ? kUnknownSize : data_size, 4);
  return header;
}

}  // namespace sone::app

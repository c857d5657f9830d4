#include "codec/container/frame_cutter.h"

#include "codec/aac/layout.h"
#include "codec/container/adif.h"
#include "codec/container/adts.h"
#include "codec/container/loas.h"

namespace sone::container {
namespace {

FrameCutter::Cut junk(size_t bytes) { return {bytes, {}}; }

}  // namespace

FrameCutter::Cut FrameCutter::next(Bytes bytes) {
  return container_ == Container::adif ? next_adif_block(bytes) : next_synced_frame(bytes);
}

/// The size that a header at the start of the bytes states, or 0.
size_t FrameCutter::frame_bytes(Bytes bytes) const {
  if (container_ == Container::latm) return loas_frame_bytes(bytes);
  const std::optional<AdtsHeader> header = parse_adts_header(bytes);
  return header ? header->frame_length : 0;
}

FrameCutter::Cut FrameCutter::next_synced_frame(Bytes bytes) {
  const size_t header_bytes = container_ == Container::latm ? kLoasHeaderBytes : kAdtsHeaderBytes;
  size_t start = 0;
  for (; start + header_bytes <= bytes.size(); ++start, in_step_ = false) {
    const Bytes rest = bytes.subspan(start);
    const size_t size = frame_bytes(rest);
    if (size == 0) continue;
    if (size > rest.size()) break;
    if (!in_step_ && size < rest.size()) {
      if (size + header_bytes > rest.size()) break;
      if (frame_bytes(rest.subspan(size)) == 0) continue;
    }
    in_step_ = true;
    return start > 0 ? junk(start) : Cut{size, rest.first(size)};
  }
  return junk(start);
}

/// Nothing marks where a block starts, so all that follows a damaged one is junk.
FrameCutter::Cut FrameCutter::next_adif_block(Bytes bytes) {
  std::optional<aac::AudioSpecificConfig> config = adif_config_;
  BitReader reader(bytes);
  if (!config) {
    if (bytes.size() < kAdifId.size()) return {};
    if (!has_text(bytes, 0, kAdifId)) return junk(bytes.size());
    const Result<aac::AudioSpecificConfig> header = read_adif_header(reader);
    if (!header) return junk(bytes.size() < kMaxAdifHeaderBytes ? 0 : bytes.size());
    config = *header;
  }
  const size_t start = reader.position() / 8;
  const Bytes rest = after(bytes, start);
  const Result<size_t> size = scanner_.scan(rest, *config);
  if (!size) {
    const size_t most_bytes = aac::considered_channels(*config) * aac::kMaxBitsPerChannel / 8;
    return junk(rest.size() < most_bytes ? 0 : bytes.size());
  }
  adif_config_ = config;
  return {start + *size, rest.first(*size)};
}

}  // namespace sone::container

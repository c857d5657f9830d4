// Boxes of the ISO base media file format (ISO/IEC 14496-12, 4.2), in memory. Readers follow fixed paths through
// them and never recurse, so nesting costs nothing.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "codec/container/bytes.h"

namespace sone::container::mp4 {

inline constexpr size_t kShortHeaderBytes = 8;
inline constexpr size_t kLongHeaderBytes = 16;
/// The version and flags with which a "full" box begins.
inline constexpr size_t kVersionBytes = 4;

struct BoxHeader {
  /// The size of a box that runs to the end of the file; small enough to add an offset to.
  static constexpr uint64_t kToTheEnd = uint64_t{1} << 62;

  std::string_view type;  ///< Points into the parsed bytes.
  uint64_t size;          ///< With the header.
  size_t header_bytes;
};

inline std::optional<BoxHeader> parse_box_header(Bytes bytes) {
  const uint64_t short_size = big_endian(bytes, 0, 4);
  const size_t header_bytes = short_size == 1 ? kLongHeaderBytes : kShortHeaderBytes;
  const uint64_t size = short_size == 0 ? BoxHeader::kToTheEnd : short_size == 1 ? big_endian(bytes, 8, 8) : short_size;
  if (bytes.size() < header_bytes || size < header_bytes) return std::nullopt;
  return BoxHeader{as_text(bytes.subspan(4, 4)), std::min(size, BoxHeader::kToTheEnd), header_bytes};
}

struct Box {
  std::string_view type;
  Bytes body;
};

/// Takes the first box off `boxes`. One that claims more than is there gets what is there.
inline std::optional<Box> take_box(Bytes& boxes) {
  const std::optional<BoxHeader> header = parse_box_header(boxes);
  if (!header) return std::nullopt;
  const Box box{header->type, at_most(boxes, header->size).subspan(header->header_bytes)};
  boxes = after(boxes, header->size);
  return box;
}

/// The body of the first box along a path such as "mdia/minf"; empty if there is none.
inline Bytes find_box(Bytes boxes, std::string_view path) {
  while (const std::optional<Box> box = take_box(boxes)) {
    if (!path.starts_with(box->type)) continue;
    if (path.size() == box->type.size()) return box->body;
    path.remove_prefix(box->type.size() + 1);
    boxes = box->body;
  }
  return {};
}

/// Reads a box's fields in turn. Past its end they are 0.
class FieldReader {
 public:
  explicit FieldReader(Bytes bytes) : bytes_(bytes) {}

  uint64_t number(size_t count) {
    const uint64_t value = big_endian(bytes_, 0, count);
    skip(count);
    return value;
  }
  uint32_t word() { return static_cast<uint32_t>(number(4)); }
  void skip(size_t count) { bytes_ = after(bytes_, count); }
  Bytes rest() const { return bytes_; }

 private:
  Bytes bytes_;
};

/// A box being written. It ends, and gets its size, where this goes out of scope.
class OpenBox {
 public:
  OpenBox(ByteWriter& writer, std::string_view type) : writer_(&writer), start_(writer.size()) {
    writer.zeros(4);
    writer.text(type);
  }
  /// A full box.
  OpenBox(ByteWriter& writer, std::string_view type, int version, uint32_t flags = 0) : OpenBox(writer, type) {
    writer.number(version, 1);
    writer.number(flags, 3);
  }
  ~OpenBox() { writer_->patch(start_, writer_->size() - start_, 4); }
  OpenBox(const OpenBox&) = delete;
  OpenBox& operator=(const OpenBox&) = delete;

 private:
  ByteWriter* writer_;
  size_t start_;
};

// The flags of a track fragment's header (ISO/IEC 14496-12, 8.8.7) and of its runs (8.8.8).
namespace tfhd {
inline constexpr uint32_t kBaseDataOffset = 0x1;
inline constexpr uint32_t kSampleDescriptionIndex = 0x2;
inline constexpr uint32_t kDefaultSampleDuration = 0x8;
inline constexpr uint32_t kDefaultSampleSize = 0x10;
inline constexpr uint32_t kDefaultBaseIsMoof = 0x20000;
}  // namespace tfhd

namespace trun {
inline constexpr uint32_t kDataOffset = 0x1;
inline constexpr uint32_t kFirstSampleFlags = 0x4;
inline constexpr uint32_t kSampleDuration = 0x100;
inline constexpr uint32_t kSampleSize = 0x200;
inline constexpr uint32_t kSampleFlags = 0x400;
inline constexpr uint32_t kSampleCompositionTimeOffset = 0x800;
}  // namespace trun

}  // namespace sone::container::mp4

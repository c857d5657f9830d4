#include "codec/aac/low_delay_extensions.h"

#include <algorithm>

#include "codec/aac/dynamic_range.h"
#include "codec/bits/escaped_size.h"

namespace sone::aac {
namespace {

/// A byte of this value in a length says that another follows, to be added.
constexpr size_t kLengthEscape = 255;
/// Bounds the memory of a frame that is full of tiny payloads.
constexpr size_t kMaxPayloads = 64;

/// `reader` is after the extension_type.
bool read_data_element(BitReader& reader, RawDataBlock& block) {
  if (reader.read(4) != 0) return false;  // data_element_version
  size_t length = 0;
  for (size_t part = kLengthEscape; part == kLengthEscape; length += part) part = reader.read(8);
  if (static_cast<ptrdiff_t>(8 * length) > reader.bits_left()) return false;
  while (length > 0) {
    auto& bytes = block.add<DataElement>().bytes;
    for (; length > 0 && !bytes.full(); --length) bytes.push_back(static_cast<uint8_t>(reader.read(8)));
  }
  return true;
}

/// `start` is before the extension_type, and `reader` after it.
bool copy_dynamic_range(BitReader start, BitReader& reader, RawDataBlock& block) {
  read_dynamic_range_info(reader);
  const size_t length = (reader.position() - start.position()) / 8;
  if (reader.overrun() || length > FillElement().payload.capacity()) return false;
  auto& payload = block.add<FillElement>().payload;
  while (payload.size() < length) payload.push_back(static_cast<uint8_t>(start.read(8)));
  return true;
}

/// False if it cannot be told where the payload ends.
bool read_payload(BitReader& reader, RawDataBlock& block) {
  const BitReader start = reader;
  const auto type = static_cast<ExtensionType>(reader.read(4));
  if (type == ExtensionType::data_element) return read_data_element(reader, block);
  return type == ExtensionType::dynamic_range && copy_dynamic_range(start, reader, block);
}

}  // namespace

void read_low_delay_extensions(BitReader& reader, RawDataBlock& block) {
  for (size_t count = 0; count < kMaxPayloads && reader.bits_left() >= 8; ++count) {
    if (static_cast<ExtensionType>(reader.peek(4)) == ExtensionType::data_length) {
      reader.skip(4);
      const size_t length = read_long_count(reader);
      BitReader inner = reader;
      if (length > 0) read_payload(inner, block);
      reader.skip(8 * length);
    } else if (!read_payload(reader, block)) {
      return;
    }
  }
}

void write_low_delay_data(BitWriter& writer, std::span<const uint8_t> bytes) {
  writer.write(static_cast<int>(ExtensionType::data_element) << 4, 8);
  for (size_t i = 0; i < bytes.size() / kLengthEscape; ++i) writer.write(kLengthEscape, 8);
  writer.write(bytes.size() % kLengthEscape, 8);
  writer.write_bytes(bytes);
}

void write_low_delay_end(BitWriter& writer, int bytes) {
  for (int i = 0; i < bytes; ++i) writer.write(i == 0 ? static_cast<int>(ExtensionType::fill_data) << 4 : kFillByte, 8);
  writer.align();
}

size_t read_long_count(BitReader& reader) {
  const size_t count = read_escaped_size(reader);
  return count == kSizeEscape + kLengthEscape ? count + reader.read(16) : count;
}

}  // namespace sone::aac

// The CRC that may follow a frame's header (ISO/IEC 11172-3, 2.4.3.1 and Table B.5).
#pragma once

#include <span>

#include "codec/bits/bit_writer.h"
#include "codec/bits/crc.h"
#include "codec/mpa/header.h"
#include "sone/result.h"

namespace sone::mpa {

/// Checks a frame that has a CRC, whose audio data begins with `protected_bits` bits that it covers.
Status check_crc(std::span<const uint8_t> frame, size_t protected_bits);

/// Writes the header, the CRC if the header announces one, and the fields that it covers. `fields(put)` must call
/// put(value, bits) for each of them.
template <class Fields>
void write_protected(const Header& header, BitWriter& writer, Fields fields) {
  const auto bytes = header_bytes(header);
  writer.write_bytes(bytes);
  if (header.has_crc) {
    Crc crc = Crc::mpeg();
    crc.add(bytes, 16, 16);
    fields([&crc](auto value, int bits) { crc.add(static_cast<uint32_t>(value), bits); });
    writer.write(crc.value(), 16);
  }
  fields([&writer](auto value, int bits) { writer.write(static_cast<uint32_t>(value), bits); });
}

}  // namespace sone::mpa

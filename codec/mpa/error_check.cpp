#include "codec/mpa/error_check.h"

#include "codec/status.h"

namespace sone::mpa {

Status check_crc(std::span<const uint8_t> frame, size_t protected_bits) {
  BitReader reader(frame);
  reader.skip(16);
  Crc crc = Crc::mpeg();
  crc.add(reader.read(16), 16);
  const uint32_t crc_check = reader.read(16);
  crc.add(frame, reader.position(), protected_bits);
  if (crc.value() != crc_check) return invalid_data("a frame's CRC is wrong");
  return {};
}

}  // namespace sone::mpa

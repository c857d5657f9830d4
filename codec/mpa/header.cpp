#include "codec/mpa/header.h"

#include <algorithm>

#include "codec/mpa/tables.h"

namespace sone::mpa {
namespace {

constexpr uint32_t kSyncWord = 0x7FF;  // MPEG-2.5 takes the last of the standard's twelve bits
constexpr uint32_t kVersionBits[] = {3, 2, 0};

}  // namespace

int Header::sample_rate_hz() const { return kSampleRatesHz[rate_index()]; }

int Header::bitrate_bps() const { return 1000 * bitrates_kbps(*this)[bitrate_index]; }

int Header::frame_bytes_at(int bitrate) const {
  const int64_t slots = int64_t{bitrate} * (samples_per_frame() / 8 / slot_bytes()) / sample_rate_hz();
  return static_cast<int>(slots + padding_bit) * slot_bytes();
}

std::optional<Header> parse_header(std::span<const uint8_t> bytes) {
  if (bytes.size() < kHeaderBytes) return std::nullopt;
  const uint32_t word = uint32_t{bytes[0]} << 24 | bytes[1] << 16 | bytes[2] << 8 | bytes[3];
  const auto field = [word](int shift, int width) { return static_cast<int>(word >> shift & ((1U << width) - 1)); };
  const int version_bits = field(19, 2);
  if (word >> 21 != kSyncWord || version_bits == 1) return std::nullopt;

  const Header header{
      .version = static_cast<Version>(version_bits == 0 ? 2 : 3 - version_bits),
      .layer = 4 - field(17, 2),
      .has_crc = field(16, 1) == 0,
      .bitrate_index = field(12, 4),
      .sampling_frequency = field(10, 2),
      .padding_bit = field(9, 1) != 0,
      .private_bit = field(8, 1) != 0,
      .mode = static_cast<Mode>(field(6, 2)),
      .mode_extension = field(4, 2),
      .copyright = field(3, 1) != 0,
      .original = field(2, 1) != 0,
      .emphasis = static_cast<Emphasis>(field(0, 2)),
  };
  if (header.layer == 4 || header.bitrate_index == 15 || header.sampling_frequency == 3) return std::nullopt;
  if (header.version == Version::mpeg25 && header.layer != 3) return std::nullopt;
  return header;
}

std::array<uint8_t, kHeaderBytes> header_bytes(const Header& header) {
  uint32_t word = kSyncWord;
  const auto append = [&word](auto value, int width) { word = word << width | static_cast<uint32_t>(value); };
  append(kVersionBits[static_cast<int>(header.version)], 2);
  append(4 - header.layer, 2);
  append(!header.has_crc, 1);
  append(header.bitrate_index, 4);
  append(header.sampling_frequency, 2);
  append(header.padding_bit, 1);
  append(header.private_bit, 1);
  append(header.mode, 2);
  append(header.mode_extension, 2);
  append(header.copyright, 1);
  append(header.original, 1);
  append(header.emphasis, 2);
  const auto byte = [word](int shift) { return static_cast<uint8_t>(word >> shift); };
  return {byte(24), byte(16), byte(8), byte(0)};
}

std::optional<Header> header_for(int layer, int sample_rate_hz) {
  const std::span<const int> rates = sample_rates_hz(layer);
  const auto found = std::find(rates.begin(), rates.end(), sample_rate_hz);
  if (found == rates.end()) return std::nullopt;
  const int rate_index = static_cast<int>(found - rates.begin());
  return Header{.version = static_cast<Version>(rate_index / 3), .layer = layer, .sampling_frequency = rate_index % 3};
}

std::span<const int> sample_rates_hz(int layer) { return std::span(kSampleRatesHz).first(layer == 3 ? 9 : 6); }

std::span<const int16_t> bitrates_kbps(const Header& header) {
  return kBitratesKbps[header.is_lsf()][header.layer - 1];
}

bool is_bitrate_allowed(const Header& header) {
  if (header.layer != 2 || header.is_lsf() || header.is_free_format()) return true;
  const int kbps = header.bitrate_bps() / 1000;
  return header.channels() == 1 ? kbps <= 192 : kbps >= 64 && kbps != 80;
}

}  // namespace sone::mpa

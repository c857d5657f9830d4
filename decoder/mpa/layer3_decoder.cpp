#include "decoder/mpa/layer3_decoder.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "codec/status.h"
#include "decoder/mpa/requantise.h"
#include "decoder/mpa/stereo.h"

namespace sone::mpa {

void BitReservoir::append(std::span<const uint8_t> bytes) {
  latest_ = std::min(size_, std::max(kMaxReach, unread_));
  gap_start_ = latest_ - std::exchange(unread_, 0);
  std::memmove(bytes_.data(), bytes_.data() + size_ - latest_, latest_);
  std::copy(bytes.begin(), bytes.end(), bytes_.begin() + latest_);
  size_ = latest_ + bytes.size();
}

std::optional<std::span<const uint8_t>> BitReservoir::main_data(int main_data_begin) const {
  if (static_cast<size_t>(main_data_begin) > latest_) return std::nullopt;
  return std::span(bytes_).first(size_).subspan(latest_ - main_data_begin);
}

std::span<const uint8_t> BitReservoir::mark_read(int main_data_begin, size_t bytes) {
  const size_t start = latest_ - main_data_begin;
  unread_ = size_ - std::min(start + bytes, size_);
  return std::span(bytes_).first(start).subspan(std::min(gap_start_, start));
}

Status Layer3Decoder::decode(std::span<const uint8_t> bytes, const Header& header, bool ignore_crc,
                             Slot (*slots)[kMaxSlotsPerFrame]) {
  reservoir_.append(bytes.subspan(std::min<size_t>(header.main_data_offset(), bytes.size())));
  frame_.header = header;
  SONE_TRY(read_side_info(bytes, header, ignore_crc, frame_.side));
  const auto main_data = reservoir_.main_data(frame_.side.main_data_begin);
  if (!main_data) frame_.side = {};  // the main data was never seen, so the frame is silent
  SONE_TRY(read_main_data(main_data.value_or(std::span<const uint8_t>()), frame_));
  size_t bits = 0;
  for (int gr = 0; gr < header.granules(); ++gr) {
    decode_granule(gr, slots);
    for (int ch = 0; ch < header.channels(); ++ch) bits += frame_.side.granules[gr][ch].part2_3_length;
  }
  ancillary_data_ =
      main_data ? reservoir_.mark_read(frame_.side.main_data_begin, (bits + 7) / 8) : std::span<const uint8_t>();
  return {};
}

void Layer3Decoder::decode_granule(int gr, Slot (*slots)[kMaxSlotsPerFrame]) {
  const Header& header = frame_.header;
  const GranuleInfo* info = frame_.side.granules[gr];
  alignas(dsp::kVectorAlignment) float spectra[2][kGranuleLines];
  int used_lines = 0;
  for (int ch = 0; ch < header.channels(); ++ch) {
    const BandLayout& layout = band_layout(header, info[ch]);
    used_lines = std::max(used_lines, requantise(layout, info[ch], frame_.data[gr][ch], spectra[ch]));
  }
  process_stereo(frame_, gr, used_lines, spectra[0], spectra[1]);
  for (int ch = 0; ch < header.channels(); ++ch) {
    to_filterbank_order(band_layout(header, info[ch]), spectra[ch]);
    inverse_hybrid(spectra[ch], used_lines, block_shape(header, info[ch]), overlap_[ch].data(),
                   slots[ch] + gr * kGranuleSlots);
  }
}

}  // namespace sone::mpa

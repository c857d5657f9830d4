#include "codec/mpa/layer3_frame.h"

#include <type_traits>

#include "codec/mpa/error_check.h"
#include "codec/mpa/layer3_bands.h"
#include "codec/mpa/layer3_huffman.h"
#include "codec/status.h"

namespace sone::mpa {
namespace {

// The syntax is written once: field(element, bits) reads or writes an element.

/// False if the granule switches windows to the reserved block type.
template <class Info, class Field>
bool granule_syntax(const Header& header, Info& info, Field field) {
  field(info.part2_3_length, 12);
  field(info.big_values, 9);
  field(info.global_gain, 8);
  field(info.scalefac_compress, header.is_lsf() ? 9 : 4);
  bool window_switching_flag = info.block_type != BlockType::normal;
  field(window_switching_flag, 1);
  if (window_switching_flag) {
    field(info.block_type, 2);
    field(info.mixed_block_flag, 1);
    for (int region = 0; region < 2; ++region) field(info.table_select[region], 5);
    for (auto& gain : info.subblock_gain) field(gain, 3);
  } else {
    for (auto& table : info.table_select) field(table, 5);
    field(info.region0_count, 4);
    field(info.region1_count, 3);
  }
  if (!header.is_lsf()) field(info.preflag, 1);
  field(info.scalefac_scale, 1);
  field(info.count1table_select, 1);
  return !window_switching_flag || info.block_type != BlockType::normal;
}

template <class Side, class Field>
bool side_info_syntax(const Header& header, Side& side, Field field) {
  const int channels = header.channels();
  field(side.main_data_begin, header.is_lsf() ? 8 : 9);
  field(side.private_bits, header.is_lsf() ? channels : channels == 1 ? 5 : 3);
  for (int ch = 0; ch < channels && !header.is_lsf(); ++ch) {
    for (auto& scfsi : side.scfsi[ch]) field(scfsi, 1);
  }
  bool is_legal = true;
  for (int gr = 0; gr < header.granules(); ++gr) {
    for (int ch = 0; ch < channels; ++ch) is_legal &= granule_syntax(header, side.granules[gr][ch], field);
  }
  return is_legal;
}

/// Calls send(band, bits) for each scalefactor in the bitstream, and share(band) for each that scfsi takes from the
/// first granule.
template <class Send, class Share>
void scalefactor_syntax(const Layer3Frame& frame, int gr, int ch, Send send, Share share) {
  const GranuleInfo& info = frame.side.granules[gr][ch];
  const ScalefactorPartitions partitions = scalefactor_partitions(frame.header, info, ch);
  int band = 0;
  for (int i = 0; i < 4; ++i) {
    const int end = band + partitions.sizes[i];
    if (gr == 1 && frame.side.scfsi[ch][i] && !info.is_short()) {
      for (; band < end; ++band) share(band);
    } else {
      for (; band < end; ++band) send(band, partitions.slen[i]);
    }
  }
}

Status read_granule(BitReader reader, int gr, int ch, Layer3Frame& frame) {
  const GranuleInfo& info = frame.side.granules[gr][ch];
  GranuleData& data = frame.data[gr][ch];
  if (info.part2_3_length == 0) {  // some encoders leave the other fields of a silent granule unset
    data = {};
    return {};
  }
  const size_t end = reader.position() + info.part2_3_length;
  data.scalefac = {};
  scalefactor_syntax(
      frame, gr, ch, [&](int band, int bits) { data.scalefac[band] = static_cast<uint8_t>(reader.read(bits)); },
      [&](int band) { data.scalefac[band] = frame.data[0][ch].scalefac[band]; });
  return read_huffman_code(reader, end, band_layout(frame.header, info), info, data);
}

}  // namespace

Status read_side_info(std::span<const uint8_t> bytes, const Header& header, bool ignore_crc, SideInfo& side) {
  if (std::ssize(bytes) < header.main_data_offset()) return invalid_data("a frame ends inside its side information");
  if (header.has_crc && !ignore_crc) SONE_TRY(check_crc(bytes, 8 * static_cast<size_t>(header.side_info_bytes())));
  side = {};
  BitReader reader(bytes.subspan(header.audio_data_offset()));
  const auto read = [&reader](auto& element, int bits) {
    element = static_cast<std::remove_reference_t<decltype(element)>>(reader.read(bits));
  };
  if (!side_info_syntax(header, side, read)) return invalid_data("a granule has the reserved block type");
  for (int ch = 0; ch < header.channels() && header.is_lsf(); ++ch)
    side.granules[0][ch].preflag = scalefactor_partitions(header, side.granules[0][ch], ch).implies_preflag;
  return {};
}

void write_side_info(const Header& header, const SideInfo& side, BitWriter& writer) {
  write_protected(header, writer, [&](auto put) { side_info_syntax(header, side, put); });
}

Status read_main_data(std::span<const uint8_t> main_data, Layer3Frame& frame) {
  BitReader reader(main_data);
  for (int gr = 0; gr < frame.header.granules(); ++gr) {
    for (int ch = 0; ch < frame.header.channels(); ++ch) {
      const int length = frame.side.granules[gr][ch].part2_3_length;
      if (length > reader.bits_left()) return invalid_data("a frame's main data runs past its end");
      SONE_TRY(read_granule(reader, gr, ch, frame));
      reader.skip(length);
    }
  }
  return {};
}

void write_main_data(Layer3Frame& frame, BitWriter& writer) {
  for (int gr = 0; gr < frame.header.granules(); ++gr) {
    for (int ch = 0; ch < frame.header.channels(); ++ch) {
      GranuleInfo& info = frame.side.granules[gr][ch];
      const GranuleData& data = frame.data[gr][ch];
      const size_t start = writer.position();
      scalefactor_syntax(
          frame, gr, ch, [&](int band, int bits) { writer.write(data.scalefac[band], bits); }, [](int /*band*/) {});
      write_huffman_code(band_layout(frame.header, info), info, data, writer);
      info.part2_3_length = static_cast<int>(writer.position() - start);
    }
  }
}

}  // namespace sone::mpa

// A Layer III frame as plain data, with its readers and writers (ISO/IEC 11172-3, 2.4.1.7 and 2.4.2.7).
//
// The side information follows the header. The main data lies wherever main_data_begin says, so it is read and written
// on its own.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "codec/bits/bit_writer.h"
#include "codec/mpa/header.h"
#include "codec/mpa/hybrid.h"
#include "sone/result.h"

namespace sone::mpa {

/// Thirteen short bands in three windows.
inline constexpr int kMaxBands = 39;
inline constexpr int kMaxPart23Bits = 4095;
/// The largest magnitude that an encoder may write.
inline constexpr int kMaxQuantised = 8191;

/// The side information of one channel in one granule. What is not transmitted is 0.
struct GranuleInfo {
  int part2_3_length = 0;
  int big_values = 0;
  int global_gain = 0;
  int scalefac_compress = 0;
  BlockType block_type = BlockType::normal;  ///< Any other sets window_switching_flag.
  bool mixed_block_flag = false;
  std::array<int, 3> table_select{};
  std::array<int, 3> subblock_gain{};
  int region0_count = 0;
  int region1_count = 0;
  bool preflag = false;  ///< At low sample rates it must agree with scalefac_compress, which implies it.
  int scalefac_scale = 0;
  int count1table_select = 0;

  bool operator==(const GranuleInfo&) const = default;
  bool is_short() const { return block_type == BlockType::short_windows; }
};

struct SideInfo {
  int main_data_begin = 0;
  int private_bits = 0;
  bool scfsi[2][4] = {};       ///< [ch][scfsi_band]
  GranuleInfo granules[2][2];  ///< [gr][ch]

  bool operator==(const SideInfo&) const = default;
};

/// The main data of one channel in one granule, in the bitstream's order: see BandLayout.
struct GranuleData {
  /// By band, with those that scfsi shares repeated in the second granule. The top band's are 0.
  std::array<uint8_t, kMaxBands> scalefac{};
  int count1 = 0;
  alignas(16) std::array<int16_t, kGranuleLines> is{};  ///< 0 from 2 * big_values + 4 * count1 on.

  bool operator==(const GranuleData&) const = default;
};

struct Layer3Frame {
  Header header;
  SideInfo side;
  GranuleData data[2][2];  ///< [gr][ch]

  bool operator==(const Layer3Frame&) const = default;
};

/// `bytes` is a frame from its sync word on, and `header` its header.
Status read_side_info(std::span<const uint8_t> bytes, const Header& header, bool ignore_crc, SideInfo& side);
/// Appends the header, any CRC and the side information: Header::main_data_offset() bytes.
void write_side_info(const Header& header, const SideInfo& side, BitWriter& writer);

/// Fills frame.data from bytes that start where main_data_begin points.
Status read_main_data(std::span<const uint8_t> main_data, Layer3Frame& frame);
/// Appends the scalefactors and Huffman codes of all granules, and sets each part2_3_length to what it took.
void write_main_data(Layer3Frame& frame, BitWriter& writer);

}  // namespace sone::mpa

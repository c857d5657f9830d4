#include "tests/mpa/random_frames.h"

#include <algorithm>

#include "codec/mpa/layer3_bands.h"

namespace sone::test {
namespace {

using namespace mpa;

class Dice {
 public:
  explicit Dice(uint32_t seed) : engine_(seed) {}
  int below(int count) { return static_cast<int>(engine_() % count); }
  int between(int low, int high) { return low + below(high - low + 1); }
  bool one_in(int count) { return below(count) == 0; }

 private:
  std::mt19937 engine_;
};

void fill_subband(Dice& dice, const SubbandLayout& layout, int sb, Layer12Frame& frame) {
  for (int ch = 0; ch < layout.channels; ++ch) {
    const bool is_shared = ch >= layout.coded_channels(sb);
    frame.allocation[ch][sb] = is_shared ? frame.allocation[0][sb] : dice.below(layout.choices(sb).count);
    if (frame.allocation[ch][sb] == 0) continue;
    if (layout.parts == 3) frame.scfsi[ch][sb] = static_cast<Scfsi>(dice.below(4));
    for (int part = 0; part < layout.parts; ++part) {
      frame.scalefactor[ch][part][sb] = is_transmitted(frame.scfsi[ch][sb], part) ? dice.between(12, kMaxScalefactor)
                                                                                  : frame.scalefactor[ch][part - 1][sb];
    }
    const int steps = layout.quantiser(sb, frame.allocation[ch][sb]).steps;
    for (int s = 0; s < layout.parts * kPartSlots; ++s)
      frame.sample[ch][s][sb] = is_shared ? frame.sample[0][s][sb] : dice.below(steps);
  }
}

Layer12Frame random_layer12_frame(Dice& dice, const Header& header) {
  Layer12Frame frame{.header = header};
  frame.header.mode_extension = dice.below(std::min(4, SubbandLayout(header).sblimit / 4));
  const SubbandLayout layout(frame.header);
  const int most_bits_per_subband =
      layout.channels * (kScfsiBits + layout.parts * (kScalefactorBits + 16 * kPartSlots));
  int bits_left = 8 * (header.frame_bytes() - header.audio_data_offset()) - 4 * layout.channels * layout.sblimit;
  const int first = dice.below(layout.sblimit);
  for (int i = 0; i < layout.sblimit && bits_left >= most_bits_per_subband; ++i) {
    const int sb = (first + 7 * i) % layout.sblimit;
    fill_subband(dice, layout, sb, frame);
    for (int ch = 0; ch < layout.channels; ++ch) {
      bits_left -= kScfsiBits + layout.parts * kScalefactorBits +
                   layout.sample_bits(layout.quantiser(sb, frame.allocation[ch][sb]));
    }
  }
  return frame;
}

/// Fills lines up to about `lines`, and returns how many bits their magnitudes need.
int fill_lines(Dice& dice, const BandLayout& layout, int lines, GranuleInfo& info, GranuleData& data) {
  info.big_values = dice.below(lines / 2 + 1);
  data.count1 = dice.below((lines - 2 * info.big_values) / 4 + 1);
  info.count1table_select = dice.below(2);
  if (info.block_type == BlockType::normal) {
    info.region0_count = dice.below(16);
    info.region1_count = dice.below(std::min(8, 21 - info.region0_count));
  }
  const std::array<int, 3> ends = region_ends(layout, info);
  int line = 0;
  int largest = 1;
  for (int region = 0; region < (info.block_type == BlockType::normal ? 3 : 2); ++region) {
    const int select = dice.below(32);
    const PairTable& table = kPairTables[select];
    info.table_select[region] = table.code.empty() ? 0 : select;
    for (; line < ends[region]; ++line) {
      int magnitude = dice.below(table.max_xy + 1);
      if (magnitude == 15) magnitude = std::min(kMaxQuantised, 15 + dice.below(1 << table.linbits));
      data.is[line] = static_cast<int16_t>(dice.one_in(2) ? magnitude : -magnitude);
      largest = std::max(largest, magnitude);
    }
  }
  for (int i = 0; i < 4 * data.count1; ++i) data.is[line + i] = static_cast<int16_t>(dice.between(-1, 1));
  return std::bit_width(static_cast<unsigned>(largest));
}

bool has_empty_fields(const ScalefactorPartitions& partitions) {
  for (int i = 0; i < 4; ++i) {
    if (partitions.sizes[i] > 0 && partitions.slen[i] == 0) return true;
  }
  return false;
}

void fill_scalefactors(Dice& dice, int gr, int ch, bool portable, Layer3Frame& frame) {
  const Header& header = frame.header;
  GranuleInfo& info = frame.side.granules[gr][ch];
  const bool are_positions = ch == 1 && header.intensity_stereo();
  ScalefactorPartitions partitions;
  do {
    info.scalefac_compress = dice.below(header.is_lsf() ? 512 : 16);
    partitions = scalefactor_partitions(header, info, ch);
  } while (portable && are_positions && header.is_lsf() && has_empty_fields(partitions));
  info.preflag = header.is_lsf() ? partitions.implies_preflag : dice.one_in(2);
  info.scalefac_scale = dice.below(2);
  for (int i = 0, band = 0; i < 4; ++i) {
    const bool is_shared = gr == 1 && !info.is_short() && !frame.side.granules[0][ch].is_short() && dice.one_in(2);
    frame.side.scfsi[ch][i] = is_shared;
    int values = 1 << partitions.slen[i];
    if (portable && are_positions) values = header.is_lsf() ? std::min(values - 1, 7) : std::min(values, 8);
    for (const int end = band + partitions.sizes[i]; band < end; ++band)
      frame.data[gr][ch].scalefac[band] = is_shared ? frame.data[0][ch].scalefac[band] : dice.below(values);
  }
}

Layer3Frame random_layer3_frame(Dice& dice, const Header& header, int lines, bool portable) {
  Layer3Frame frame{header, {}, {}};
  frame.header.mode_extension = dice.below(4);
  frame.side.private_bits = dice.below(2);
  for (int gr = 0; gr < header.granules(); ++gr) {
    const auto block_type = static_cast<BlockType>(dice.below(4));
    const bool is_mixed = block_type != BlockType::normal && !(portable && header.is_lsf()) && dice.one_in(3);
    for (int ch = 0; ch < header.channels(); ++ch) {
      GranuleInfo& info = frame.side.granules[gr][ch];
      info.block_type = block_type;
      info.mixed_block_flag = is_mixed;
      for (int& gain : info.subblock_gain) gain = block_type == BlockType::normal ? 0 : dice.below(8);
      fill_scalefactors(dice, gr, ch, portable, frame);
      const BandLayout& layout = band_layout(header, info);
      const int top_two_bands = layout.bands[layout.count - (info.is_short() ? 6 : 2)].start;
      const int limit = portable && ch == 1 && frame.header.intensity_stereo() ? std::min(lines, top_two_bands) : lines;
      const int magnitude_bits = fill_lines(dice, layout, limit, info, frame.data[gr][ch]);
      info.global_gain = dice.between(180, 195) - 16 * magnitude_bits / 3;
    }
  }
  return frame;
}

int own_bytes(const Header& header) { return header.frame_bytes() - header.main_data_offset(); }

}  // namespace

std::vector<Layer12Frame> random_layer12_frames(const Header& header, int count, uint32_t seed) {
  Dice dice(seed);
  std::vector<Layer12Frame> frames;
  while (std::ssize(frames) < count) frames.push_back(random_layer12_frame(dice, header));
  return frames;
}

std::vector<Layer3Frame> random_layer3_frames(const Header& header, int count, uint32_t seed, bool portable) {
  Dice dice(seed);
  std::vector<Layer3Frame> frames;
  int spare_bytes = 0;
  for (int lines = kGranuleLines; std::ssize(frames) < count;) {
    Layer3Frame frame = random_layer3_frame(dice, header, lines, portable);
    BitWriter writer;
    write_main_data(frame, writer);
    const int bytes_left = spare_bytes + own_bytes(header) - static_cast<int>(writer.bytes().size());
    const auto is_too_long = [](const GranuleInfo& info) { return info.part2_3_length > kMaxPart23Bits; };
    if (bytes_left < 0 || std::ranges::any_of(frame.side.granules[0], is_too_long) ||
        std::ranges::any_of(frame.side.granules[1], is_too_long)) {
      lines = lines * 9 / 10;
      continue;
    }
    frame.side.main_data_begin = spare_bytes;
    spare_bytes = std::min(bytes_left, header.max_main_data_begin());
    frames.push_back(frame);
    lines = kGranuleLines;
  }
  return frames;
}

std::vector<Bytes> write_frames(const std::vector<Layer12Frame>& frames) {
  std::vector<Bytes> written;
  for (const Layer12Frame& frame : frames) {
    BitWriter writer;
    write_frame(frame, frame.header.frame_bytes(), writer);
    written.emplace_back(writer.bytes().begin(), writer.bytes().end());
  }
  return written;
}

std::vector<Bytes> write_frames(std::vector<Layer3Frame> frames) {
  const size_t own = own_bytes(frames[0].header);
  Bytes main_data(frames.size() * own);
  for (size_t i = 0; i < frames.size(); ++i) {
    BitWriter writer;
    write_main_data(frames[i], writer);
    std::ranges::copy(writer.bytes(), &main_data[i * own - frames[i].side.main_data_begin]);
  }
  std::vector<Bytes> written;
  for (size_t i = 0; i < frames.size(); ++i) {
    BitWriter writer;
    write_side_info(frames[i].header, frames[i].side, writer);
    writer.write_bytes(std::span(main_data).subspan(i * own, own));
    written.emplace_back(writer.bytes().begin(), writer.bytes().end());
  }
  return written;
}

}  // namespace sone::test

#include "codec/mpa/layer3_bands.h"

#include <algorithm>

#include "codec/mpa/tables.h"

namespace sone::mpa {
namespace {

enum BandKind { kLongBands, kShortBands, kMixedBands };

constexpr int kLongBandCount = 22;
constexpr int kShortBandCount = 13;
constexpr int kFirstMixedShortBand = 3;

BandKind band_kind(const GranuleInfo& info) {
  return !info.is_short() ? kLongBands : info.mixed_block_flag ? kMixedBands : kShortBands;
}

BandLayout make_layout(int rate_index, BandKind kind) {
  const int16_t* long_edges = kLongBandEdges[rate_index];
  const int16_t* short_edges = kShortBandEdges[rate_index];
  const int first_short = kind == kLongBands ? kShortBandCount : kind == kMixedBands ? kFirstMixedShortBand : 0;
  BandLayout layout;
  int start = 0;
  const auto append = [&](int width, int sfb, int window) {
    layout.bands[layout.count++] = {static_cast<int16_t>(start), static_cast<int16_t>(width), static_cast<uint8_t>(sfb),
                                    static_cast<uint8_t>(window)};
    start += width;
  };
  for (int sfb = 0; sfb < kLongBandCount && start < 3 * short_edges[first_short]; ++sfb)
    append(long_edges[sfb + 1] - long_edges[sfb], sfb, Band::kLong);
  layout.long_count = layout.count;
  for (int sfb = first_short; sfb < kShortBandCount; ++sfb) {
    for (int window = 0; window < 3; ++window) append(short_edges[sfb + 1] - short_edges[sfb], sfb, window);
  }
  return layout;
}

/// Calls move(bitstream index, filterbank index, copy of the spectrum) for each line of the short bands.
template <class Move>
void reorder(const BandLayout& layout, const float* spectrum, Move move) {
  if (layout.short_bands().empty()) return;
  std::array<float, kGranuleLines> copy;
  std::copy_n(spectrum, kGranuleLines, copy.begin());
  for (const Band& band : layout.short_bands()) {
    const int first = band.start - band.window * band.width + band.window;
    for (int k = 0; k < band.width; ++k) move(band.start + k, first + 3 * k, copy);
  }
}

ScalefactorPartitions lsf_partitions(int scalefac_compress, BandKind kind, bool is_intensity_channel) {
  const auto in_range = [kind](int range, std::array<int, 4> slen) {
    const uint8_t* sizes = kLsfPartitionSizes[range][kind];
    return ScalefactorPartitions{{sizes[0], sizes[1], sizes[2], sizes[3]}, slen, range == 2};
  };
  if (!is_intensity_channel) {
    int s = scalefac_compress;
    if (s < 400) return in_range(0, {s / 80, s / 16 % 5, s / 4 % 4, s % 4});
    s -= 400;
    if (s < 100) return in_range(1, {s / 20, s / 4 % 5, s % 4, 0});
    s -= 100;
    return in_range(2, {s / 3, s % 3, 0, 0});
  }
  int s = scalefac_compress / 2;  // the low bit is intensity_scale
  if (s < 180) return in_range(3, {s / 36, s / 6 % 6, s % 6, 0});
  s -= 180;
  if (s < 64) return in_range(4, {s / 16, s / 4 % 4, s % 4, 0});
  s -= 64;
  return in_range(5, {s / 3, s % 3, 0, 0});
}

}  // namespace

const BandLayout& band_layout(const Header& header, const GranuleInfo& info) {
  static const auto layouts = [] {
    std::array<std::array<BandLayout, 3>, std::size(kSampleRatesHz)> made;
    for (size_t rate = 0; rate < made.size(); ++rate) {
      for (const BandKind kind : {kLongBands, kShortBands, kMixedBands})
        made[rate][kind] = make_layout(static_cast<int>(rate), kind);
    }
    return made;
  }();
  return layouts[header.rate_index()][band_kind(info)];
}

BlockShape block_shape(const Header& header, const GranuleInfo& info) {
  const int long_lines = 3 * kShortBandEdges[header.rate_index()][kFirstMixedShortBand];
  return {info.block_type, info.mixed_block_flag ? long_lines / kGranuleSlots : 0};
}

void to_filterbank_order(const BandLayout& layout, float* spectrum) {
  reorder(layout, spectrum, [spectrum](int coded, int line, const auto& copy) { spectrum[line] = copy[coded]; });
}

void to_bitstream_order(const BandLayout& layout, float* spectrum) {
  reorder(layout, spectrum, [spectrum](int coded, int line, const auto& copy) { spectrum[coded] = copy[line]; });
}

std::array<int, 3> region_ends(const BandLayout& layout, const GranuleInfo& info) {
  const int end = 2 * info.big_values;
  const auto end_of = [&](int band) { return std::min(end, layout.bands[std::min(band, layout.count - 1)].end()); };
  if (info.block_type != BlockType::normal) return {end_of(band_kind(info) == kShortBands ? 8 : 7), end, end};
  return {end_of(info.region0_count), end_of(info.region0_count + info.region1_count + 1), end};
}

ScalefactorPartitions scalefactor_partitions(const Header& header, const GranuleInfo& info, int ch) {
  const BandKind kind = band_kind(info);
  if (header.is_lsf()) return lsf_partitions(info.scalefac_compress, kind, ch == 1 && header.intensity_stereo());
  constexpr std::array<int, 4> kSizes[] = {{6, 5, 5, 5}, {9, 9, 9, 9}, {8, 9, 9, 9}};
  const auto [slen1, slen2] = kSlen[info.scalefac_compress];
  return {kSizes[kind], {slen1, slen1, slen2, slen2}, false};
}

int band_exponent(const GranuleInfo& info, const Band& band, int scalefac) {
  constexpr int kUnityGain = 210;
  const bool is_long = band.window == Band::kLong;
  const int gain = info.global_gain - kUnityGain - (is_long ? 0 : 8 * info.subblock_gain[band.window]);
  return gain - (2 << info.scalefac_scale) * (scalefac + (is_long && info.preflag ? kPretab[band.sfb] : 0));
}

}  // namespace sone::mpa

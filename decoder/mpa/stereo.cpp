#include "decoder/mpa/stereo.h"

#include <algorithm>

#include <numbers>
#include <optional>

#include "codec/mpa/layer3_bands.h"
#include "codec/mpa/layer3_intensity.h"

namespace sone::mpa {
namespace {

/// For each band, nothing if it is not in intensity stereo.
using BandGains = std::array<std::optional<IntensityGains>, kMaxBands>;

void ms_matrix(float* left, float* right, int count) {
  constexpr float kNorm = std::numbers::sqrt2_v<float> / 2;
#pragma omp simd
  for (int i = 0; i < count; ++i) {
    const float middle = left[i];
    const float side = right[i];
    left[i] = (middle + side) * kNorm;
    right[i] = (middle - side) * kNorm;
  }
}

std::optional<IntensityGains> mpeg1_gains(int is_pos) {
  if (is_pos >= kIllegalIsPos) return std::nullopt;
  return mpeg1_intensity_gains(is_pos);
}

std::optional<IntensityGains> lsf_gains(int is_pos, int slen, int intensity_scale) {
  if (is_pos == (1 << slen) - 1) return std::nullopt;
  return lsf_intensity_gains(is_pos, intensity_scale);
}

/// What the right channel's scalefactors would mean as positions. The top band has none, and follows the one below.
BandGains position_gains(const Layer3Frame& frame, int gr, const BandLayout& layout) {
  const GranuleInfo& info = frame.side.granules[gr][1];
  const ScalefactorPartitions partitions = scalefactor_partitions(frame.header, info, 1);
  BandGains gains;
  int b = 0;
  for (int i = 0; i < 4; ++i) {
    for (const int end = b + partitions.sizes[i]; b < end; ++b) {
      const int is_pos = frame.data[gr][1].scalefac[b];
      gains[b] = frame.header.is_lsf() ? lsf_gains(is_pos, partitions.slen[i], info.scalefac_compress % 2)
                                       : mpeg1_gains(is_pos);
    }
  }
  for (const int windows = layout.count - b; b < layout.count; ++b) gains[b] = gains[b - windows];
  return gains;
}

/// Intensity stereo starts above the right channel's last line that is not 0, in each window on its own.
BandGains intensity_gains(const Layer3Frame& frame, int gr, const BandLayout& layout) {
  BandGains gains = position_gains(frame, gr, layout);
  const int windows = layout.count - layout.scalefactor_count();
  bool has_lines[Band::kLong + 1] = {};
  for (int b = layout.count - 1; b >= 0; --b) {
    const Band& band = layout.bands[b];
    const auto values = std::span(frame.data[gr][1].is).subspan(band.start, band.width);
    if (!has_lines[band.window] && std::any_of(values.begin(), values.end(), [](int is) { return is != 0; })) {
      has_lines[band.window] = has_lines[Band::kLong] = true;
      const bool is_below_top = b + windows >= layout.scalefactor_count() && b < layout.scalefactor_count();
      if (is_below_top && frame.header.is_lsf()) gains[b + windows] = IntensityGains{1, 1};  // position 0
    }
    if (has_lines[band.window]) gains[b].reset();
  }
  return gains;
}

}  // namespace

void process_stereo(const Layer3Frame& frame, int gr, int used_lines, float* left, float* right) {
  const Header& header = frame.header;
  if (!header.intensity_stereo()) {
    if (header.ms_stereo()) ms_matrix(left, right, used_lines);
    return;
  }
  const BandLayout& layout = band_layout(header, frame.side.granules[gr][1]);
  const BandGains gains = intensity_gains(frame, gr, layout);
  for (int b = 0; b < layout.count; ++b) {
    const Band& band = layout.bands[b];
    if (gains[b]) {
      for (int i = band.start; i < band.end(); ++i) {
        right[i] = left[i] * gains[b]->right;
        left[i] *= gains[b]->left;
      }
    } else if (header.ms_stereo()) {
      ms_matrix(left + band.start, right + band.start, band.width);
    }
  }
}

}  // namespace sone::mpa

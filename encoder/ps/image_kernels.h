// The vector work of image.h. That header declares image_error(), which is a kernel too.
#pragma once

#include <array>
#include <span>

#include "codec/ps/tables.h"
#include "encoder/ps/image.h"

namespace sone::ps {

inline constexpr int kIccSteps = kIccGrid.size();
using IccValues = std::array<float, kIccSteps>;
/// The mixing matrices of one IID index, by Coefficient and ICC index.
using IccMatrices = std::array<IccValues, kCoefficientCount>;

struct IidTrial {
  int iid;
  const IccMatrices* matrices;
  float bits;
};

inline constexpr int kMostIidTrials = 4;

/// The place, as trial * kIccSteps + ICC index, of the cues that cost least in one band: their bits, plus the band's
/// share of image_error(). `icc_bits` are by ICC index.
int cheapest_cues(const Image& image, int band, float weight, const Tuning& tuning, std::span<const IidTrial> trials,
                  const float* icc_bits);

}  // namespace sone::ps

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
  IccValues costs;
};

/// Sets each trial's costs to its bits plus one band's share of image_error(), with an ICC index in each lane.
void price_cues(const Image& image, int band, float weight, const Tuning& tuning, std::span<IidTrial> trials);

}  // namespace sone::ps

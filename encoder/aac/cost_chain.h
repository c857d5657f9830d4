#pragma once

#include "encoder/aac/core_method.h"

namespace sone::aac {

/// sone's own model and search. All elements share one lambda, and so the bits.
extern const CoreMethod kCostMethod;

}  // namespace sone::aac

// The standard's own encoder for Layers I and II, as a baseline (ISO/IEC 11172-3, C.1.5.1, C.1.5.2 and G.1).
#pragma once

#include <array>
#include <memory>

#include "encoder/mpa/layer12/allocator.h"

namespace sone::mpa::layer12 {

/// With psychoacoustic model 1 or 2, as settings.config says.
std::unique_ptr<Allocator> make_iso_allocator(const StreamPlan& plan);

/// The scalefactor indices that Layer II sends in place of a subband's three (ISO/IEC 11172-3, C.1.5.2.5 and Table
/// C.4).
std::array<uint8_t, 3> transmission_pattern(std::array<uint8_t, 3> scf);

}  // namespace sone::mpa::layer12

// Undoes the emphasis that a header announces (ISO/IEC 11172-3, 2.4.2.3).
#pragma once

#include <span>

#include "codec/mpa/header.h"

namespace sone::mpa {

/// One channel's filter. Both kinds are shelves that leave the lowest frequencies as they are.
class Deemphasis {
 public:
  void apply(Emphasis emphasis, int sample_rate_hz, std::span<float> pcm);

 private:
  float last_input_ = 0;
  float last_output_ = 0;
};

}  // namespace sone::mpa

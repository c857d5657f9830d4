// Measurements of live encoding. Each prints a line.
#pragma once

#include <span>

#include "bench/peers/contestant.h"

namespace sone::bench {

/// Times each frame of each contestant that can run live. The first is sone.
void race_live(const Music& music, Job job, std::span<const Contestant> field);

/// Runs sone on the music, repeated for ten hours. Throws if a packet breaks the buffer model or fails to decode.
void endure(const Music& music, Job job);

}  // namespace sone::bench

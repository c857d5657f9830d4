// Measures of quality. A higher score is better.
#pragma once

#include <span>
#include <string>

#include "bench/tune/corpus.h"
#include "psycho/peaq/network.h"

namespace sone::bench {

/// "peaq" and "image" are sone's own. "zimtohrli" and "peaq-advanced" run the programs `zimtohrli` and `peaq`
/// (GstPEAQ).
double judge(const std::string& name, const Clip& clip, std::span<const float> decoded);

peaq::Grade peaq_grade(const Clip& clip, std::span<const float> decoded);

/// A 16-bit WAV at the judges' sample rate.
void save_wav(const std::string& path, std::span<const float> pcm, int channels);

}  // namespace sone::bench

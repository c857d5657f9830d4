// The fuzz targets. Each takes any bytes, and aborts if the library breaks a promise; sanitizers catch the rest.
// libFuzzer drives them at length (see docs/limits.md), and fuzz_test.cpp briefly.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

namespace sone::fuzz {

using Bytes = std::span<const uint8_t>;
using Input = std::vector<uint8_t>;

struct Target {
  std::string_view name;
  void (*run)(Bytes input);
  /// An input that reaches deep into the target, made from a valid stream; empty if that is of no use to it.
  Input (*seed)(Bytes stream);
};

std::span<const Target> targets();

/// Aborts, saying what was promised, unless it holds.
void require(bool promise, const char* what);

/// Short streams from the encoders, in every codec and container.
std::vector<Input> sample_streams();

}  // namespace sone::fuzz

// A short, seeded run of every fuzz target, which needs no fuzzer.

#include <algorithm>
#include <random>

#include "tests/fuzz/targets.h"
#include "tests/support/catch.h"

namespace sone::fuzz {
namespace {

constexpr int kMutantsPerSeed = 40;

/// Half of the changes go to the front, where settings and headers are.
Input mutant_of(Input input, std::mt19937& random) {
  for (uint32_t changes = 1 + random() % 4; changes > 0 && !input.empty(); --changes) {
    const size_t at = random() % (random() % 2 == 0 ? std::min<size_t>(input.size(), 32) : input.size());
    const auto stretch = static_cast<ptrdiff_t>(std::min<size_t>(input.size() - at, random() % 64));
    const auto first = input.begin() + static_cast<ptrdiff_t>(at);
    switch (random() % 8) {
      case 0:
        input.erase(first, first + stretch);
        break;
      case 1:
        std::fill_n(first, stretch, random() % 2 == 0 ? 0 : 0xFF);
        break;
      default:
        *first ^= 1 << random() % 8;
    }
  }
  return input;
}

TEST_CASE("no target fails on damaged copies of its seeds") {
  const std::vector<Input> streams = sample_streams();
  for (const Target& target : targets()) {
    INFO(target.name);
    std::mt19937 random(1);
    int seeds = 0;
    for (const Input& stream : streams) {
      const Input seed = target.seed(stream);
      if (seed.empty()) continue;
      ++seeds;
      target.run(seed);
      for (int i = 0; i < kMutantsPerSeed; ++i) target.run(mutant_of(seed, random));
    }
    CHECK(seeds >= 2);
  }
}

}  // namespace
}  // namespace sone::fuzz

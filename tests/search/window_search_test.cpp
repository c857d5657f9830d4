#include "encoder/search/window_search.h"

#include <limits>
#include <random>

#include "tests/support/catch.h"

namespace sone::test {
namespace {

using search::kLongSlope;
using search::kShortSlope;
using search::Slope;
using search::WindowSlopes;

/// Random costs for the blocks from -1 on, of which it refuses to show any beyond `last_in_view`.
struct RandomCosts final : search::WindowCosts {
  RandomCosts(const std::string& attack_pattern, uint32_t seed) : attacks(attack_pattern), costs(attacks.size()) {
    std::mt19937 random(seed);
    for (auto& block : costs) {
      for (float& cost : block) cost = static_cast<float>(random() % 1000);
    }
  }

  bool decides_by_cost() const override { return by_cost; }
  bool has_attack(int64_t block) const override {
    REQUIRE(block <= last_in_view);
    return attacks.at(block + 1) == '!';
  }
  float cost(int64_t block, WindowSlopes window) override {
    REQUIRE((by_cost && block <= last_in_view));
    return costs.at(block + 1)[window.index()];
  }

  std::string attacks;
  std::vector<std::array<float, WindowSlopes::kCount>> costs;
  bool by_cost = true;
  int64_t last_in_view = 0;
};

std::vector<WindowSlopes> search_segment(RandomCosts& costs, int64_t first, int64_t end, bool live = false) {
  std::vector<WindowSlopes> windows;
  std::optional<Slope> rise;
  for (int64_t block = first; block < end; ++block) {
    costs.last_in_view = live ? block + 1 : end;
    windows.push_back(search::choose_window(costs, block, rise, {costs.last_in_view, !live}));
    rise = windows.back().fall;
  }
  return windows;
}

TEST_CASE("the window search finds the cheapest of all legal series") {
  constexpr int kBlocks = 10;
  RandomCosts costs("..!!...!....", GENERATE(range(0U, 40U)));
  const std::vector<WindowSlopes> found = search_segment(costs, 0, kBlocks);
  float found_cost = 0;
  for (int block = 0; block < kBlocks; ++block) found_cost += costs.cost(block, found[block]);

  float least = std::numeric_limits<float>::infinity();
  for (unsigned slopes = 0; slopes < 2U << kBlocks; ++slopes) {
    const auto slope_before = [&](int block) { return static_cast<Slope>(slopes >> block & 1); };
    bool is_legal = true;
    for (int block = 0; block <= kBlocks; ++block)
      is_legal &= slope_before(block) == kLongSlope || costs.attacks[block] == '!' || costs.attacks[block + 1] == '!';
    if (!is_legal) continue;
    float total = 0;
    for (int block = 0; block < kBlocks; ++block)
      total += costs.cost(block, {slope_before(block), slope_before(block + 1)});
    least = std::min(least, total);
  }
  CHECK(found_cost == least);
}

TEST_CASE("two segments agree on the slope at their seam, wherever it lies") {
  RandomCosts costs("!.!!!!!!!..!.!", GENERATE(range(0U, 10U)));
  for (int seam = 1; seam < 12; ++seam)
    CHECK(search_segment(costs, 0, seam).back().fall == search_segment(costs, seam, 12).front().rise);
}

TEST_CASE("without costs, each attack gets short windows between a start and a stop window") {
  RandomCosts costs("...!...!.!..", 0);
  costs.by_cost = false;
  std::string sequence;
  for (const WindowSlopes window : search_segment(costs, 0, 10, GENERATE(false, true)))
    sequence += "-<>S"[window.index()];
  CHECK(sequence == "-<S>-<SSS>");
}

TEST_CASE("a live search sees one block ahead, and takes short slopes only beside an attack") {
  RandomCosts costs("..!!!...!...", GENERATE(range(0U, 10U)));
  const std::vector<WindowSlopes> windows = search_segment(costs, 0, 10, true);
  for (int block = 0; block < 10; ++block) {
    if (windows[block].fall == kShortSlope) CHECK((costs.has_attack(block) || costs.has_attack(block + 1)));
    if (block > 0) CHECK(windows[block].rise == windows[block - 1].fall);
  }
}

}  // namespace
}  // namespace sone::test

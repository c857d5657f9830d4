// The kernels of the AAC searches against scalar references, on every target.
#include <cmath>
#include <memory>
#include <random>

#include "encoder/aac/section_kernels.h"
#include "encoder/aac/trellis_kernels.h"
#include "tests/aac_encoder/code_bits.h"
#include "tests/support/targets.h"
#include "tests/support/true_cost.h"

namespace sone::test {
namespace {

using namespace aac;
using search::kTrials;

constexpr double kImpossible = search::LengthRow::kImpossible;

void check_bits(double found, double wanted) {
  CHECK(std::min(found, kImpossible) == Approx(std::min(wanted, kImpossible)));
}

TEST_CASE("each trial's bits are counted in every codebook that can code it") {
  const int lines = GENERATE(4, 28);
  const int finest_largest = GENERATE(3, 9, 20, 8191);
  std::mt19937 random(1);
  const auto magnitudes = std::make_unique<search::TrialMagnitudes>();
  std::array<std::vector<int32_t>, kTrials> by_trial;
  search::BandTrials trials{};
  for (int i = 0; i < lines; ++i) {
    const int finest = static_cast<int>(random() % (finest_largest + 1));
    for (int trial = 0; trial < kTrials; ++trial) {
      by_trial[trial].push_back((*magnitudes)[i][trial] = finest / (trial + 1));
      trials.largest[trial] = static_cast<float>(std::ranges::max(by_trial[trial]));
    }
  }
  for_each_target([&] {
    CodebookCosts bits;
    const CodebookSet counted = count_trial_bits(*magnitudes, lines, trials, bits);
    for (int codebook = 1; codebook <= kEscapeCodebook; ++codebook) {
      for (int trial = 0; trial < kTrials; ++trial) {
        CAPTURE(codebook, trial);
        check_bits((counted >> codebook & 1) != 0 ? bits[codebook][trial] : kImpossible,
                   mean_spectrum_bits(codebook, by_trial[trial]));
      }
    }
  });
}

TEST_CASE("each band's bits are counted in every codebook that a section can have") {
  constexpr uint16_t kOffsets[] = {0, 4, 8, 20, 28, 64, 68, 100, 108, 116};
  constexpr int kLargest[] = {0, 1, 2, 4, 7, 12, 16, 500, 0};
  BandLayout layout;
  layout.info.max_sfb = std::size(kLargest);
  layout.arrange({kOffsets});
  std::mt19937 random(2);
  ChannelCoding coding{};
  for (int band = 0; band < layout.count(); ++band) {
    for (int32_t& magnitude : band_of(coding.magnitudes, layout.edges, band))
      magnitude = static_cast<int32_t>(random() % (kLargest[band] + 1));
  }
  for_each_target([&] {
    std::vector<SectionCosts> bits(layout.count());
    count_band_bits(layout, coding, bits.data());
    for (int band = 0; band < layout.count(); ++band) {
      const auto own = band_of(coding.magnitudes, layout.edges, band);
      for (size_t state = 0; state < kSectionCodebooks.size(); ++state)
        check_bits(bits[band][state], mean_spectrum_bits(kSectionCodebooks[state], own) - escape_bits(own));
    }
  });
}

/// The least cost of a path into a state, its own cost aside, with no codebook pruned.
double least_arrival(const TrellisColumn& before, const TrellisColumn& column, int codebook, int trial,
                     double section_bits) {
  double least = INFINITY;
  for_each_codebook(before.possible, [&](int from_codebook) {
    const double section = from_codebook == codebook && !column.starts_group ? 0 : section_bits;
    for (int from = 0; from < kTrials; ++from) {
      const int delta = column.first_scalefactor + trial - (before.first_scalefactor + from);
      least = std::min(least, before.costs[from_codebook][from] + scalefactor_bits(delta) + section);
    }
  });
  return least;
}

TEST_CASE("the forward pass gives each state the cost of its best path") {
  constexpr float kSectionBits = 9;
  std::mt19937 random(3);
  std::vector<TrellisColumn> own(30);
  for (size_t band = 0; band < own.size(); ++band) {
    own[band].possible = (random() & 0xAFFF) | 1;
    own[band].first_scalefactor = 100 + static_cast<int>(random() % (band % 7 == 0 ? 53 : 6));
    own[band].starts_group = band % 11 == 0;
    for (search::TrialValues& costs : own[band].costs) {
      for (float& cost : costs) cost = static_cast<float>(random() % 40);
    }
  }
  for_each_target([&] {
    std::vector<TrellisColumn> paths = own;
    accumulate_paths(paths, kSectionBits);
    for (size_t band = 0; band < own.size(); ++band) {
      for (int trial = 0; trial < kTrials; ++trial) {
        double least = INFINITY;
        for_each_codebook(own[band].possible, [&](int codebook) {
          const double arrival = band == 0 ? kSectionBits
                                           : least_arrival(paths[band - 1], own[band], codebook, trial, kSectionBits) -
                                                 std::ranges::min(paths[band - 1].least);
          REQUIRE(paths[band].costs[codebook][trial] == arrival + own[band].costs[codebook][trial]);
          least = std::min<double>(least, paths[band].costs[codebook][trial]);
        });
        REQUIRE(paths[band].least[trial] == least);
      }
    }
  });
}

}  // namespace
}  // namespace sone::test

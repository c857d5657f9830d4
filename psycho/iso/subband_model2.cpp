#include "psycho/iso/subband_model2.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace sone::psycho::iso {
namespace {

constexpr int kFftSize = 1024;
constexpr float kSubbandNmtDb = 5.5F;
/// ISO/IEC 11172-3, Table D.5: a subband has 17 lines, of which it shares one with each neighbour. It is narrow from
/// subband 12 up.
constexpr int kSubbandLines = 17;
constexpr int kFirstNarrowSubband = 12;

}  // namespace

SubbandModel2::SubbandModel2(int sample_rate_hz)
    : history_(kFftSize),
      thresholds_(partitions_for(kLayer12Partitions, sample_rate_hz, kFftSize), Spreading::layers_1_2, kSubbandNmtDb),
      thr_(history_.energy().size()) {
  for (int line = 1; line <= std::ssize(thr_);
       ++line) {  // ISO/IEC 11172-3, Table D.4 gives line 1, at 0 Hz, the next one's frequency
    const double db = absolute_threshold_db(static_cast<double>(line) * sample_rate_hz / kFftSize);
    absthr_.push_back(static_cast<float>(history_.fft().sine_energy(0.5) * std::pow(10.0, db / 10)));
  }
}

SubbandValues SubbandModel2::signal_to_mask_db(const float* centre) {
  history_.advance(centre);
  thresholds_.compute(history_.energy(), history_.unpredictability());
  thresholds_.spread_over_lines(thresholds_.threshold(), thr_);
  for (size_t w = 0; w < thr_.size(); ++w) thr_[w] = std::max(thr_[w], absthr_[w]);

  SubbandValues ratios;
  for (size_t sb = 0; sb < ratios.size(); ++sb) {
    const auto energy = history_.energy().subspan(sb * (kSubbandLines - 1), kSubbandLines);
    const auto thr = std::span(thr_).subspan(sb * (kSubbandLines - 1), kSubbandLines);
    const float epart = std::accumulate(energy.begin(), energy.end(), 1e-20F);
    const float npart = sb >= kFirstNarrowSubband ? std::accumulate(thr.begin(), thr.end(), 0.0F)
                                                  : std::ranges::min(thr) * kSubbandLines;
    ratios[sb] = 10 * std::log10(epart / npart);
  }
  return ratios;
}

}  // namespace sone::psycho::iso

#include "psycho/iso/block_model2.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace sone::psycho::iso {
namespace {

using Standard = BlockModel2::Standard;

constexpr int kShortFftSize = 256;
constexpr float kBlockNmtDb = 6;
constexpr float kAacTmnDb = 18;

/// The long FFT's unpredictability counts only for its lowest lines. Above them the short FFTs' does, and in Layer III
/// a constant from kLayer3MeasuredLines up.
constexpr int kLongLines = 6;
constexpr int kLayer3MeasuredLines = 206;
constexpr float kLayer3HighUnpredictability = 0.4F;

int long_fft_size(Standard standard) { return standard == Standard::layer3 ? 1024 : 2048; }

/// Made by the rule that AAC's Tables C.1 to C.24 follow, with the threshold in quiet of Layers I and II.
PartitionThresholds aac_thresholds(int sample_rate_hz, int fft_size) {
  std::vector<Partition> partitions = partitions_by_rule(sample_rate_hz, fft_size);
  const double half_lsb_energy = HannFft(fft_size).sine_energy(0.5);
  int first = 0;
  for (Partition& partition : partitions) {
    const double hz = (first + partition.lines / 2.0) * sample_rate_hz / fft_size;
    partition.tmn_db = kAacTmnDb;
    partition.qthr = static_cast<float>(half_lsb_energy * std::pow(10.0, absolute_threshold_db(hz) / 10));
    first += partition.lines;
  }
  return {std::move(partitions), Spreading::steep, kBlockNmtDb};
}

PartitionThresholds long_thresholds(Standard standard, int sample_rate_hz) {
  if (standard == Standard::aac) return aac_thresholds(sample_rate_hz, long_fft_size(standard));
  return {partitions_for(kLayer3LongPartitions, sample_rate_hz, long_fft_size(standard)), Spreading::steep,
          kBlockNmtDb};
}

PartitionThresholds short_thresholds(Standard standard, int sample_rate_hz) {
  if (standard == Standard::aac) return aac_thresholds(sample_rate_hz, kShortFftSize);
  return {partitions_for(kLayer3ShortPartitions, sample_rate_hz, kShortFftSize), Spreading::steep, 0};
}

/// Of the lines from `low` to `high`, where line w covers w - 1/2 to w + 1/2. This is what ISO/IEC 11172-3, Table C.8's
/// weights say.
float sum_between(std::span<const float> values, float low, float high) {
  float total = 0;
  for (int w = static_cast<int>(low); w < std::ssize(values) && static_cast<float>(w) - 0.5F < high; ++w) {
    const auto centre = static_cast<float>(w);
    total += values[w] * std::max(std::min(high, centre + 0.5F) - std::max(low, centre - 0.5F), 0.0F);
  }
  return total;
}

}  // namespace

BlockModel2::Run::Run(int fft_size, PartitionThresholds partition_thresholds, std::vector<int> band_edges,
                      std::array<float, 2> rises)
    : history(fft_size),
      thresholds(std::move(partition_thresholds)),
      edges(std::move(band_edges)),
      rpelev(rises),
      thr(thresholds.partitions().size()),
      line_thr(history.energy().size()),
      line_energy(line_thr.size()) {
  for (std::vector<float>& nb : earlier_nb) nb.resize(thr.size());
}

BlockModel2::BlockModel2(Standard standard, int sample_rate_hz, std::vector<int> long_edges,
                         std::vector<int> short_edges)
    : standard_(standard),
      long_(long_fft_size(standard), long_thresholds(standard, sample_rate_hz), std::move(long_edges),
            {2, standard == Standard::layer3 ? 16.0F : 0}),
      short_(kShortFftSize, short_thresholds(standard, sample_rate_hz), std::move(short_edges),
             {standard == Standard::aac ? 1.0F : 0, 0}),
      long_unpredictability_(long_.line_thr.size()) {}

void BlockModel2::analyse(const float* first_centre, std::span<BlockRatios> blocks) {
  BlockRatios unused;
  for (int block = -kWarmUpBlocks; block < std::ssize(blocks); ++block)
    analyse_next(first_centre + block * long_.edges.back(), block < 0 ? unused : blocks[block]);
}

void BlockModel2::analyse_next(const float* centre, BlockRatios& ratios) {
  const bool is_aac = standard_ == Standard::aac;
  const int hop = short_.edges.back();
  const int windows = long_.edges.back() / hop;
  const int long_per_short = long_.history.fft().size() / kShortFftSize;
  const int measured_lines = is_aac ? static_cast<int>(long_unpredictability_.size()) : kLayer3MeasuredLines;
  std::ranges::fill(long_unpredictability_, kLayer3HighUnpredictability);
  std::fill_n(long_unpredictability_.begin(), measured_lines, 1.0F);

  ratios.short_pe = 0;
  for (int window = 0; window < windows; ++window) {
    short_.history.advance(centre + (2 * window + 1 - windows) * hop / 2);
    const std::span<const float> cw = short_.history.unpredictability();
    ratios.short_pe += finish(short_, cw, ratios.short_ratio[window].data());
    if (!is_aac && window != 1) continue;  // Layer III takes the middle window's, AAC the least of all
    for (int w = kLongLines; w < measured_lines; ++w)
      long_unpredictability_[w] = std::min(long_unpredictability_[w], cw[(w + long_per_short / 2) / long_per_short]);
  }

  long_.history.advance(centre);
  std::copy_n(long_.history.unpredictability().begin(), kLongLines, long_unpredictability_.begin());
  ratios.long_pe = finish(long_, long_unpredictability_, ratios.long_ratio.data());
}

float BlockModel2::finish(Run& run, std::span<const float> unpredictability, float* ratios) const {
  run.thresholds.compute(run.history.energy(), unpredictability);
  float pe = 0;
  for (size_t b = 0; b < run.thr.size(); ++b) {
    const Partition& partition = run.thresholds.partitions()[b];
    const float nb = run.thresholds.threshold()[b];
    float limited = nb;
    for (int age = 0; age < 2; ++age) {
      if (run.rpelev[age] > 0) limited = std::min(limited, run.rpelev[age] * run.earlier_nb[age][b]);
    }
    run.earlier_nb[1][b] = std::exchange(run.earlier_nb[0][b], nb);
    run.thr[b] = std::max(limited, partition.qthr);
    const float headroom = std::max((run.thresholds.energy()[b] + 1) / run.thr[b], 1.0F);
    pe +=
        static_cast<float>(partition.lines) * (standard_ == Standard::aac ? std::log10(headroom) : std::log(headroom));
  }
  band_ratios(run, ratios);
  return pe;
}

void BlockModel2::band_ratios(Run& run, float* ratios) const {
  constexpr float kLeastEnergy = 1e-10F;
  run.thresholds.spread_over_lines(run.thr, run.line_thr);
  if (standard_ == Standard::layer3) run.thresholds.spread_over_lines(run.thresholds.energy(), run.line_energy);
  const float lines_per_mdct_line = static_cast<float>(run.line_thr.size() - 1) / static_cast<float>(run.edges.back());
  for (size_t band = 0; band + 1 < run.edges.size(); ++band) {
    const float low = static_cast<float>(run.edges[band]) * lines_per_mdct_line;
    const float high = static_cast<float>(run.edges[band + 1]) * lines_per_mdct_line;
    if (standard_ == Standard::layer3) {
      const float from = band == 0 ? -0.5F : low;
      ratios[band] = sum_between(run.line_thr, from, high) / (sum_between(run.line_energy, from, high) + kLeastEnergy);
    } else {
      const auto first = static_cast<size_t>(low);
      const auto count = static_cast<size_t>(high) - first;
      const auto energy = run.history.energy().subspan(first, count);
      const float npart = std::ranges::min(std::span(run.line_thr).subspan(first, count)) * static_cast<float>(count);
      ratios[band] = npart / std::accumulate(energy.begin(), energy.end(), kLeastEnergy);
    }
  }
}

}  // namespace sone::psycho::iso

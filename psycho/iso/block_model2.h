// Psychoacoustic model 2 for codecs that switch between long and short blocks: Layer III (ISO/IEC 11172-3, C.1.5.3.2)
// and AAC (ISO/IEC 13818-7, C.1). It runs twice in parallel, with a long FFT and a short one.
#pragma once

#include <array>

#include "psycho/iso/model2.h"

namespace sone::psycho::iso {

/// One granule of Layer III or frame of AAC, in one channel. A band's ratio is its threshold over its energy, so the
/// allowed distortion xmin is that times the energy of its MDCT lines.
struct BlockRatios {
  static constexpr int kMaxLongBands = 51;
  static constexpr int kMaxShortBands = 15;
  static constexpr int kMaxWindows = 8;

  std::array<float, kMaxLongBands> long_ratio;
  std::array<std::array<float, kMaxShortBands>, kMaxWindows> short_ratio;  ///< [window][band]
  float long_pe;   ///< Perceptual entropy, by the standard's own formula.
  float short_pe;  ///< Of all windows together.
};

class BlockModel2 {
 public:
  enum class Standard { layer3, aac };

  /// Layer III switches to short blocks when long_pe is above this.
  static constexpr float kLayer3SwitchPe = 1800;

  /// The edges are those of the scalefactor bands, in MDCT lines, from 0 to the length of the block.
  BlockModel2(Standard standard, int sample_rate_hz, std::vector<int> long_edges, std::vector<int> short_edges);

  /// How many samples analyse() reads before the first block's centre, and after the last one's.
  static constexpr int reach_back(int block_length) { return (kWarmUpBlocks + 1) * block_length; }
  static constexpr int reach_ahead(int block_length) { return block_length; }

  /// For consecutive blocks, with full scale at kFullScale. Each result depends on the samples within its reach alone.
  void analyse(const float* first_centre, std::span<BlockRatios> blocks);
  /// Goes on with the block after the last one.
  void analyse_next(const float* centre, BlockRatios& ratios);

 private:
  static constexpr int kWarmUpBlocks = 4;  // two for prediction, then two for pre-echo control

  /// The long run of the model, or the short one.
  struct Run {
    Run(int fft_size, PartitionThresholds partition_thresholds, std::vector<int> band_edges,
        std::array<float, 2> rises);

    SpectrumHistory history;
    PartitionThresholds thresholds;
    std::vector<int> edges;
    std::array<float, 2> rpelev;       // how far a threshold may rise over that of one and of two blocks ago; 0 for any
    std::vector<float> earlier_nb[2];  // those blocks' thresholds
    std::vector<float> thr;            // by partition
    std::vector<float> line_thr;       // by line, like the next
    std::vector<float> line_energy;
  };

  /// Returns the perceptual entropy.
  float finish(Run& run, std::span<const float> unpredictability, float* ratios) const;
  void band_ratios(Run& run, float* ratios) const;

  Standard standard_;
  Run long_;
  Run short_;
  std::vector<float> long_unpredictability_;
};

}  // namespace sone::psycho::iso

// sone's masking model: what a given amount of coding noise costs, at each frequency and moment of a frame.
//
// It sets no threshold. Noise of power v in a band costs  weight * v^noise_exponent,  and the encoder's lambda decides
// how much of that a bit is worth. The weight is the band's width in Bark over its excitation, and has two factors:
//
// - The spectral one comes from a long FFT. Its power is weighted by the outer ear, the ear's own noise is added, and
//   each partition spreads to its neighbours, further upwards the louder it is.
// - The temporal one comes from short FFTs. It is large in the moments of a frame that are quieter than
//   the frame as a whole and are not covered by a sound just before: where pre-echo would be heard.
//
// A transform spreads its noise over its window, so a window's weight takes the temporal weight under that window. Long
// and short blocks, grouping and temporal noise shaping can so be compared in one currency.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "codec/dsp/fft.h"
#include "psycho/masking_tuning.h"

namespace sone::psycho {

/// Divisions of the spectrum: fine ones for the spectral factor and coarse ones for the temporal.
inline constexpr int kPartitions = 64;
inline constexpr int kZones = 8;
inline constexpr int kMaxSlotsPerFrame = 12;

using PartitionValues = std::array<float, kPartitions>;
using ZoneValues = std::array<float, kZones>;
using ZoneEdges = std::array<int, kZones + 1>;  ///< In bins of the short FFT.

/// One frame of one channel.
struct Mask {
  /// For noise given as the variance of white noise at the kFullScale scale.
  PartitionValues weight;
  /// For the time slots of two frame lengths around the frame's centre. About 1 in a steady sound.
  std::array<ZoneValues, 2 * kMaxSlotsPerFrame> temporal_weight;
};

/// The constants of each partition, as the kernels take them.
struct Partitions {
  std::array<int, kPartitions + 1> edges;  ///< In bins of the long FFT. Spare partitions at the top are empty.
  PartitionValues bins;
  PartitionValues barks;
  PartitionValues to_intensity;  ///< From summed FFT power to intensity per Bark behind the outer ear.
  PartitionValues internal_noise;
  PartitionValues downward;  ///< What is left of a masker in the next partition, after addition_exponent.
  PartitionValues soft_upward;
  PartitionValues loud_upward;
  PartitionValues log2_weight;  ///< Of a partition whose excitation is 1.
};

/// The levels of one channel's latest time slots. Consecutive masks share most of their slots, and with this each slot
/// is measured once. It changes no result.
struct SlotMemory {
  struct Frame {
    std::optional<int64_t> number;
    std::array<ZoneValues, 3 * kMaxSlotsPerFrame> levels;  ///< From two frame lengths before its centre on.
  };

  std::array<Frame, 2> frames{};  ///< By the parity of their numbers.
};

class MaskingModel {
 public:
  /// A frame is cut into `slots_per_frame` time slots, an even number that makes them about 100 to 200 samples long.
  /// With a low delay, no later frame is in view, so the last slot is measured too.
  MaskingModel(int sample_rate_hz, int frame_length, int slots_per_frame, const MaskingTuning& tuning,
               bool is_low_delay = false);

  /// How many samples analyse() reads before a frame's centre, and after it.
  static constexpr int reach_back(int frame_length) { return 2 * frame_length + kSlotFftSize / 2; }
  static constexpr int reach_ahead(int frame_length) { return frame_length; }

  /// For the masks from now on: the mean square of the recording's loudest moments, which sets the volume.
  void set_loudness(float mean_square);

  /// The mask of one channel's frame number `frame`. It depends on the samples within reach and on the volume.
  void analyse(const float* centre, int64_t frame, SlotMemory& memory, Mask& mask);

  // The same in two parts, for callers that do not need the spectral one in every frame.
  void analyse_envelope(const float* centre, int64_t frame, SlotMemory& memory, Mask& mask);
  void analyse_spectrum(const float* centre, Mask& mask);
  /// Spares the long FFT by using a long MDCT with as many lines as that has bins, at the price of a mask that wavers
  /// with the phase of low tones. `line_gain` is as for BandWeigher.
  void analyse_lines(std::span<const float> lines, float line_gain, Mask& mask);

  const MaskingTuning& tuning() const { return tuning_; }
  const Partitions& partitions() const { return partitions_; }
  int slots_per_frame() const { return slots_per_frame_; }
  /// The zone of a frequency given as a share of half the sample rate.
  int zone_of(double frequency) const;
  /// How many zones start clearly below such a frequency.
  int zones_below(double frequency) const;

 private:
  static constexpr int kSlotFftSize = 256;

  void measure_slot(const float* centre, ZoneValues& levels);

  MaskingTuning tuning_;
  int frame_length_;
  int slots_per_frame_;
  bool is_low_delay_;
  int fft_size_;
  int fft_start_;  // from the frame's centre
  dsp::RealFft frame_fft_;
  dsp::RealFft slot_fft_;
  dsp::AlignedVector<float> frame_window_;
  dsp::AlignedVector<float> slot_window_;
  Partitions partitions_;
  ZoneEdges zone_edges_;
  ZoneValues zone_floor_;           // the ear's own noise, as short-FFT power
  std::vector<float> slot_shares_;  // how much each slot adds to the long FFT
  float volume_ = 1;                // a factor of power
  float forward_decay_;             // per slot
  float backward_decay_;
  dsp::AlignedVector<float> power_;
};

/// How much of a frame's noise falls in each of Mask::temporal_weight's slots. A whole frame's profile sums to 1.
using NoiseProfile = std::array<float, 2 * kMaxSlotsPerFrame>;

/// The profile of a transform window that covers the two frame lengths of a Mask, given as its amplitudes at equal
/// steps. `share` is the part of the frame that the transform stands for, such as 1/8 for an AAC short window.
NoiseProfile noise_profile(const MaskingModel& model, std::span<const float> window, float share = 1);

/// The mean temporal weight of a profile.
ZoneValues temporal_weight_of(const Mask& mask, const NoiseProfile& profile);

/// Turns a Mask into weights for a codec's bands.
class BandWeigher {
 public:
  /// `edges` are in lines of a transform with `lines` lines, in which white noise of variance 1 gives each line a mean
  /// square of `line_gain`.
  BandWeigher(const MaskingModel& model, std::span<const int> edges, int lines, double line_gain);

  /// From now on only the lowest `bands` are weighed.
  void keep_to(int bands);
  /// The spectral factor alone: noise with a mean square of v a line costs weights[band] * v^noise_exponent.
  void weigh(const Mask& mask, float* weights) const;
  /// Multiplies in the temporal factor. `spectral` and `weights` may be the same.
  void apply_temporal_weights(const float* spectral, const ZoneValues& temporal_weight, float* weights) const;

 private:
  struct Overlap {
    int band;
    int partition;
    float factor;
  };

  std::vector<Overlap> overlaps_;
  std::vector<int> zones_;  // by band
  size_t kept_bands_ = 0;
  size_t kept_overlaps_ = 0;
};

}  // namespace sone::psycho

// Closes the loop around a quantised block: decodes it, measures in each ear what the cost of band_cost.h is deaf to,
// and rounds single lines the other way until that is least.
//
// Above the lowest octaves, the ear hears a band's envelope and not its waveform. Noise that happens to correlate with
// the signal makes that envelope flutter, and the same noise is less audible if it does not. The correlation of a
// band's lines at lag k is the k-th harmonic of its envelope over the block, as in temporal noise shaping. So the cost
// gains a term for the error at each of the first few lags, of which the `hole` is that at lag 0. A band has many more
// lines than those few terms, and turning a handful of its doubtful ones can all but cancel them.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "codec/fixed_list.h"
#include "encoder/search/step_trials.h"

namespace sone::search {

/// A stretch of lines of one window, which has one step in each signal.
struct RoundingBand {
  int first_line = 0;
  int end_line = 0;
  int index = 0;  ///< For LineBits.
  float hole_price = 0;
  std::array<float, 2> weight{};  ///< By channel; 0 if its lines are not known, as with substituted noise.
  std::array<float, 2> gain{};    ///< By signal, from companded_gains(); 0 if it has no lines to round.
  /// A decoder makes channel c as mix[c][0] * the first signal + mix[c][1] * the second.
  std::array<std::array<float, 2>, 2> mix{{{1, 0}, {0, 1}}};
};

struct RoundingBlock {
  int channels = 0;
  /// The spacing of the lines. 0 for short windows, which are too short to have an envelope of their own.
  float line_hz = 0;
  std::array<const float*, 2> channel_lines{};
  std::array<const float*, 2> signal_lines{};  ///< What was quantised, such as mid and side.
  std::array<int32_t*, 2> magnitudes{};        ///< By signal.
  FixedList<RoundingBand, kMaxBands> bands;    ///< With no gaps, from line 0 on.
};

class LineBits {
 public:
  /// How many more bits a line takes with a magnitude next to its present one. Thousands if it cannot have that.
  virtual float more_bits(int signal, int band, int line, int magnitude) const = 0;

 protected:
  ~LineBits() = default;
};

/// Working memory, which keeps nothing from one block to the next.
class EnvelopeRounder {
 public:
  /// The tuning must outlive it.
  explicit EnvelopeRounder(const Tuning& tuning) : tuning_(tuning) {}

  /// Changes the block's magnitudes, each by 1 at most.
  void round(const RoundingBlock& block, float log2_lambda, const LineBits& bits);

 private:
  static constexpr int kLags = 8;
  using LagValues = std::array<float, kLags>;

  /// One channel, and its state in the band at hand.
  struct Ear {
    const float* original() const { return &padded_original[kLags]; }
    const float* decoded() const { return &padded_decoded[kLags]; }
    /// What moving a decoded line by `change` adds to the correlation at each lag.
    LagValues effect_of(int line, float change) const;
    float cost_of(int line, float change) const;
    void move(int line, float change);

    std::array<float, kMaxLines + 2 * kLags> padded_original;
    std::array<float, kMaxLines + 2 * kLags> padded_decoded;
    float energy;
    float noise_price;  // in bits, like the next
    LagValues prices;   // of the squares of the errors
    LagValues errors;   // the decoded correlations less the original's
  };

  /// Rounding one line the other way.
  struct Move {
    int signal;
    int line;
    int magnitude;
    float change;  // of the decoded signal
    float bits;
  };

  void decode(const RoundingBlock& block);
  LagValues lag_prices(const RoundingBand& band, float line_hz) const;
  void measure(const RoundingBand& band, float weight, const LagValues& lag_prices, float log2_lambda, Ear& ear) const;
  void list_moves(const RoundingBlock& block, int index, const LineBits& bits);
  /// Returns whether there was one that lowers the cost.
  bool make_best_move(const RoundingBlock& block, const RoundingBand& band, const LineBits& bits);

  const Tuning& tuning_;
  std::array<Ear, 2> ears_{};
  std::array<BandValues, 2> step_sizes_{};  // by signal
  FixedList<Move, 2 * kMaxLines> moves_;
};

}  // namespace sone::search

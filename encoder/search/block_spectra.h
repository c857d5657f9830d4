#pragma once

#include <array>
#include <optional>

#include "encoder/chain/ring.h"
#include "encoder/search/window_search.h"

namespace sone::search {

struct WindowRule {
  bool decides_by_cost = true;
  /// What start and stop windows, and short windows, add to their estimated cost, as a share of it.
  float transition_surcharge = 0;
  float short_surcharge = 0;
};

/// The base of a format's analyser: the spectrum and cost of any block in view under any window. Both are functions of
/// the samples. They are made when first asked for, and kept while they are likely to be asked for again.
template <class Spectrum>
class BlockSpectra : public WindowCosts {
 public:
  bool decides_by_cost() const final { return rule_.decides_by_cost; }
  bool has_attack(int64_t block) const final { return blocks_[block].has_attack; }

  float cost(int64_t block, WindowSlopes window) final {
    std::optional<float>& known = blocks_[block].costs[window.index()];
    const float surcharges[] = {0, rule_.transition_surcharge, rule_.short_surcharge};
    if (!known) known = estimate(spectrum(block, window)) * (1 + surcharges[window.rise + window.fall]);
    return *known;
  }

  /// It lasts until a block that is more than kWindowSearchDepth away is asked about.
  const Spectrum& spectrum(int64_t block, WindowSlopes window) {
    if (blocks_[block].likeliest_window == window) return blocks_[block].likeliest;
    Trial& trial = trials_[block][window.index()];
    if (trial.block != block) transform(block, window, trial.spectrum);
    trial.block = block;
    return trial.spectrum;
  }

  /// The spectrum under the window that a block would get if it and its neighbours in view each chose alone,
  /// which tells the rate control what to expect. It lasts while the block is in view.
  const Spectrum& likeliest_spectrum(int64_t block) {
    Block& own = blocks_[block];
    if (own.likeliest_window) return own.likeliest;
    WindowSlopes window = kShortWindows;
    if (!prefers_short(block)) {
      window.rise = prefers_short(block - 1) ? kShortSlope : kLongSlope;
      window.fall = block < newest_ && prefers_short(block + 1) ? kShortSlope : kLongSlope;
    }
    if (const Trial& trial = trials_[block][window.index()]; trial.block == block) {
      own.likeliest = trial.spectrum;
    } else {
      transform(block, window, own.likeliest);
    }
    own.likeliest_window = window;
    return own.likeliest;
  }

 protected:
  explicit BlockSpectra(const WindowRule& rule) : rule_(rule) {}
  ~BlockSpectra() = default;

  /// For `count` blocks in view at a time, from `first` on.
  void restart(int64_t first, size_t count) {
    blocks_.restart(first, count);
    trials_.restart(first, kTrialBlocks);
    for (int64_t block = first; block < first + kTrialBlocks; ++block) {
      for (Trial& trial : trials_[block]) trial.block.reset();
    }
  }

  /// Brings a block into view, and forgets anything that was known of it.
  void enter(int64_t block, bool with_attack) {
    newest_ = block;
    Block& own = blocks_[block];
    own.has_attack = with_attack;
    own.costs = {};
    own.likeliest_window.reset();
    for (Trial& trial : trials_[block]) {
      if (trial.block == block) trial.block.reset();
    }
  }

  virtual void transform(int64_t block, WindowSlopes window, Spectrum& spectrum) = 0;
  /// The cost at the stream's typical lambda.
  virtual float estimate(const Spectrum& spectrum) = 0;

 private:
  static constexpr int kTrialBlocks = kWindowSearchDepth + 1;

  struct Block {
    bool has_attack = false;
    std::array<std::optional<float>, WindowSlopes::kCount> costs;
    std::optional<WindowSlopes> likeliest_window;
    Spectrum likeliest;
  };
  struct Trial {
    std::optional<int64_t> block;
    Spectrum spectrum;
  };

  bool prefers_short(int64_t block) {
    return has_attack(block) && (!rule_.decides_by_cost || cost(block, kShortWindows) < cost(block, kLongWindow));
  }

  WindowRule rule_;
  int64_t newest_ = 0;
  Ring<Block> blocks_;
  Ring<std::array<Trial, WindowSlopes::kCount>> trials_;
};

}  // namespace sone::search

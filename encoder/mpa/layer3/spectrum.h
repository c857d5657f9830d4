// One granule of all channels, between the analysis and the search.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "codec/mpa/layer3_bands.h"
#include "encoder/mpa/layer3/stream_plan.h"
#include "encoder/search/stereo_price.h"

namespace sone::mpa::layer3 {

inline constexpr int kMaxPieces = 56;
using PieceValues = std::array<float, kMaxPieces>;
using GranuleLines = std::array<float, kGranuleLines + search::kLinePadding>;

/// The stretches of lines that are priced, and coded or dropped, as one; in the bitstream's order.
///
/// Most are scalefactor bands. The top band is cut into several, since it is wide and the audio's bandwidth mostly
/// ends inside it; and a band is cut where the stream's bandwidth ends.
struct Pieces {
  struct Piece {
    int band;    ///< In `layout`.
    int window;  ///< 0 in long blocks.
    int cut;     ///< Its index in `cuts`.
    bool is_beyond_bandwidth;
  };

  Pieces(const StreamPlan& plan, bool is_short);

  int count() const { return static_cast<int>(pieces.size()); }
  int width(int piece) const { return edges[piece + 1] - edges[piece]; }
  const Piece& operator[](int piece) const { return pieces[piece]; }

  const BandLayout& layout;
  int windows;
  std::vector<int> cuts;  ///< The edges in one window's lines.
  std::vector<Piece> pieces;
  std::vector<int> edges;
  PieceValues lines{};  ///< The widths again, for search::BandTerms.
  PieceValues hole_price{};
  PieceValues unmasking_exponent{};
};

using search::Signal;
using enum search::Signal;

constexpr Signal signal_of(bool mid_side, int ch) { return static_cast<Signal>((mid_side ? kMid : kLeft) + ch); }

struct PieceSums {
  PieceValues energy;
  PieceValues companded_sum;
};

struct GranuleSpectrum {
  alignas(32) std::array<GranuleLines, 2> lines{};  ///< In the bitstream's order.
  std::array<PieceValues, 2> weights{};
  std::array<PieceSums, kSignals> sums{};
  search::Unmasking unmasking{};
  const Pieces* pieces = nullptr;
  BlockType block_type = BlockType::normal;
  /// Estimated at the plan's lambda; infinite for mid/side if that is not allowed.
  float left_right_cost = 0;
  float mid_side_cost = 0;
  std::array<PieceValues, 2> piece_costs{};                ///< The shares of those two.
  std::array<std::optional<float>, 2> perceptual_entropy;  ///< If the model has one.

  /// Sets `sums` of the first 1, 2 or 4 signals.
  void measure(int signals);
  void write_lines(Signal signal, GranuleLines& to) const;
};

/// The granules of one frame.
using FrameSpectra = FixedList<const GranuleSpectrum*, 2>;

}  // namespace sone::mpa::layer3

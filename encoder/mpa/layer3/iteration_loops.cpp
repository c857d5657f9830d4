#include "encoder/mpa/layer3/iteration_loops.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "codec/mpa/tables.h"
#include "encoder/mpa/layer3/regions.h"
#include "encoder/mpa/layer3/scalefactors.h"
#include "encoder/search/two_loop.h"

namespace sone::mpa::layer3 {
namespace {

int whole_log2(float value) { return std::ilogb(std::max(value, 1e-20F)); }

float energy_between(const GranuleLines& lines, int first, int end) {
  return std::inner_product(&lines[first], &lines[end], &lines[first], 0.0F);
}

class Layer3Loops final : public search::LoopFormat {
 public:
  Layer3Loops(const Header& header, const LoopTarget& target, int max_bits, const CodedChannel& first,
              CodedChannel& coded)
      : header_(header),
        target_(target),
        max_bits_(max_bits),
        coded_(coded),
        info_{.block_type = target.block_type},
        layout_(band_layout(header, info_)) {
    for (int scfsi_band = 0; scfsi_band < 4; ++scfsi_band) {
      for (int band = kScfsiBandEdges[scfsi_band]; coded.scfsi[scfsi_band] && band < kScfsiBandEdges[scfsi_band + 1];
           ++band) {
        shared_.set(band);
        scalefac_[band] = first.data.scalefac[band];
      }
    }
    if (shared_.any()) {
      info_.scalefac_scale = first.info.scalefac_scale;
      info_.preflag = first.info.preflag;
    }
  }

  const BandLayout& layout() const { return layout_; }

  int amplification(int band) const override {
    return info_.global_gain - kGainOfUnitStep - step_of(info_, layout_.bands[band], scalefac_[band]);
  }

  int save(int common_step, std::span<const int32_t> magnitudes) override {
    std::ranges::copy(magnitudes, magnitudes_.begin());
    info_.global_gain = common_step + kGainOfUnitStep;
    const HuffmanCode code = choose_regions(magnitudes_, layout_, RegionSplit::thirds, info_);
    info_.part2_3_length = part2_bits_ + code.bits;
    coded_.info = info_;
    coded_.part2_bits = part2_bits_;
    coded_.data.scalefac = scalefac_;
    coded_.data.count1 = code.count1;
    apply_signs(magnitudes_, target_.lines.data(), coded_.data);
    return info_.part2_3_length;
  }

  /// ISO/IEC 11172-3, C.1.5.4.3.4 to 6
  bool amplify(const search::BandSet& distorted) override {
    if (std::exchange(is_first_iteration_, false) && wants_preemphasis(distorted)) return info_.preflag = true;
    bool has_changed = false;
    for (int band = 0; band < layout_.scalefactor_count(); ++band) {
      if (!distorted[band] || shared_[band]) continue;
      ++scalefac_[band];
      has_changed = true;
    }
    const auto scalefactors = std::span(scalefac_).first(layout_.scalefactor_count());
    if (!has_changed || std::ranges::min(scalefactors) > 0) return false;
    if (pack()) return part2_bits_ <= max_bits_;
    if (info_.scalefac_scale == 1 || shared_.any()) return false;
    info_.scalefac_scale = 1;
    for (uint8_t& scalefac : scalefactors) scalefac = static_cast<uint8_t>((scalefac + 1) / 2);
    return pack() && part2_bits_ <= max_bits_;
  }

 private:
  /// If the upper four bands are all distorted.
  bool wants_preemphasis(const search::BandSet& distorted) const {
    const int top = layout_.scalefactor_count();
    return !header_.is_lsf() && !info_.is_short() && shared_.none() && distorted[top - 1] && distorted[top - 2] &&
           distorted[top - 3] && distorted[top - 4];
  }

  bool pack() {
    const std::optional<int> bits = fit_scalefac_compress(header_, 0, scalefac_, coded_.scfsi, info_);
    part2_bits_ = bits.value_or(0);
    return bits.has_value();
  }

  const Header& header_;
  const LoopTarget& target_;
  int max_bits_;
  CodedChannel& coded_;
  GranuleInfo info_;
  const BandLayout& layout_;
  Scalefactors scalefac_{};
  search::BandSet shared_;
  int part2_bits_ = 0;
  bool is_first_iteration_ = true;
  Magnitudes magnitudes_{};
};

}  // namespace

std::array<bool, 4> choose_scfsi(const Header& header, const LoopTarget& first, const LoopTarget& second) {
  constexpr int kEnTotKrit = 10;
  constexpr int kEnDifKrit = 100;
  constexpr int kEnScfsiBandKrit = 10;
  constexpr int kXmScfsiBandKrit = 10;
  const auto en_change = [&](int from, int to) {
    return std::abs(whole_log2(energy_between(first.lines, from, to)) -
                    whole_log2(energy_between(second.lines, from, to)));
  };
  const bool has_short = first.block_type == BlockType::short_windows || second.block_type == BlockType::short_windows;
  if (has_short || energy_between(second.lines, 0, kGranuleLines) == 0 || en_change(0, kGranuleLines) >= kEnTotKrit)
    return {};

  const int16_t* edges = kLongBandEdges[header.rate_index()];
  std::array<bool, 4> scfsi{};
  int en_dif = 0;
  for (int scfsi_band = 0; scfsi_band < 4; ++scfsi_band) {
    int en = 0;
    int xm = 0;
    for (int sb = kScfsiBandEdges[scfsi_band]; sb < kScfsiBandEdges[scfsi_band + 1]; ++sb) {
      en += en_change(edges[sb], edges[sb + 1]);
      xm += std::abs(whole_log2(first.xmin[sb]) - whole_log2(second.xmin[sb]));
    }
    scfsi[scfsi_band] = en < kEnScfsiBandKrit && xm < kXmScfsiBandKrit;
    en_dif += en;
  }
  return en_dif < kEnDifKrit ? scfsi : std::array<bool, 4>{};
}

int max_bits_for(float pe, int mean_bits, int reservoir_bits, int capacity_bits) {
  const int more_bits = static_cast<int>(3.1F * pe) - mean_bits;
  // The standard takes the larger of these two, but that may be more than the reservoir holds.
  const int demanded = more_bits > 100 ? std::min(more_bits, reservoir_bits * 6 / 10) : 0;
  const int surplus = reservoir_bits - capacity_bits * 8 / 10;
  return std::min(mean_bits + std::max(demanded, surplus), kMaxPart23Bits);
}

void run_iteration_loops(const Header& header, const LoopTarget& target, int max_bits, const CodedChannel& first,
                         CodedChannel& coded) {
  Layer3Loops format(header, target, max_bits, first, coded);
  const int bands = format.layout().count;
  std::array<int, kMaxBands + 1> edges{};
  for (int band = 0; band < bands; ++band) edges[band + 1] = format.layout().bands[band].end();
  const int bits =
      search::two_loop_search({std::span(target.lines).first(kGranuleLines), std::span(edges).first(bands + 1),
                               target.xmin, max_bits, -kGainOfUnitStep, kMaxGlobalGain - kGainOfUnitStep},
                              format);
  if (bits == 0 || bits > max_bits) coded = {.info = {.block_type = target.block_type}, .data = {}};
}

}  // namespace sone::mpa::layer3

// The "loops frame program" of ISO/IEC 11172-3, C.1.5.4.
#include <algorithm>
#include <cmath>

#include "encoder/mpa/layer3/chains.h"
#include "encoder/mpa/layer3/iteration_loops.h"
#include "encoder/mpa/layer3/pricing.h"
#include "encoder/mpa/layer3/reservoir.h"

namespace sone::mpa::layer3 {
namespace {

/// The criterion of ISO/IEC 11172-3, G.2, with the lines of the filterbank for those of the FFT.
bool wants_mid_side(const FrameSpectra& granules) {
  float difference = 0;
  float total = 0;
  for (const GranuleSpectrum* granule : granules) {
    for (int i = 0; i < kGranuleLines; ++i) {
      const float left = granule->lines[kLeft][i] * granule->lines[kLeft][i];
      const float right = granule->lines[kRight][i] * granule->lines[kRight][i];
      difference += std::abs(left - right);
      total += left + right;
    }
  }
  return difference < 0.8F * total;
}

class TwoLoopChain final : public Chain {
 public:
  TwoLoopChain(const StreamPlan& plan, std::unique_ptr<Analyser> analyser)
      : plan_(plan), analyser_(std::move(analyser)), pricing_(plan), capacity_bits_(plan.reservoir_capacity_bits()) {}

  void start(const Segment& segment) override {
    segment_ = segment;
    next_to_analyse_ = segment.first_in_view();
    analyser_->start(segment);
    last_slope_.reset();
    reservoir_bits_ = 0;  // whatever the segment before has left
  }

  void code_frame(int64_t frame, PacketQueue& packets) override {
    const int64_t last_frame = segment_.last_in_view(frame);
    while (next_to_analyse_ <= last_frame) analyser_->analyse(next_to_analyse_++, last_frame);
    const FrameSpectra granules = analyser_->choose_block_types(frame, last_slope_);
    run_loops(granules, plan_.allowance_bits(frame));
    last_slope_ = last_slope(granules);
    packets.push(writer_.write(frame_));
  }

 private:
  /// Returns the perceptual entropy: the model's own, or else the same sum over the signal's bands.
  float set_target(const GranuleSpectrum& granule, bool mid_side, int ch, LoopTarget& target) {
    pricing_.fill_target(granule, signal_of(mid_side, ch), priced_);
    target = {priced_.lines, granule.block_type, {}};
    const Pieces& pieces = *granule.pieces;
    float pe = 0;
    for (int piece = 0; piece < pieces.count(); ++piece) {
      const float lines = pieces.lines[piece];
      const float xmin = pricing_.allowed_noise(priced_.terms.weight[piece], lines);
      target.xmin[pieces[piece].band] +=
          xmin * lines / static_cast<float>(pieces.layout.bands[pieces[piece].band].width);
      pe += lines * std::log(std::max(priced_.terms.energy[piece] / (xmin * lines), 1.0F));
    }
    return granule.perceptual_entropy[ch].value_or(pe);
  }

  void run_loops(const FrameSpectra& granules, int allowance_bits) {
    const bool mid_side = plan_.forces_mid_side() || (plan_.allows_mid_side() && wants_mid_side(granules));
    frame_.header = plan_.header;
    frame_.header.mode_extension = mid_side ? kMsStereoBit : 0;
    const int parts = plan_.header.granules() * plan_.header.channels();
    const int mean_bits = allowance_bits / parts;
    for (int gr = 0; gr < plan_.header.granules(); ++gr) {
      for (int ch = 0; ch < plan_.header.channels(); ++ch) {
        const float pe = set_target(*granules[gr], mid_side, ch, targets_[gr][ch]);
        const int max_bits =
            std::min(max_bits_for(pe, mean_bits, reservoir_bits_, capacity_bits_), plan_.max_main_data_bits() / parts);
        CodedChannel& coded = coded_[gr][ch];
        coded.scfsi = gr == 1 ? choose_scfsi(plan_.header, targets_[0][ch], targets_[1][ch]) : std::array<bool, 4>{};
        run_iteration_loops(frame_.header, targets_[gr][ch], max_bits, coded_[0][ch], coded);
        coded.put_into(frame_, gr, ch);
        reservoir_bits_ += mean_bits - coded.info.part2_3_length;
      }
    }
    reservoir_bits_ = std::min(reservoir_bits_ / 8 * 8, capacity_bits_);  // the rest is stuffing
  }

  const StreamPlan& plan_;
  std::unique_ptr<Analyser> analyser_;
  Pricing pricing_;
  int capacity_bits_;
  Segment segment_;
  int64_t next_to_analyse_ = 0;
  std::optional<search::Slope> last_slope_;
  int reservoir_bits_ = 0;
  ChannelTarget priced_;
  LoopTarget targets_[2][2];  // [gr][ch]
  CodedChannel coded_[2][2];
  Layer3Frame frame_;
  LooseFrameWriter writer_;
};

}  // namespace

std::unique_ptr<Chain> make_two_loop_chain(const StreamPlan& plan, std::unique_ptr<Analyser> analyser) {
  return std::make_unique<TwoLoopChain>(plan, std::move(analyser));
}

}  // namespace sone::mpa::layer3

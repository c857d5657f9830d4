#include "encoder/he_aac/he_aac_chain.h"

#include <deque>

#include "encoder/aac/range_compressor.h"
#include "encoder/he_aac/band_splitter.h"
#include "encoder/he_aac/extrapolation.h"
#include "encoder/transport/framing.h"

namespace sone::he_aac {
namespace {

/// The core's frame f needs the frames up to f + 2 filtered. They also make over half of its look-ahead. A live stream
/// guesses the rest, which only steers the choice of window and lambda, rather than wait for one more frame.
constexpr int kFilterLead = 2;
/// After the core has been given a wider band, this many frames pass until a decoder's SBR tool gets all of it.
constexpr int kCoreLagFrames = 2;

/// How many frames before a segment are filtered, for the history of its core.
int lead_in_frames(const StreamPlan& plan, const Framing& core) {
  const int length = plan.core.stream.frame_length;
  const int64_t missing = core.history + BandSplitter::core_start(plan, 0);
  return static_cast<int>((missing + length - 1) / length) + BandSplitter::settling_frames(plan.has_ps());
}

class HeAacChain final : public Chain {
 public:
  HeAacChain(const StreamPlan& plan, const aac::CoreMethod& method)
      : plan_(plan),
        core_framing_(aac::core_framing(plan.core, method)),
        setup_(plan.setup),
        core_pcm_(plan.core.layout.channels),
        core_(aac::make_core_chain(plan.core, method, &extensions_)) {
    for (const aac::LayoutElement& element : plan.core.layout.elements) splitters_.emplace_back(plan, setup_, element);
  }

  void start(const Segment& segment) override {
    segment_ = segment;
    const int lead_in = lead_in_frames(plan_, core_framing_);
    next_to_filter_ = segment.first_frame - lead_in;
    next_header_ = segment.first_frame;
    for (BandSplitter& splitter : splitters_) splitter.start(next_to_filter_);
    const size_t frames = lead_in + segment.view_size() + kFilterLead + 1;
    core_pcm_.restart(BandSplitter::core_start(plan_, next_to_filter_), frames * core_length());
    extensions_.start(segment, splitters_.size());
    core_segment_ = segment;
    core_segment_.pcm = &core_pcm_;
    core_segment_.lookahead_is_guessed = segment.is_live() && !plan_.core.is_low_delay();
    core_->start(core_segment_);
  }

  void code_frame(int64_t frame, PacketQueue& packets) override {
    if (frame == new_setup_frame_) put_setup_in_force(frame);
    split(segment_.end_frame.value_or(frame));
    if (core_segment_.lookahead_is_guessed) guess_lookahead(frame);
    core_->code_frame(frame, packets);
    core_pcm_.release_before((frame + 1) * core_length() - core_framing_.history);
  }

  /// A crossover that moved up at once would leave a hole under it until the wider core has come through.
  void adopt_rate(int64_t frame) override {
    core_->adopt_rate(frame);
    const bool widens = plan_.setup.tables.kx > setup_.tables.kx && plan_.setup.richness > setup_.richness;
    if (!widens) {
      new_setup_frame_ = frame;
    } else if (!new_setup_frame_ || new_setup_frame_ == frame) {
      new_setup_frame_ = frame + kCoreLagFrames;
    }
    for (BandSplitter& splitter : splitters_) splitter.adopt_setup(false);
  }

  void prepare_join_point() override {
    next_header_ = segment_.first_frame;
    core_->prepare_join_point();
  }

 private:
  int core_length() const { return plan_.core.stream.frame_length; }

  void put_setup_in_force(int64_t frame) {
    const bool has_new_header = plan_.setup.header != setup_.header;
    if (has_new_header) next_header_ = frame;
    header_is_configured_ = header_is_configured_ && !has_new_header;
    setup_ = plan_.setup;
    for (BandSplitter& splitter : splitters_) splitter.adopt_setup(has_new_header);
    new_setup_frame_.reset();
  }

  /// Makes the payloads and the core's signal of the frames up to `last_frame`. Each payload is made as late as it
  /// can be, so that a live stream's controls reach the very next packet.
  void split(int64_t last_frame) {
    if (plan_.core.is_low_delay()) {
      while (next_to_filter_ <= last_frame) filter_next();
      return make_payloads(last_frame);
    }
    while (next_to_filter_ <= last_frame + kFilterLead) {
      if (segment_.contains(next_to_filter_ - kFilterLead)) make_payloads(next_to_filter_ - kFilterLead);
      filter_next();
    }
  }

  void filter_next() {
    core_pcm_.resize_to(BandSplitter::core_start(plan_, next_to_filter_ + 1));
    for (BandSplitter& splitter : splitters_) splitter.filter(*segment_.pcm, next_to_filter_, core_pcm_);
    ++next_to_filter_;
  }

  void make_payloads(int64_t frame) {
    const bool stands_alone = frame >= next_header_;
    if (stands_alone) next_header_ = frame + transport::sbr_header_period(plan_.core.config);
    const sbr::FrameRequest request = {.has_header = stands_alone && !header_is_configured_,
                                       .ends_on_edge = !segment_.contains(frame + 1),
                                       .stands_alone = stands_alone};
    aac::BlockExtensions& block = extensions_[frame];
    block.refers_back = !stands_alone;
    for (size_t i = 0; i < splitters_.size(); ++i) splitters_[i].encode(request, block.sbr[i]);
  }

  /// The next frame's filtering writes over the guessed samples.
  void guess_lookahead(int64_t frame) {
    const int64_t known_end = core_pcm_.end();
    const int64_t end = (frame + 1) * core_length() + core_framing_.lookahead;
    core_pcm_.resize_to(end);
    for (int channel = 0; channel < core_pcm_.channels(); ++channel)
      extrapolate({core_pcm_.at(channel, known_end), core_pcm_.at(channel, end)});
    extensions_[frame + 1] = extensions_[frame];
  }

  const StreamPlan& plan_;
  Framing core_framing_;
  sbr::Setup setup_;                        // the one in force
  std::optional<int64_t> new_setup_frame_;  // where the plan's takes its place
  std::deque<BandSplitter> splitters_;
  bool header_is_configured_ = plan_.core.is_low_delay();  // so frames need not carry it
  Segment segment_;
  Segment core_segment_;
  int64_t next_to_filter_ = 0;
  int64_t next_header_ = 0;

  Pcm core_pcm_;
  aac::Extensions extensions_;
  std::unique_ptr<Chain> core_;
};

}  // namespace

Framing framing(const StreamPlan& plan, const aac::CoreMethod& core_method) {
  Framing framing = aac::core_framing(plan.core, core_method);
  const int frames_after = kFilterLead + (plan.core.config.live ? 0 : 1);
  framing.history = static_cast<int>(-BandSplitter::input_start(plan, -lead_in_frames(plan, framing)));
  if (!plan.core.is_low_delay()) framing.lookahead = static_cast<int>(BandSplitter::input_start(plan, frames_after));
  return framing;
}

std::unique_ptr<Chain> make_chain(const StreamPlan& plan, const aac::CoreMethod& core_method) {
  return std::make_unique<HeAacChain>(plan, core_method);
}

}  // namespace sone::he_aac

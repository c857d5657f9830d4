#include "encoder/aac/baseline/two_loop.h"

#include <algorithm>
#include <cmath>

#include "codec/aac/channel_stream.h"
#include "codec/aac/tables.h"
#include "encoder/aac/channel_coding.h"
#include "encoder/search/two_loop.h"

namespace sone::aac::baseline {
namespace {

class AacLoops final : public search::LoopFormat {
 public:
  AacLoops(const Channel& channel, const BandLayout& layout, const StreamParameters& parameters)
      : channel_(channel), layout_(layout), parameters_(parameters) {
    stream_.info = layout.info;
    stream_.tns = channel.tns;
    saved_.fill(kDropped);
  }

  int amplification(int band) const override { return amplification_[band]; }

  int save(int common_step, std::span<const int32_t> magnitudes) override {
    for (int band = 0; band < layout_.count(); ++band) {
      saved_[band] = common_step - amplification_[band] + kScalefactorOffset;
      coding_.bands[band] = {kEscapeCodebook, saved_[band]};
    }
    std::ranges::copy(magnitudes, coding_.magnitudes.begin());
    choose_sections(layout_, coding_);
    store_channel(channel_.lines, layout_, parameters_.bands(layout_.info.window_sequence), coding_, stream_);
    bits_.clear();
    write_channel_stream(bits_, parameters_, true, stream_);
    return static_cast<int>(bits_.position());
  }

  /// ISO/IEC 13818-7, C.7.4.3 and C.7.4.4
  bool amplify(const search::BandSet& distorted) override {
    bool all_amplified = true;
    for (int band = 0; band < layout_.count(); ++band) {
      if (distorted[band] && ++amplification_[band] > kMaxScalefactorDelta) return false;
      if (channel_.energy[band] > channel_.threshold[band] && amplification_[band] == 0) all_amplified = false;
    }
    return !all_amplified;
  }

  const Scalefactors& saved() const { return saved_; }

 private:
  const Channel& channel_;
  const BandLayout& layout_;
  const StreamParameters& parameters_;
  std::array<int, search::kMaxBands> amplification_{};
  Scalefactors saved_;
  ChannelCoding coding_{};
  ChannelStream stream_;
  BitWriter bits_;
};

}  // namespace

float wanted_bits(float entropy, bool is_short) {
  constexpr float kMostBits = 3000;
  return std::min(kMostBits, (is_short ? 0.6F : 0.3F) * entropy + (is_short ? 24.0F : 6.0F) * std::sqrt(entropy));
}

Scalefactors two_loop_scalefactors(const Channel& channel, const BandLayout& layout, const StreamParameters& parameters,
                                   int available_bits) {
  search::BandValues xmin;
  for (int band = 0; band < layout.count(); ++band)
    xmin[band] = channel.threshold[band] / static_cast<float>(layout.width(band));
  AacLoops loops(channel, layout, parameters);
  search::two_loop_search(
      {std::span(channel.lines).first(layout.edges[layout.count()]), layout.all_edges(), xmin, available_bits,
       kMaxScalefactorDelta - kScalefactorOffset, kMaxScalefactor - kScalefactorOffset},
      loops);
  return loops.saved();
}

}  // namespace sone::aac::baseline

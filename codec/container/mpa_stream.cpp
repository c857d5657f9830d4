#include "codec/container/mpa_stream.h"

#include <algorithm>
#include <utility>

#include "codec/container/framed_demuxer.h"
#include "codec/container/info_frame.h"
#include "codec/status.h"

namespace sone::container {
namespace {

/// Tells an info frame from audio data that happens to spell its name.
bool has_empty_side_info(const mpa::Header& header, Bytes frame) {
  const Bytes side_info = at_most(after(frame, header.audio_data_offset()), header.side_info_bytes() - mpa::kCrcBytes);
  return std::ranges::all_of(side_info, [](uint8_t byte) { return byte == 0; });
}

class MpaDemuxer final : public FramedDemuxer {
 public:
  MpaDemuxer(const FrameSync& sync, const std::optional<ItunesGapless>& itunes)
      : FramedDemuxer(sync), itunes_(itunes) {}

  std::unique_ptr<Demuxer> clone() const override { return std::make_unique<MpaDemuxer>(*this); }

 private:
  Status unpack(Bytes frame) override {
    const std::optional<mpa::Header> header = mpa::parse_header(frame);
    if (!header) return invalid_data("the MPEG audio header cannot be read");
    const bool is_first = samples_per_frame_ == 0;
    samples_per_frame_ = header->samples_per_frame();
    if (is_first && itunes_) use_itunes_gapless(*header);
    const std::optional<InfoFrame> info = parse_info_frame(*header, frame);
    if (info && (is_first || has_empty_side_info(*header, frame))) {
      if (!is_first || info->gapless || !trim_.length_ticks) start_part(*header, *info, frame.size());
    } else {
      add_frame(frame);
    }
    return {};
  }

  void use_itunes_gapless(const mpa::Header& header) {
    // A record that was copied from another file's tags seldom adds up to whole frames.
    if (header.layer != 3 || itunes_->length == 0 || itunes_->total() % samples_per_frame_ != 0) return;
    trim_ = {0, itunes_->total() / samples_per_frame_, header.sample_rate_hz(), itunes_->priming + kLayer3DecoderDelay,
             itunes_->length};
  }

  void start_part(const mpa::Header& header, const InfoFrame& info, size_t info_bytes) {
    stated_bytes_ = info.bytes > info_bytes ? std::optional(*info.bytes - info_bytes) : std::nullopt;
    trim_ = {frame_count(), info.frames, header.sample_rate_hz(), 0, std::nullopt};
    if (!info.gapless) return;
    trim_.delay_ticks = info.gapless->delay + kLayer3DecoderDelay;
    if (!info.frames) return;
    trim_.length_ticks =
        std::max<int64_t>(0, *info.frames * samples_per_frame_ - info.gapless->delay - info.gapless->padding);
  }

  std::optional<ItunesGapless> itunes_;
};

}  // namespace

std::unique_ptr<Demuxer> make_mpa_demuxer(const FrameSync& sync, const std::optional<ItunesGapless>& itunes) {
  return std::make_unique<MpaDemuxer>(sync, itunes);
}

}  // namespace sone::container

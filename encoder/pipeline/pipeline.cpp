#include "encoder/pipeline/pipeline.h"

#include <algorithm>
#include <array>

#include "codec/dsp/interleave.h"
#include "codec/format.h"

namespace sone {

Pipeline::Pipeline(std::unique_ptr<FormatEncoder> format, int sample_rate_hz)
    : format_(std::move(format)),
      framing_(format_->framing()),
      info_(format_->info()),
      follower_(sample_rate_hz, info_.frame_length) {}

int64_t Pipeline::total_frames() const {
  return std::max(least_frames_, (input_samples_ + info_.delay_samples + info_.frame_length - 1) / info_.frame_length);
}

bool Pipeline::fill(Pcm& pcm, int64_t end, std::span<const float>& input) {
  const int channels = pcm.channels();
  const int64_t first = pcm.end();
  const int64_t length = std::min<int64_t>(std::ssize(input) / channels, end - first);
  pcm.resize_to(first + length);
  std::array<float*, kMaxChannels> planes;
  for (int c = 0; c < channels; ++c) planes[c] = pcm.at(c, first);
  dsp::deinterleave(input.data(), length, kMaxSample, kFullScale, std::span(planes).first(channels));
  input = input.subspan(length * channels);
  input_samples_ += length;
  return pcm.end() == end;
}

void Pipeline::fill_with_silence(Pcm& pcm, int64_t end) {
  const int64_t first = pcm.end();
  if (first >= end) return;
  pcm.resize_to(end);
  for (int c = 0; c < pcm.channels(); ++c) std::fill(pcm.at(c, first), pcm.at(c, end), 0.0F);
}

}  // namespace sone

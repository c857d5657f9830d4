#include "encoder/segment_pipeline.h"

#include <algorithm>
#include <array>
#include <chrono>

#include "codec/dsp/denormals.h"
#include "codec/dsp/interleave.h"
#include "codec/dsp/raw_vector.h"
#include "codec/format.h"

namespace sone {

struct SegmentPipeline::Job {
  Job(int channels, size_t length) : plane_length((length + 7) / 8 * 8), samples(channels * plane_length) {}

  float* plane(int channel) { return samples.data() + channel * plane_length; }

  size_t plane_length;
  dsp::RawVector<float> samples;  // each plane begins with the history
  size_t filled = 0;
  Segment segment;
  PacketQueue packets;
  std::future<void> done;
};

namespace {

int count_workers(int threads, const Framing& framing) {
  const int resolved = resolve_threads(threads);
  if (resolved == 1) return 0;
  return framing.sequential ? 1 : resolved;
}

}  // namespace

SegmentPipeline::SegmentPipeline(std::unique_ptr<FormatEncoder> format, int channels, int threads)
    : format_(std::move(format)),
      framing_(format_->framing()),
      channels_(channels),
      workers_(count_workers(threads, framing_)),
      coders_(std::max(workers_, 1)),
      pool_(workers_) {
  filling_ = idle_job();
  filling_->filled = framing_.history;
  for (int c = 0; c < channels_; ++c) std::fill_n(filling_->plane(c), framing_.history, 0.0F);
}

SegmentPipeline::~SegmentPipeline() = default;

int64_t SegmentPipeline::total_frames() const {
  return (input_samples_ + info().delay_samples + info().frame_length - 1) / info().frame_length;
}

size_t SegmentPipeline::samples_around(int frames) const {
  return framing_.history + static_cast<size_t>(frames) * info().frame_length + framing_.lookahead;
}

void SegmentPipeline::write(std::span<const float> pcm) {
  // A segment can go once it has its look-ahead and is known not to be the last.
  const size_t past_longest = samples_around(framing_.max_frames_per_segment()) - framing_.lookahead + 1;
  const size_t needed = std::max(samples_around(framing_.frames_per_segment), past_longest);
  while (!pcm.empty()) {
    const size_t length = std::min(pcm.size() / channels_, needed - filling_->filled);
    std::array<float*, kMaxChannels> planes;
    for (int c = 0; c < channels_; ++c) planes[c] = filling_->plane(c) + filling_->filled;
    dsp::deinterleave(pcm.data(), length, kMaxSample, kFullScale, std::span(planes).first(channels_));
    pcm = pcm.subspan(length * channels_);
    filling_->filled += length;
    input_samples_ += static_cast<int64_t>(length);
    if (filling_->filled == needed) dispatch(framing_.frames_per_segment, false);
  }
}

void SegmentPipeline::flush() {
  const auto frames_left = [this] { return static_cast<int>(total_frames() - filling_->segment.first_frame); };
  while (frames_left() > framing_.max_frames_per_segment()) dispatch(framing_.frames_per_segment, false);
  dispatch(frames_left(), true);
  collect(0);
}

std::unique_ptr<SegmentPipeline::Job> SegmentPipeline::idle_job() {
  if (idle_.empty()) return std::make_unique<Job>(channels_, samples_around(framing_.max_frames_per_segment()) + 1);
  std::unique_ptr<Job> job = std::move(idle_.back());
  idle_.pop_back();
  return job;
}

void SegmentPipeline::dispatch(int frames, bool is_last) {
  Job& job = *in_flight_.emplace_back(std::move(filling_));
  job.segment.frames = frames;
  job.segment.is_last = is_last;
  for (int c = 0; c < channels_ && job.filled < samples_around(frames); ++c) {
    std::fill(job.plane(c) + job.filled, job.plane(c) + samples_around(frames), 0.0F);
  }
  if (!is_last) {
    const size_t advance = static_cast<size_t>(frames) * info().frame_length;
    filling_ = idle_job();
    filling_->segment.first_frame = job.segment.first_frame + frames;
    filling_->filled = job.filled - std::min(job.filled, advance);
    for (int c = 0; c < channels_; ++c) std::copy_n(job.plane(c) + advance, filling_->filled, filling_->plane(c));
  }
  job.done = pool_.submit([this, &job](int worker) { encode(job, worker); });
  collect(workers_ + 1);
}

void SegmentPipeline::encode(Job& job, int worker) {
  std::array<const float*, kMaxChannels> planes;
  for (int c = 0; c < channels_; ++c) planes[c] = job.plane(c) + framing_.history;
  Segment segment = job.segment;
  segment.pcm = std::span(planes).first(channels_);
  if (!coders_[worker]) coders_[worker] = format_->make_coder();
  coders_[worker]->encode(segment, job.packets);
}

void SegmentPipeline::collect(size_t most_in_flight) {
  while (!in_flight_.empty()) {
    Job& job = *in_flight_.front();
    const bool ready = job.done.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
    if (!ready && in_flight_.size() <= most_in_flight) return;
    job.done.get();
    const dsp::FlushDenormals flush;
    format_->assemble(job.packets, job.segment.is_last, finished_);
    idle_.push_back(std::move(in_flight_.front()));
    in_flight_.pop_front();
  }
}

}  // namespace sone

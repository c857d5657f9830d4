#include "encoder/pipeline/segment_pipeline.h"

#include <algorithm>
#include <chrono>
#include <utility>

namespace sone {

struct SegmentPipeline::Job {
  explicit Job(int channels) : pcm(channels) {}

  Pcm pcm;
  Loudness loudness;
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

SegmentPipeline::SegmentPipeline(std::unique_ptr<FormatEncoder> format, int channels, int sample_rate_hz, int threads)
    : Pipeline(std::move(format), sample_rate_hz),
      channels_(channels),
      workers_(count_workers(threads, framing_)),
      chains_(std::max(workers_, 1)),
      pool_(workers_) {
  filling_ = job_from(0);
  fill_with_silence(filling_->pcm, 0);
}

SegmentPipeline::~SegmentPipeline() = default;

void SegmentPipeline::write(std::span<const float> pcm) {
  while (!pcm.empty()) {
    // A segment can go once it has its look-ahead and is known not to be the last.
    const int64_t first_frame = filling_->segment.first_frame;
    const int64_t end_frame = first_frame + framing_.frames_per_segment;
    const int64_t past_longest = start_of(first_frame + framing_.max_frames_per_segment()) + 1;
    if (fill(filling_->pcm, std::max(start_of(end_frame) + framing_.lookahead, past_longest), pcm))
      dispatch(end_frame, false);
  }
}

void SegmentPipeline::flush() {
  while (total_frames() - filling_->segment.first_frame > framing_.max_frames_per_segment())
    dispatch(filling_->segment.first_frame + framing_.frames_per_segment, false);
  dispatch(total_frames(), true);
  collect(0);
  format_->release_held(finished_);
}

std::unique_ptr<SegmentPipeline::Job> SegmentPipeline::job_from(int64_t first_frame) {
  if (idle_.empty()) idle_.push_back(std::make_unique<Job>(channels_));
  std::unique_ptr<Job> job = std::move(idle_.back());
  idle_.pop_back();
  job->segment = {.pcm = &job->pcm, .first_frame = first_frame, .loudness = &job->loudness};
  job->pcm.restart(start_of(first_frame) - framing_.history,
                   framing_.history + start_of(framing_.max_frames_per_segment()) + framing_.lookahead + 1);
  return job;
}

void SegmentPipeline::dispatch(int64_t end_frame, bool is_last) {
  Job& job = *in_flight_.emplace_back(std::move(filling_));
  job.segment.end_frame = end_frame;
  job.segment.is_last = is_last;
  fill_with_silence(job.pcm, start_of(end_frame) + framing_.lookahead);
  const float earlier = std::exchange(loudness_, follower_.follow(job.pcm, start_of(end_frame)));
  job.loudness = {job.segment.first_frame > 0 ? earlier : loudness_, loudness_, job.segment.first_frame};
  if (!is_last) {
    filling_ = job_from(end_frame);
    const int64_t first = filling_->pcm.end();
    filling_->pcm.resize_to(job.pcm.end());
    for (int c = 0; c < channels_; ++c)
      std::copy(job.pcm.at(c, first), job.pcm.at(c, job.pcm.end()), filling_->pcm.at(c, first));
  }
  job.done = pool_.submit([this, &job](int worker) { encode(job, worker); });
  collect(workers_ + 1);
}

void SegmentPipeline::encode(Job& job, int worker) {
  if (!chains_[worker]) chains_[worker] = format_->make_chain();
  Chain& chain = *chains_[worker];
  chain.start(job.segment);
  for (int64_t frame = job.segment.first_frame; job.segment.contains(frame); ++frame)
    chain.code_frame(frame, job.packets);
}

void SegmentPipeline::collect(size_t most_in_flight) {
  while (!in_flight_.empty()) {
    Job& job = *in_flight_.front();
    const bool ready = job.done.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
    if (!ready && in_flight_.size() <= most_in_flight) return;
    job.done.get();
    format_->assemble(job.packets, finished_);
    idle_.push_back(std::move(in_flight_.front()));
    in_flight_.pop_front();
  }
}

}  // namespace sone

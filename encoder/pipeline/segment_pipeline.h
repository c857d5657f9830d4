#pragma once

#include <deque>
#include <vector>

#include "codec/worker_pool.h"
#include "encoder/pipeline/pipeline.h"

namespace sone {

/// Cuts a file's PCM into the segments of chain.h and has them coded, on worker threads if there are any, while the
/// caller goes on filling the next one. It holds one segment for each thread and two more, however long the input.
class SegmentPipeline final : public Pipeline {
 public:
  SegmentPipeline(std::unique_ptr<FormatEncoder> format, int channels, int sample_rate_hz, int threads);
  ~SegmentPipeline() override;

  void write(std::span<const float> pcm) override;
  void flush() override;

 private:
  struct Job;

  /// An idle job or a new one, without samples yet.
  std::unique_ptr<Job> job_from(int64_t first_frame);
  /// Sends off the job being filled, and starts the next with the samples that both need.
  void dispatch(int64_t end_frame, bool is_last);
  void encode(Job& job, int worker);
  /// Passes on the packets of finished jobs, and waits until no more than `most_in_flight` are left.
  void collect(size_t most_in_flight);

  int channels_;
  int workers_;

  float loudness_ = 0;  // of the latest segment
  std::unique_ptr<Job> filling_;
  std::deque<std::unique_ptr<Job>> in_flight_;
  std::vector<std::unique_ptr<Job>> idle_;
  std::vector<std::unique_ptr<Chain>> chains_;  // by worker
  WorkerPool pool_;                             // last, so that its threads end before what they use
};

}  // namespace sone

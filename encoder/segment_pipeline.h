#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "codec/worker_pool.h"
#include "encoder/chain/format_encoder.h"

namespace sone {

/// Cuts PCM into the segments of format_encoder.h and has them coded, on worker threads if there are any, while the
/// caller goes on filling the next one. It holds one segment for each thread and two more, however long the input.
class SegmentPipeline {
 public:
  /// Input is clipped here, 36 dB above full scale, so that no energy in a coder can overflow.
  static constexpr float kMaxSample = 64;

  SegmentPipeline(std::unique_ptr<FormatEncoder> format, int channels, int threads);
  ~SegmentPipeline();

  const EncoderInfo& info() const { return format_->info(); }

  /// Whole, finite, interleaved samples.
  void write(std::span<const float> pcm);
  /// Codes silence until the last input sample has left a decoder. Only once, and last.
  void flush();
  std::optional<Packet> next_packet() { return finished_.pop(); }

  int64_t input_samples() const { return input_samples_; }
  /// How many frames the input so far needs.
  int64_t total_frames() const;

 private:
  struct Job;

  /// The length of a plane that reaches around this many frames.
  size_t samples_around(int frames) const;
  std::unique_ptr<Job> idle_job();
  /// Sends off the job being filled, and starts the next with the samples that both need.
  void dispatch(int frames, bool is_last);
  void encode(Job& job, int worker);
  /// Passes on the packets of finished jobs, and waits until no more than `most_in_flight` are left.
  void collect(size_t most_in_flight);

  std::unique_ptr<FormatEncoder> format_;
  Framing framing_;
  int channels_;
  int workers_;
  int64_t input_samples_ = 0;

  std::unique_ptr<Job> filling_;
  std::deque<std::unique_ptr<Job>> in_flight_;
  std::vector<std::unique_ptr<Job>> idle_;
  std::vector<std::unique_ptr<SegmentCoder>> coders_;  // by worker
  PacketQueue finished_;
  WorkerPool pool_;  // last, so that its threads end before what they use
};

}  // namespace sone

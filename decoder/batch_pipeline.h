// Decodes a stream batch by batch, on several threads where that gives the same samples as on one.
//
// Most decoders forget: after a few frames their state is the same whatever came before. A worker therefore starts a
// batch with the last frames of the one before it, as a warm-up. When that earlier batch is done, it shows whether the
// warm-up was enough. If not, as after damage or when SBR's states differ, the batch is decoded again in order.
// A decoder that never forgets (prediction) runs on one worker, a batch ahead of the caller.
#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <vector>

#include "codec/container/stream_reader.h"
#include "codec/format.h"
#include "codec/worker_pool.h"
#include "decoder/batch.h"

namespace sone {

class BatchPipeline {
 public:
  BatchPipeline(container::StreamReader& reader, const DecoderConfig& config);
  ~BatchPipeline();

  /// The items from first_item() on are the stream's next. A `pending` one is never included.
  const Batch& batch() const;
  size_t first_item() const;
  /// Why the stream stops after the last batch, if not because it has ended.
  const std::optional<Error>& failure() const { return failure_; }
  /// Whether the reader has given its last item.
  bool has_read_all() const { return has_read_all_; }

  /// Moves on to the next batch. False if there is none, for now or for good.
  bool advance();
  /// Decodes up to this many more items into the current batch, on the caller's thread. False if there were none.
  bool extend(int items);
  /// Decodes the stream's first batch again from this item on, now that the decoder has seen what it holds.
  void decode_again(size_t first);

  /// Drops all that was read, and waits for the workers. The reader's next frame has this index.
  void restart(int64_t index);
  /// FrameDecoder::memory_frames() after the current batch; nothing if that many frames may not be enough.
  std::optional<int> memory_frames() const { return is_he_aac(last_frame_.codec) ? std::nullopt : memory_frames_; }

 private:
  struct Job;

  bool fill(Batch& batch, int items);
  void note_state();
  int parallel_items() const;
  void submit_more();
  bool has_caught_up(const Job& job) const;
  void collect();

  container::StreamReader* reader_;
  DecoderConfig config_;
  int64_t first_index_ = 0;  // since the last restart
  int64_t next_index_ = 0;
  bool has_read_all_ = false;
  std::optional<Error> failure_;

  ConcealingDecoder decoder_;  // has seen the stream up to the end of the current batch
  std::optional<int> memory_frames_;
  Batch::Decoded last_frame_;
  std::unique_ptr<Job> current_;
  std::deque<std::unique_ptr<Job>> in_flight_;
  std::vector<std::unique_ptr<Job>> idle_;
  size_t workers_;
  WorkerPool pool_;  // last, so that its threads end before what they use
};

}  // namespace sone

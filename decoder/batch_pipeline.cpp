#include "decoder/batch_pipeline.h"

#include <algorithm>
#include <utility>

namespace sone {
namespace {

using container::Item;

/// On one thread, a batch's samples should still be in the cache when the caller takes them.
constexpr int kSerialItems = 8;
/// On several, it should outweigh its warm-up and the hand-over between threads.
constexpr int kParallelValues = 1 << 17;
constexpr int kWarmUpsPerBatch = 8;
constexpr int kMostParallelValues = 1 << 21;
constexpr int kMostParallelItems = 192;
/// Two seconds decode faster than threads start, and fastest in batches that touch little memory.
constexpr int kFramesBeforeThreads = 96;
constexpr int kFirstItems = 4;
/// How long concealment may take to fade back in, beyond the decoder's own memory.
constexpr int kRecoveryFrames = 16;

/// Null if the items have no samples.
const Batch::Decoded* last_frame_of(std::span<const Batch::Decoded> items) {
  const auto last = std::find_if(items.rbegin(), items.rend(), [](const auto& item) { return item.length > 0; });
  return last == items.rend() ? nullptr : &*last;
}

}  // namespace

struct BatchPipeline::Job {
  explicit Job(const DecoderConfig& config) : decoder(config) {}

  Batch batch;
  bool has_warm_up = false;  // or else it continues with the pipeline's own decoder
  size_t warm_up_items = 0;
  int64_t good_warm_up_frames = 0;
  LastingState warmed_state;
  ConcealingDecoder decoder;
  std::future<void> done;

  void warm_up_and_decode() {
    batch.warm_up(warm_up_items, decoder);
    good_warm_up_frames = decoder.memory_frames() ? decoder.good_frames_in_a_row() : 0;
    warmed_state = decoder.lasting_state();
    batch.decode(decoder);
  }
};

BatchPipeline::BatchPipeline(container::StreamReader& reader, const DecoderConfig& config)
    : reader_(&reader),
      config_(config),
      decoder_(config),
      current_(std::make_unique<Job>(config)),
      workers_(resolve_threads(config.threads) > 1 ? resolve_threads(config.threads) : 0),
      pool_(static_cast<int>(workers_)) {}

BatchPipeline::~BatchPipeline() = default;

const Batch& BatchPipeline::batch() const { return current_->batch; }
size_t BatchPipeline::first_item() const { return current_->warm_up_items; }

bool BatchPipeline::fill(Batch& batch, int items) {
  const size_t before = batch.coded().size();
  for (; items > 0 && !has_read_all_; --items) {
    Result<Item> item = reader_->next();
    if (!item) failure_ = item.error();
    has_read_all_ = !item || item->kind == Item::Kind::end;
    if (has_read_all_ || item->kind == Item::Kind::pending) break;
    const int64_t index = item->takes_time() ? next_index_++ : next_index_;
    batch.add(std::move(*item), reader_->demuxer().trim(), index);
  }
  return batch.coded().size() > before;
}

void BatchPipeline::note_state() {
  memory_frames_ = decoder_.memory_frames();
  if (const Batch::Decoded* last = last_frame_of(batch().decoded())) last_frame_ = *last;
}

bool BatchPipeline::extend(int items) {
  if (!fill(current_->batch, items)) return false;
  current_->batch.decode(decoder_);
  note_state();
  return true;
}

void BatchPipeline::decode_again(size_t first) {
  decoder_.reset();
  current_->batch.forget_decoded_from(first);
  current_->batch.decode(decoder_);
  note_state();
}

bool BatchPipeline::advance() {
  const bool is_under_way = next_index_ - first_index_ >= kFramesBeforeThreads;
  if (workers_ > 0 && in_flight_.empty() && is_under_way) submit_more();
  if (in_flight_.empty()) {
    current_->batch.clear();
    current_->warm_up_items = 0;
    return extend(is_under_way ? kSerialItems : kFirstItems);
  }
  collect();
  submit_more();
  return true;
}

int BatchPipeline::parallel_items() const {
  const int frame_values = std::max(1, last_frame_.length * last_frame_.format.channels);
  const int least_items = std::min(kWarmUpsPerBatch * memory_frames_.value_or(0), kMostParallelValues / frame_values);
  return std::clamp(std::max(kParallelValues / frame_values, least_items), kSerialItems, kMostParallelItems);
}

void BatchPipeline::submit_more() {
  while (in_flight_.size() <= workers_ && !has_read_all_) {
    const Batch& previous = in_flight_.empty() ? batch() : in_flight_.back()->batch;
    const bool can_warm_up = memory_frames_ && previous.frames() >= *memory_frames_;
    // A batch without a warm-up uses the pipeline's own decoder, so it must be the only one in flight: other jobs would
    // copy that decoder's headers while it changes them.
    if (!in_flight_.empty() && !(can_warm_up && in_flight_.front()->has_warm_up)) return;
    if (idle_.empty()) idle_.push_back(std::make_unique<Job>(config_));
    Job& job = *idle_.back();
    job.batch.clear();
    job.has_warm_up = can_warm_up;
    if (job.has_warm_up) job.batch.add_tail_of(previous, *memory_frames_);
    job.warm_up_items = job.batch.coded().size();
    if (!fill(job.batch, parallel_items())) return;
    if (job.has_warm_up) job.decoder.reset_like(decoder_);
    in_flight_.push_back(std::move(idle_.back()));
    idle_.pop_back();
    job.done = pool_.submit(
        [this, &job](int /*worker*/) { job.has_warm_up ? job.warm_up_and_decode() : job.batch.decode(decoder_); });
  }
}

/// Whether a job's warm-up ended in the state that the batch before it has left.
bool BatchPipeline::has_caught_up(const Job& job) const {
  if (!memory_frames_ || decoder_.good_frames_in_a_row() < *memory_frames_ + kRecoveryFrames) return false;
  // SBR may reject good frames early in a warm-up, when it lacks the values that they refer to. So fewer good frames
  // are asked of it, and the comparison of states decides.
  if (job.good_warm_up_frames < (job.warmed_state.empty() ? *memory_frames_ : kRecoveryFrames)) return false;
  const Batch::Decoded* warmed = last_frame_of(job.batch.decoded().first(job.warm_up_items));
  return warmed != nullptr && warmed->format == last_frame_.format && warmed->codec == last_frame_.codec &&
         job.warmed_state == decoder_.lasting_state();
}

void BatchPipeline::collect() {
  idle_.push_back(std::exchange(current_, std::move(in_flight_.front())));
  in_flight_.pop_front();
  Job& job = *current_;
  job.done.get();
  if (job.has_warm_up && has_caught_up(job)) {
    std::swap(decoder_, job.decoder);
  } else if (job.has_warm_up) {
    job.batch.forget_decoded_from(job.warm_up_items);
    job.batch.decode(decoder_);
  }
  note_state();
}

void BatchPipeline::restart(int64_t index) {
  for (; !in_flight_.empty(); in_flight_.pop_front()) {
    in_flight_.front()->done.get();
    idle_.push_back(std::move(in_flight_.front()));
  }
  current_->batch.clear();
  current_->warm_up_items = 0;
  // In mid-stream, what earlier frames have told of the format is still needed.
  if (index == 0) decoder_ = ConcealingDecoder(config_);
  decoder_.reset();
  first_index_ = next_index_ = index;
  has_read_all_ = false;
  failure_.reset();
}

}  // namespace sone

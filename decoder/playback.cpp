#include "decoder/playback.h"

#include <algorithm>
#include <climits>

#include "codec/container/limits.h"
#include "codec/format.h"
#include "codec/mpa/header.h"
#include "codec/status.h"

namespace sone {
namespace {

using container::Item;

/// Frames that are decoded before the format is stated, since SBR, PS or a second channel may show late. More would
/// delay the start of a live stream.
constexpr size_t kLookAheadItems = 16;
/// In MPEG audio only the number of channels can show late. Fewer frames touch less memory, which matters to the speed
/// of a short stream.
constexpr size_t kLookAheadItemsForMpa = 4;
/// PS shows only after an SBR header, which a capture of a broadcast may wait some seconds for.
constexpr size_t kLookAheadItemsForPs = 64;

/// Frames that are decoded and dropped before the target of a seek if the decoder never forgets. They cover SBR's
/// longest wait for a header, and four rounds of the Main profile's predictor resets.
constexpr int kLongPreRollFrames = 1024;
constexpr int kFramesPerBookmark = 1024;

/// From the stream's own counts, or else from MPEG audio headers that all agree.
int average_bitrate_bps(const Batch& batch, const container::Demuxer& demuxer, const container::Trim& trim,
                        double frames_per_second) {
  std::optional<int> common;
  for (const Batch::Coded& coded : batch.coded()) {
    if (coded.item.kind != Item::Kind::frame) continue;
    const auto header = coded.item.aac ? std::nullopt : mpa::parse_header(batch.bytes_of(coded));
    const int bitrate = header ? header->bitrate_bps() : 0;
    common = common.value_or(bitrate) == bitrate ? bitrate : 0;
  }
  if (!demuxer.stated_bytes() || trim.frames.value_or(0) == 0) return common.value_or(0);
  const double frame_bytes = static_cast<double>(*demuxer.stated_bytes()) / static_cast<double>(*trim.frames);
  return static_cast<int>(std::min<double>(8 * frame_bytes * frames_per_second, INT_MAX));
}

}  // namespace

Playback::Playback(container::Input input, const DecoderConfig& config)
    : config_(config),
      input_(std::move(input)),
      reader_(input_, {config.ignore_crc, config.track}),
      pipeline_(reader_, config),
      timeline_(config.gapless) {}

Result<bool> Playback::start() {
  if (info_) return true;
  const Result<bool> is_open = reader_.open();
  if (!is_open || !*is_open) return is_open;
  if (bookmarks_.empty()) bookmarks_.push_back({reader_.demuxer().clone(), timeline_, {}});

  if (!look_ahead()) return false;
  const std::optional<size_t> first = first_good_item();
  if (!first) return why_nothing_decodes();
  describe_stream(*first);
  return true;
}

/// Decodes the stream's first batch. False if that needs more input.
bool Playback::look_ahead() {
  std::optional<size_t> first = first_good_item();
  while (!has_seen_enough(first) && !pipeline_.has_read_all()) {
    if (!pipeline_.extend(1) && !pipeline_.has_read_all()) return false;
    if (!first) first = first_good_item();
  }
  if (first && has_late_extension(*first)) pipeline_.decode_again(*first);
  return true;
}

bool Playback::has_seen_enough(std::optional<size_t> first) const {
  const auto decoded = pipeline_.batch().decoded();
  if (!first) return decoded.size() >= limits::kLeadingBadFrames;
  if (is_mpa(decoded[*first].codec)) return decoded.size() >= *first + kLookAheadItemsForMpa;
  const bool may_have_ps = decoded.back().codec == Codec::he_aac && decoded.back().format.channels == 1;
  return decoded.size() >= *first + (may_have_ps ? kLookAheadItemsForPs : kLookAheadItems);
}

std::optional<size_t> Playback::first_good_item() const {
  const auto decoded = pipeline_.batch().decoded();
  const auto first = std::ranges::find_if(decoded, [](const Batch::Decoded& item) { return item.length > 0; });
  return first == decoded.end() ? std::nullopt : std::optional<size_t>(first - decoded.begin());
}

Error Playback::why_nothing_decodes() const {
  if (pipeline_.failure()) return *pipeline_.failure();
  const Batch& batch = pipeline_.batch();
  for (const Batch::Decoded& decoded : batch.decoded()) {
    if (decoded.damage) return {decoded.damage->code, "no frame can be decoded: " + decoded.damage->message};
  }
  return invalid_data(batch.coded().empty() ? "the stream has no frames" : batch.coded().back().item.cause);
}

/// Whether SBR or PS has shown since the first good frame, which then was decoded without it.
bool Playback::has_late_extension(size_t first) const {
  const auto decoded = pipeline_.batch().decoded();
  return std::ranges::any_of(decoded, [&](const Batch::Decoded& later) {
    return is_he_aac(later.codec) && later.codec != decoded[first].codec;
  });
}

void Playback::describe_stream(size_t first) {
  const Batch& batch = pipeline_.batch();
  const Batch::Coded& coded = batch.coded()[first];
  const Batch::Decoded& decoded = batch.decoded()[first];
  shape_ = bookmarks_.front().shape = {coded.item, decoded};

  StreamInfo& info = info_.emplace();
  info.container = reader_.demuxer().container();
  info.codec = decoded.codec;
  info.format = decoded.format;
  for (const Batch::Decoded& later : batch.decoded()) {
    if (later.length == 0 || later.format.sample_rate_hz != info.format.sample_rate_hz) continue;
    if (later.format.channels > info.format.channels) info.format = later.format;
    if (later.codec == Codec::he_aac_v2) info.codec = later.codec;
  }
  const int rate_hz = info.format.sample_rate_hz;
  const container::Trim trim = shape_.whole_trim(coded.trim);
  info.delay_samples = static_cast<int>(std::min<int64_t>(timeline_.delay_samples(trim, rate_hz), INT_MAX));
  info.length_samples = timeline_.length_samples(trim, decoded.length, rate_hz);
  info.bitrate_bps =
      average_bitrate_bps(batch, reader_.demuxer(), coded.trim, static_cast<double>(rate_hz) / decoded.length);
}

Result<DecodeStep> Playback::next() {
  if (failure_) return *failure_;
  const Result<bool> has_started = start();
  if (!has_started) return *(failure_ = has_started.error());
  if (!*has_started) return DecodeStep();
  for (;;) {
    if (next_item_ == pipeline_.batch().coded().size()) {
      const bool has_more = pipeline_.advance();
      next_item_ = pipeline_.first_item();
      if (!has_more && pipeline_.failure()) return *pipeline_.failure();
      if (!has_more) return DecodeStep(pipeline_.has_read_all() ? DecodeEvent::end : DecodeEvent::need_input);
    }
    const Batch::Decoded& decoded = pipeline_.batch().decoded()[next_item_];
    if (decoded.length > 0 && !decoded.damage) {
      const DecodeStep step = take_good_frames();
      if (!step.block.pcm.empty()) return step;
      continue;
    }
    Result<DecodeStep> step = take_damage();
    if (!step || step->event != DecodeEvent::audio) return step;
  }
}

/// Moves past a frame, and gives those of its samples that are wanted.
std::span<const float> Playback::take_samples() {
  const Batch& batch = pipeline_.batch();
  const Batch::Coded& coded = batch.coded()[next_item_];
  const Batch::Decoded& decoded = batch.decoded()[next_item_++];
  const float* pcm = batch.pcm_of(decoded);
  int length = decoded.length;
  if (length > 0) {
    shape_ = {coded.item, decoded};
    has_seen_gain_control_ |= decoded.has_gain_control;
    damage_.doubtful_profile = decoded.codec == Codec::aac_ssr && !has_seen_gain_control_;
  } else {
    length = shape_.length_of(coded.item);
    silence_.resize(static_cast<size_t>(length) * shape_.format.channels);
    pcm = silence_.data();
  }
  const int64_t unwanted = discard_until_ - timeline_.position();
  Timeline::Range range = timeline_.advance(shape_.whole_trim(coded.trim), length, shape_.format.sample_rate_hz);
  range.begin += static_cast<int>(std::clamp<int64_t>(unwanted, 0, range.end - range.begin));
  const ptrdiff_t channels = shape_.format.channels;
  return {pcm + range.begin * channels, pcm + range.end * channels};
}

/// Joins as many frames as follow each other in memory.
DecodeStep Playback::take_good_frames() {
  const Batch& batch = pipeline_.batch();
  DecodeStep step(DecodeEvent::audio, batch.coded()[next_item_].item.offset);
  std::span<const float>& pcm = step.block.pcm;
  pcm = take_samples();
  step.block.format = shape_.format;
  while (!pcm.empty() && next_item_ < batch.coded().size()) {
    const Batch::Decoded& decoded = batch.decoded()[next_item_];
    const Batch::Coded& coded = batch.coded()[next_item_];
    if (decoded.length == 0 || decoded.damage || decoded.format != shape_.format ||
        batch.pcm_of(decoded) != pcm.data() + pcm.size() || coded.index == coded.trim.first_frame) {
      break;
    }
    pcm = {pcm.data(), pcm.size() + take_samples().size()};
  }
  return step;
}

/// Damage before the target of a seek is passed over, as an empty step of audio.
Result<DecodeStep> Playback::take_damage() {
  const Item& item = pipeline_.batch().coded()[next_item_].item;
  const Error cause = pipeline_.batch().decoded()[next_item_].damage.value_or(invalid_data(item.cause));
  DecodeStep step(DecodeEvent::concealed, item.offset);
  if (item.takes_time()) {
    step.block.pcm = take_samples();
    step.block.format = shape_.format;
  } else {
    ++next_item_;
    step.event = item.kind == Item::Kind::junk ? DecodeEvent::skipped_junk : DecodeEvent::truncated;
  }
  const bool is_before_target = discard_until_ > 0 && timeline_.position() <= discard_until_;
  if (is_before_target && step.event != DecodeEvent::truncated) return DecodeStep(DecodeEvent::audio);

  cause_ = cause.message + " (at byte " + std::to_string(item.offset) + ")";
  step.cause = cause_;
  if (damage_.first_cause.empty()) damage_.first_cause = cause_;
  if (step.event == DecodeEvent::concealed) ++damage_.concealed_frames;
  if (step.event == DecodeEvent::truncated) damage_.truncated = true;
  damage_.skipped_bytes += static_cast<int64_t>(item.junk_bytes);
  if (config_.strict) return *(failure_ = Error{cause.code, cause_});
  return step;
}

Status Playback::seek(int64_t sample) {
  if (sample < 0) return invalid_argument("cannot seek to before the first sample");
  const int64_t position = std::max(timeline_.position(), discard_until_);
  const int pre_roll_frames = pipeline_.memory_frames() ? *pipeline_.memory_frames() + 2 : kLongPreRollFrames;
  const int64_t warm_up_from = sample - int64_t{pre_roll_frames} * shape_.length;
  if (input_.size() && (sample < position || warm_up_from > timeline_.position() || failure_)) {
    failure_.reset();
    if (const Status moved = return_to_before(warm_up_from); !moved) return *(failure_ = moved.error());
  } else if (sample < timeline_.position()) {
    return Error{ErrorCode::io, "the input cannot seek backwards"};
  }
  discard_until_ = sample;
  return {};
}

/// Walks through the frames without decoding them, up to the one that holds `sample`.
Status Playback::return_to_before(int64_t sample) {
  const auto later = std::partition_point(bookmarks_.begin() + 1, bookmarks_.end(),
                                          [&](const Bookmark& mark) { return mark.timeline.position() < sample; });
  reader_.return_to(*later[-1].demuxer);
  timeline_ = later[-1].timeline;
  shape_ = later[-1].shape;
  while (timeline_.position() < sample) {
    const Result<Item> item = reader_.next();
    SONE_TRY(item);
    if (item->kind == Item::Kind::end) break;
    if (!item->takes_time()) continue;
    const bool starts_part = timeline_.next_frame() == reader_.demuxer().trim().first_frame;
    if (item->aac ? !container::is_same(item->aac, shape_.aac) : starts_part) measure_shape(*item);
    timeline_.advance(shape_.whole_trim(reader_.demuxer().trim()), shape_.length_of(*item),
                      shape_.format.sample_rate_hz);
    if (timeline_.next_frame() >= bookmarks_.back().timeline.next_frame() + kFramesPerBookmark) {
      bookmarks_.push_back({reader_.demuxer().clone(), timeline_, shape_});
    }
  }
  pipeline_.restart(timeline_.next_frame());
  next_item_ = 0;
  if (timeline_.next_frame() == 0) look_ahead();
  return {};
}

/// Only decoding tells whether a new configuration has SBR.
void Playback::measure_shape(const Item& item) {
  ConcealingDecoder decoder(config_);
  Batch batch;
  batch.add(item, {}, 0);
  batch.decode(decoder);
  const Batch::Decoded& decoded = batch.decoded().front();
  if (decoded.length > 0) shape_ = {item, decoded};
}

}  // namespace sone

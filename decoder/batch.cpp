#include "decoder/batch.h"

#include <algorithm>
#include <utility>

#include "codec/dsp/denormals.h"
#include "codec/dsp/interleave.h"
#include "codec/status.h"

namespace sone {
namespace {

/// Room for a batch that is filled frame by frame, as a stream's first is, so that its samples need not move.
constexpr size_t kSpareFrames = 16;

}  // namespace

void Batch::clear() {
  coded_.clear();
  bytes_.clear();
  frames_ = 0;
  forget_decoded_from(0);
}

void Batch::add(container::Item item, const container::Trim& trim, int64_t index) {
  const container::Bytes bytes = std::exchange(item.bytes, {});
  if (item.takes_time()) ++frames_;
  coded_.push_back({std::move(item), trim, index, bytes_.size(), bytes.size()});
  bytes_.append(bytes);
}

void Batch::add_tail_of(const Batch& other, int frames) {
  size_t first = other.coded_.size();
  while (first > 0 && frames > 0) frames -= other.coded_[--first].item.takes_time() ? 1 : 0;
  for (const Coded& coded : other.coded().subspan(first)) {
    container::Item item = coded.item;
    item.bytes = other.bytes_of(coded);
    add(std::move(item), coded.trim, coded.index);
  }
}

void Batch::forget_decoded_from(size_t first) {
  if (first >= decoded_.size()) return;
  values_ = decoded_[first].first_value;
  decoded_.resize(first);
}

Status Batch::decode_frame(const Coded& coded, ConcealingDecoder& decoder) {
  frame_.length = 0;
  SONE_TRY(decoder.configure(coded.item.aac));
  if (coded.item.kind == container::Item::Kind::frame) {
    return decoder.decode({bytes_of(coded), coded.index, coded.item.crc, coded.item.is_suspect}, frame_);
  }
  decoder.conceal(frame_);
  return invalid_data(coded.item.cause);
}

/// Leaves the item's samples, if it has any, in frame_.
const Batch::Decoded& Batch::decode_next(ConcealingDecoder& decoder) {
  const Coded& coded = coded_[decoded_.size()];
  Decoded& decoded = decoded_.emplace_back();
  decoded.first_value = values_;
  if (!coded.item.takes_time()) return decoded;
  if (const Status status = decode_frame(coded, decoder); !status) decoded.damage = status.error();
  if (frame_.length == 0) return decoded;
  decoded.codec = frame_.codec;
  decoded.format = frame_.format;
  decoded.length = frame_.length;
  decoded.has_gain_control = frame_.has_gain_control;
  return decoded;
}

void Batch::warm_up(size_t items, ConcealingDecoder& decoder) {
  const dsp::FlushDenormals flush;
  while (decoded_.size() < items) decode_next(decoder);
}

void Batch::decode(ConcealingDecoder& decoder) {
  const dsp::FlushDenormals flush;
  while (decoded_.size() < coded_.size()) {
    const Decoded& decoded = decode_next(decoder);
    if (decoded.length == 0) continue;
    const size_t frame_values = static_cast<size_t>(frame_.length) * frame_.format.channels;
    values_ += frame_values;
    if (pcm_.size() < values_)
      pcm_.resize(values_ + frame_values * std::max(coded_.size() - decoded_.size(), kSpareFrames));
    dsp::interleave(std::span(frame_.planes).first(frame_.format.channels), frame_.length, &pcm_[decoded.first_value]);
  }
}

}  // namespace sone

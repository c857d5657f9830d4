#include "encoder/aac/block_writer.h"

#include <algorithm>

#include "codec/aac/syntax.h"
#include "encoder/aac/voice_over.h"

namespace sone::aac {
namespace {

constexpr int kEndBits = 3;

/// The bands up to the highest that any group of the element codes.
int used_sfbs(const ChannelElement& element, const IcsInfo& info) {
  // Every prediction_used is sent: above max_sfb, FFmpeg would go on with those of earlier frames.
  int count = info.prediction ? std::min<int>(info.max_sfb, kMaxPredictedBands) : 0;
  for (int channel = 0; channel < element.channels(); ++channel) {
    for (int group = 0; group < info.num_window_groups(); ++group) {
      int sfb = info.max_sfb;
      while (sfb > count && element.streams[channel].codebook[band_index(group, sfb - 1)] == kZeroCodebook) --sfb;
      count = sfb;
    }
  }
  return count;
}

MsMask cheapest_ms_mask(const ChannelElement& element) {
  bool none = true;
  bool all = true;
  for_each_band(element.streams[0].info, [&](int slot) {
    const int right = element.streams[1].codebook[slot];
    if (element.streams[0].codebook[slot] == kZeroCodebook && right == kZeroCodebook) return;
    none = none && !element.ms_used[slot];
    all = all && element.ms_used[slot] && !is_intensity(right);  // decoders disagree on "all" with intensity
  });
  return none ? MsMask::none : all ? MsMask::all : MsMask::per_band;
}

}  // namespace

void complete_element(const IcsInfo& info, ChannelElement& element) {
  const int max_sfb = used_sfbs(element, info);
  for (ChannelStream& stream : element.streams) {
    stream.info = info;
    stream.info.max_sfb = static_cast<uint8_t>(max_sfb);
    if (max_sfb == 0) stream.tns.clear();
  }
  if (element.channels() == 2) element.ms_mask = cheapest_ms_mask(element);
}

BlockWriter::BlockWriter(const StreamPlan& plan, const Extensions* extensions)
    : plan_(plan), parameters_(plan.stream.parameters()), extensions_(extensions) {
  // A trial may be far larger than a block may be: each line can take 32 bits, and side information comes on top.
  constexpr int kMostTrialBytesPerChannel = 5 * kFrameLength;
  block_.reserve(static_cast<size_t>(plan.layout.channels) * kMostTrialBytesPerChannel);
  element_.reserve(size_t{2} * kMostTrialBytesPerChannel);
}

const FillElement* BlockWriter::extension_of(int64_t frame, size_t element) const {
  if (extensions_ == nullptr) return nullptr;
  const FillElement& extension = (*extensions_)[frame].fill_elements[element];
  return extension.payload.empty() ? nullptr : &extension;
}

int BlockWriter::fixed_bits(int64_t frame) const {
  int bits = silent_block_bits(plan_.layout);
  for (size_t element = 0; element < plan_.layout.elements.size(); ++element) {
    if (const FillElement* extension = extension_of(frame, element))
      bits += fill_element_bits(static_cast<int>(extension->payload.size()));
  }
  return bits / 8 * 8;
}

void BlockWriter::begin(int64_t frame) {
  frame_ = frame;
  next_element_ = 0;
  block_.clear();
}

bool BlockWriter::add(const ChannelElement& element) {
  if (plan_.layout.elements.size() == 1) {
    write_element(block_, parameters_, element);
  } else {
    element_.clear();
    if (element.id == ElementId::cce) {
      write_voice_over(element_, parameters_, plan_.layout, element);
    } else {
      write_element(element_, parameters_, element);
    }
    if (element_.position() > static_cast<size_t>(element.channels()) * kMaxBitsPerChannel) return false;
    BitReader bits(element_.bytes());
    block_.copy(bits, element_.position());
  }
  if (const FillElement* extension = extension_of(frame_, next_element_++)) write_element(block_, *extension);
  return true;
}

int BlockWriter::bits() const { return static_cast<int>((block_.position() + kEndBits + 7) / 8 * 8); }

std::span<const uint8_t> BlockWriter::finish(int padding_bits) {
  if (padding_bits > 0) write_padding(block_, bits() + padding_bits - kEndBits - static_cast<int>(block_.position()));
  write_block_end(block_);
  return block_.bytes();
}

}  // namespace sone::aac

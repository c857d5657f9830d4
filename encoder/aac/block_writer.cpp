#include "encoder/aac/block_writer.h"

#include <algorithm>

#include "codec/aac/low_delay_extensions.h"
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

int BlockWriter::fixed_bits(int64_t frame, std::span<const uint8_t> ancillary_data) const {
  const auto fill_bits = [](const FillElement& fill) {
    return fill.payload.empty() ? 0 : fill_element_bits(static_cast<int>(fill.payload.size()));
  };
  constexpr int kMostDataHeaderBits = 24;
  const BlockExtensions& extensions = extensions_of(frame);
  int bits = silent_block_bits(plan_.layout) + fill_bits(extensions.dynamic_range);
  for (const SbrPayload& sbr : extensions.sbr) bits += plan_.is_low_delay() ? sbr.bits : fill_bits(sbr.fill);
  if (!ancillary_data.empty()) bits += kMostDataHeaderBits + 8 * static_cast<int>(ancillary_data.size());
  return bits / 8 * 8;
}

void BlockWriter::begin(int64_t frame, std::span<const uint8_t> ancillary_data) {
  frame_ = frame;
  ancillary_data_ = ancillary_data;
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
  const std::vector<SbrPayload>& sbr = extensions_of(frame_).sbr;
  if (!plan_.is_low_delay() && !sbr.empty() && !sbr[next_element_].fill.payload.empty())
    write_element(block_, sbr[next_element_].fill);
  if (++next_element_ == plan_.layout.elements.size()) add_trailing_data();
  return true;
}

void BlockWriter::add_trailing_data() {
  const BlockExtensions& extensions = extensions_of(frame_);
  if (plan_.is_low_delay()) {
    for (const SbrPayload& sbr : extensions.sbr) {
      BitReader payload(sbr.fill.payload);
      block_.copy(payload, sbr.bits);
    }
    block_.write_bytes(extensions.dynamic_range.payload);
    if (!ancillary_data_.empty()) write_low_delay_data(block_, ancillary_data_);
    return;
  }
  if (!extensions.dynamic_range.payload.empty()) write_element(block_, extensions.dynamic_range);
  if (ancillary_data_.empty()) return;
  DataElement data;
  data.bytes.assign(ancillary_data_);
  write_element(block_, data);
}

int BlockWriter::bits() const {
  return static_cast<int>((block_.position() + (plan_.is_low_delay() ? 0 : kEndBits) + 7) / 8 * 8);
}

std::span<const uint8_t> BlockWriter::finish(int padding_bits) {
  if (plan_.is_low_delay()) {
    write_low_delay_end(block_, padding_bits / 8);
    return block_.bytes();
  }
  if (padding_bits > 0) write_padding(block_, bits() + padding_bits - kEndBits - static_cast<int>(block_.position()));
  write_block_end(block_);
  return block_.bytes();
}

}  // namespace sone::aac

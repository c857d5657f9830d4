#include "bindings/fdk/output_channels.h"

#include <algorithm>
#include <bit>
#include <numbers>

#include "bindings/fdk/speakers.h"
#include "sone/pcm.h"

namespace sone::fdk {
namespace {

constexpr float kHalfPower = 1 / std::numbers::sqrt2_v<float>;

}  // namespace

void OutputChannels::arrange(const PcmFormat& decoded, bool is_doubled_mono, const ChannelSettings& settings) {
  decoded_channels_ = decoded.channels;
  count_ = is_doubled_mono ? 1 : decoded.channels;
  const uint32_t speakers = count_ == 1 ? kCentre : decoded.channel_mask;
  for (int i = 0; i < count_; ++i) mixes_[i] = {speaker_of_channel(speakers, i), {i, i}, {1, 0}};

  if (speakers != 0) {
    if (count_ == 2) choose_from_dual(settings.dual_mode);
    if (settings.most == 6 && count_ > 6) fold_into_5_point_1();
    if (count_ < settings.least) extend_to(settings.least);
    std::ranges::sort(mixes(), {}, [&, all = mask()](const Mix& mix) {
      return settings.wav_order ? channel_of_speaker(all, mix.speaker) : place_in_mpeg_order(all, mix.speaker);
    });
  }
  describe();
}

uint32_t OutputChannels::mask() const {
  uint32_t speakers = 0;
  for (int i = 0; i < count_; ++i) speakers |= mixes_[i].speaker;
  return speakers;
}

OutputChannels::Mix* OutputChannels::find(uint32_t speaker) {
  return &*std::ranges::find(mixes(), speaker, &Mix::speaker);
}

void OutputChannels::choose_from_dual(int mode) {
  if (mode == 0) return;
  for (Mix& mix : mixes())
    mix = mode == 3 ? Mix{mix.speaker, {0, 1}, {0.5F, 0.5F}} : Mix{mix.speaker, {mode - 1, 0}, {1, 0}};
}

/// For 5.1 with one more pair, or with a back centre. Each of those joins its nearest speaker, and both lose 3 dB.
void OutputChannels::fold_into_5_point_1() {
  const uint32_t speakers = mask();
  const uint32_t extra = speakers & ~k5Point1;
  const bool is_in_front = extra == kInnerFrontPair || extra == kTopFrontPair;
  if ((speakers & k5Point1) != k5Point1 || !(is_in_front || extra == kSidePair || extra == kBackCentre)) return;
  for (int side = 0; side < 2; ++side) {
    Mix& target = *find(speaker_of_channel(is_in_front ? kFrontPair : kBackPair, side));
    target.sources[1] = find(speaker_of_channel(extra, side % std::popcount(extra)))->sources[0];
    target.gains = {kHalfPower, extra == kBackCentre ? 0.5F : kHalfPower};
  }
  count_ = 6;  // the others come later in WAV order
}

void OutputChannels::extend_to(int channels) {
  if (channels == 2) {
    mixes_[count_++] = mixes_[0];
    for (int side = 0; side < 2; ++side) mixes_[side].speaker = speaker_of_channel(kFrontPair, side);
    return;
  }
  if (channels == 8 && (mask() & (kSidePair | kBackPair)) == kBackPair) {  // the surrounds of 5.1 are the sides of 7.1
    for (int side = 0; side < 2; ++side)
      find(speaker_of_channel(kBackPair, side))->speaker = speaker_of_channel(kSidePair, side);
  }
  while (count_ < channels) {
    const uint32_t unused = speaker_of_channel(k7Point1 & ~mask(), 0);
    mixes_[count_++] = {.speaker = unused};
  }
}

void OutputChannels::describe() {
  uint32_t sounding = 0;
  for (const Mix& mix : mixes()) sounding |= mix.is_silent() ? 0 : mix.speaker;
  for (int i = 0, silent = 0; i < count_; ++i) {
    const Mix& mix = mixes_[i];
    if (mix.is_silent()) {
      types_[i] = ACT_NONE;
      indices_[i] = silent++;
    } else {  // channels that have no position count as a row in front
      types_[i] = sounding == 0 ? ACT_FRONT : type_of(mix.speaker);
      indices_[i] = sounding == 0 ? i : index_within_type(sounding, mix.speaker);
    }
  }
}

void OutputChannels::render(std::span<const float> decoded, int16_t* output) const {
  bool is_unchanged = count_ == decoded_channels_;
  for (int i = 0; i < count_; ++i) is_unchanged = is_unchanged && mixes_[i].sources[0] == i && mixes_[i].gains[0] == 1;
  if (is_unchanged) return pcm_to_s16(decoded, {output, decoded.size()});

  std::array<float, 16 * kMaxChannels> mixed;
  while (!decoded.empty()) {
    size_t values = 0;
    for (; !decoded.empty() && values + count_ <= mixed.size(); decoded = decoded.subspan(decoded_channels_)) {
      for (const Mix& mix : std::span(mixes_).first(count_))
        mixed[values++] = mix.gains[0] * decoded[mix.sources[0]] + mix.gains[1] * decoded[mix.sources[1]];
    }
    pcm_to_s16(mixed, {output, values});
    output += values;
  }
}

}  // namespace sone::fdk

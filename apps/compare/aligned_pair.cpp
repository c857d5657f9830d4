#include "apps/compare/aligned_pair.h"

#include <algorithm>
#include <cmath>

#include "apps/system/text.h"
#include "codec/dsp/interleave.h"
#include "codec/status.h"
#include "psycho/delay.h"

namespace sone::app {
namespace {

constexpr size_t kBlockSamples = 1 << 14;
/// The delay is found in this much audio, once the reference has a sound in its first half.
constexpr size_t kSearchSamples = size_t{3} * AlignedPair::kMaxDelaySamples;
/// -60 dB: a codec may well drop what is quieter.
constexpr float kLeastSound = 0.001F;

Error named(const std::string& name, const Error& error) { return {error.code, text("{}: {}", name, error.message)}; }

std::span<const float> at_most(std::span<const float> values, size_t count) {
  return values.first(std::min(count, values.size()));
}

}  // namespace

Result<NamedInput> NamedInput::open(const std::string& path, const InputOptions& options) {
  Result<AudioInput> audio = AudioInput::open(path, options);
  if (!audio) return named(path, audio.error());
  return NamedInput{path, std::move(*audio)};
}

std::vector<float>& SampleQueue::tail() {
  values_.erase(values_.begin(), values_.begin() + static_cast<ptrdiff_t>(std::exchange(taken_, 0)));
  return values_;
}

std::span<const float> SampleQueue::take(size_t count) {
  const std::span<const float> taken = at_most(samples(), count);
  taken_ += taken.size();
  return taken;
}

Status AlignedPair::Side::fill(size_t count) {
  while (queue.samples().size() < count) {
    const auto pcm = input.audio.read();
    if (!pcm) return named(input.name, pcm.error());
    if (pcm->empty()) break;
    if (!dsp::all_finite(*pcm)) return named(input.name, invalid_data("some samples are NaN or infinite"));
    std::vector<float>& tail = queue.tail();
    tail.insert(tail.end(), pcm->begin(), pcm->end());
  }
  return {};
}

Status AlignedPair::Side::drain() {
  while (!queue.take(SIZE_MAX).empty()) SONE_TRY(fill(1));
  return {};
}

Status AlignedPair::look_for_delay(size_t channels) {
  const size_t window = kSearchSamples * channels;
  SONE_TRY(reference_.fill(window));
  SONE_TRY(test_.fill(window));
  const std::span<const float> reference = at_most(reference_.queue.samples(), window);
  const auto is_quiet = [](float sample) { return std::abs(sample) < kLeastSound; };
  if (reference.size() == window && std::ranges::all_of(reference.first(window / 2), is_quiet)) return {};

  delay_samples_ = psycho::find_delay(reference, at_most(test_.queue.samples(), window), static_cast<int>(channels),
                                      kMaxDelaySamples);
  (*delay_samples_ > 0 ? test_ : reference_).queue.take(std::abs(*delay_samples_) * channels);
  return {};
}

Result<AlignedPair::Block> AlignedPair::read() {
  const size_t channels = reference_.input.audio.format().channels;
  if (!delay_samples_) SONE_TRY(look_for_delay(channels));
  size_t count = kBlockSamples * channels;
  for (Side* side : {&reference_, &test_}) {
    SONE_TRY(side->fill(kBlockSamples * channels));
    count = std::min(count, side->queue.samples().size());
  }
  if (count == 0) {
    SONE_TRY(reference_.drain());
    SONE_TRY(test_.drain());
  }
  return Block{reference_.queue.take(count), test_.queue.take(count)};
}

}  // namespace sone::app

#include "psycho/meter/aligner.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "psycho/delay.h"

namespace sone::psycho {
namespace {

constexpr size_t kBlockSamples = 1 << 14;
constexpr int kMaxDelaySamples = 1 << 16;
/// The delay is found in this much audio, once the reference has a sound in its first half.
constexpr size_t kSearchSamples = size_t{3} * kMaxDelaySamples;
/// The least level, -60 dB, that counts as a sound. A codec may well drop what is quieter.
constexpr float kLeastSound = 0.001F;

std::span<const float> at_most(std::span<const float> values, size_t count) {
  return values.first(std::min(count, values.size()));
}

}  // namespace

void Aligner::Queue::append(std::span<const float> pcm) {
  // Values move only when fewer remain than were taken, so a long queue costs no more for each value than a short one.
  if (taken_ >= waiting().size())
    values_.erase(values_.begin(), values_.begin() + static_cast<ptrdiff_t>(std::exchange(taken_, 0)));
  values_.insert(values_.end(), pcm.begin(), pcm.end());
  appended_values_ += std::ssize(pcm);
}

std::span<const float> Aligner::Queue::take(size_t count) {
  const std::span<const float> taken = at_most(waiting(), count);
  taken_ += taken.size();
  return taken;
}

bool Aligner::both_ready(size_t samples) const {
  return reference_.is_ready(samples * channels_) && test_.is_ready(samples * channels_);
}

void Aligner::look_for_delay() {
  const size_t window = kSearchSamples * channels_;
  const std::span<const float> reference = at_most(reference_.waiting(), window);
  const auto is_quiet = [](float sample) { return std::abs(sample) < kLeastSound; };
  const bool is_too_early = reference.size() == window && std::ranges::all_of(reference.first(window / 2), is_quiet);
  if (is_too_early && !test_.waiting().empty()) return;

  delay_samples_ =
      find_delay(reference, at_most(test_.waiting(), window), static_cast<int>(channels_), kMaxDelaySamples);
  (*delay_samples_ > 0 ? test_ : reference_).take(std::abs(*delay_samples_) * channels_);
}

std::optional<AlignedBlock> Aligner::next_block() {
  if (!delay_samples_) {
    if (!both_ready(kSearchSamples)) return std::nullopt;
    look_for_delay();
  }
  if (!both_ready(kBlockSamples)) return std::nullopt;
  const size_t count = std::min({kBlockSamples * channels_, reference_.waiting().size(), test_.waiting().size()});
  if (count > 0) return AlignedBlock{reference_.take(count), test_.take(count)};

  // One signal is over, so the rest of the other has no partner.
  for (Queue* each : {&reference_, &test_}) each->take(SIZE_MAX);
  return std::nullopt;
}

}  // namespace sone::psycho

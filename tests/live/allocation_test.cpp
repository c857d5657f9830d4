// A live encoder may run where waiting for the heap is not allowed. This program counts every call of operator new.

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <new>

#include "codec/format.h"
#include "tests/live/live_run.h"
#include "tests/support/catch.h"
#include "tests/support/signals.h"

namespace {

size_t allocations = 0;

}  // namespace

[[gnu::noinline]] void* operator new(size_t bytes) {
  ++allocations;
  if (void* memory = std::malloc(std::max<size_t>(bytes, 1))) return memory;
  throw std::bad_alloc();
}
void* operator new(size_t bytes, const std::nothrow_t& /*tag*/) noexcept { return operator new(bytes); }
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, size_t /*bytes*/) noexcept { operator delete(memory); }

// An aligned block lies inside a plain one, whose address is kept just before it.
[[gnu::noinline]] void* operator new(size_t bytes, std::align_val_t alignment) {
  size_t room = bytes + static_cast<size_t>(alignment);
  void* plain = operator new(sizeof(void*) + room);
  void* aligned = static_cast<void**>(plain) + 1;
  std::align(static_cast<size_t>(alignment), bytes, aligned, room);
  static_cast<void**>(aligned)[-1] = plain;
  return aligned;
}
[[gnu::noinline]] void operator delete(void* memory, std::align_val_t /*alignment*/) noexcept {
  if (memory != nullptr) operator delete(static_cast<void**>(memory)[-1]);
}
void operator delete(void* memory, size_t /*bytes*/, std::align_val_t alignment) noexcept {
  operator delete(memory, alignment);
}

namespace sone::test {
namespace {

class Discard final : public ByteSink {
 public:
  Status write(std::span<const uint8_t> /*bytes*/) override { return {}; }
};

/// From the end of create() to the end of the stream, through attacks, silence and every control.
size_t allocations_of(const EncoderConfig& config) {
  const int channels = config.format.channels + (config.aac.voice_over ? 1 : 0);
  std::vector<float> pcm = music(kLiveRateHz / 2, kLiveRateHz, channels);
  const std::vector<float> attacks = clicks(kLiveRateHz / 2, kLiveRateHz);
  for (size_t i = 0; i < pcm.size(); ++i) pcm[i] += attacks[i / channels];
  const std::vector<float> silence(pcm.size() / channels / 4 * channels);
  const std::array<uint8_t, 3> note = {1, 2, 3};
  Discard sink;
  const size_t at_start = allocations;
  auto encoder = FileEncoder::create(config, sink);
  if (!encoder) FAIL(encoder.error().message);
  REQUIRE(allocations > at_start);

  const size_t before = allocations;
  const bool is_quality = config.rate_mode == RateMode::quality;
  const bool works = encoder->write(pcm) && encoder->request_join_point() && encoder->add_ancillary_data(note) &&
                     encoder->write(silence) &&
                     (is_quality ? encoder->set_quality(9) : encoder->set_bitrate(config.bitrate_bps * 3 / 2)) &&
                     encoder->write(pcm) &&
                     (config.rate_mode != RateMode::constant || encoder->set_max_reservoir_bits(0)) &&
                     encoder->write(silence) && encoder->finish();
  const size_t count = allocations - before;
  REQUIRE(works);
  return count;
}

TEST_CASE("a live encoder does not allocate after it has been created") {
  EncoderConfig config = live_config(GENERATE(from_range(kLiveCodecs)));
  config.container = is_mpa(config.codec)         ? Container::mpa
                     : is_low_delay(config.codec) ? Container::latm
                                                  : Container::adts;
  std::tie(config.rate_mode, config.effort) = GENERATE(table<RateMode, Effort>(
      {{RateMode::constant, Effort::normal}, {RateMode::average, Effort::fast}, {RateMode::quality, Effort::best}}));
  CAPTURE(name(config.codec), config.rate_mode);
  CHECK(allocations_of(config) == 0);
}

TEST_CASE("nor does it with other containers, profiles and layouts") {
  EncoderConfig config =
      live_config(GENERATE(Codec::aac, Codec::aac_main, Codec::aac_ssr, Codec::he_aac, Codec::aac_eld));
  if (config.codec == Codec::aac_eld) config.aac.eld_sbr = EldSbr::dual_rate;
  config.container = GENERATE(Container::latm, Container::mp4);
  config.format.channels = 6;
  config.bitrate_bps *= 3;
  config.aac.dynamic_range_control = true;
  config.aac.voice_over = config.codec == Codec::aac_main && config.container == Container::mp4;
  CAPTURE(name(config.codec), name(config.container));
  CHECK(allocations_of(config) == 0);
}

}  // namespace
}  // namespace sone::test

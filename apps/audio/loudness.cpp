#include "apps/audio/loudness.h"

#include <algorithm>
#include <cmath>

#include "apps/system/shared_library.h"
#include "codec/dsp/interleave.h"
#include "codec/format.h"
#include "codec/status.h"

#if SONE_EBUR128
#include <ebur128.h>
#endif

namespace sone::app {

#if SONE_EBUR128

namespace {

struct Ebur128 {
  SharedLibrary library{SONE_EBUR128_PATH};
  SONE_IMPORT(library, ebur128_init);
  SONE_IMPORT(library, ebur128_destroy);
  SONE_IMPORT(library, ebur128_set_channel);
  SONE_IMPORT(library, ebur128_change_parameters);
  SONE_IMPORT(library, ebur128_add_frames_float);
  SONE_IMPORT(library, ebur128_loudness_global_multiple);
  SONE_IMPORT(library, ebur128_loudness_range);
  SONE_IMPORT(library, ebur128_true_peak);
};

const Ebur128& ebur128() {
  static const Ebur128 loaded;
  return loaded;
}

/// BS.1770 leaves the LFE out, and weights the speakers at the sides by 1.5 dB more. In 5.1 those are named back.
int weight_class(uint32_t position, uint32_t mask) {
  using namespace speaker;
  const uint32_t sides = (mask & kSideLeft) != 0 ? kSideLeft | kSideRight : kBackLeft | kBackRight;
  return position == kLowFrequency ? EBUR128_UNUSED : (position & sides) != 0 ? EBUR128_LEFT_SURROUND : EBUR128_CENTER;
}

Result<std::shared_ptr<ebur128_state>> make_meter(const PcmFormat& format) {
  constexpr int kModes = EBUR128_MODE_I | EBUR128_MODE_LRA | EBUR128_MODE_TRUE_PEAK;
  ebur128_state* state = ebur128().ebur128_init(format.channels, format.sample_rate_hz, kModes);
  if (state == nullptr) return unsupported("libebur128 cannot measure audio of this format");
  const uint32_t mask = format.channel_mask != 0 ? format.channel_mask : default_channel_mask(format.channels);
  uint32_t rest = mask;
  for (int channel = 0; channel < format.channels; ++channel, rest &= rest - 1)
    ebur128().ebur128_set_channel(state, channel, weight_class(rest & ~(rest - 1), mask));
  return std::shared_ptr<ebur128_state>(state, [](ebur128_state* owned) { ebur128().ebur128_destroy(&owned); });
}

std::optional<double> gated_loudness(std::vector<ebur128_state*> states) {
  double lufs = 0;
  const int result = ebur128().ebur128_loudness_global_multiple(states.data(), states.size(), &lufs);
  return result == EBUR128_SUCCESS && std::isfinite(lufs) ? std::optional(lufs) : std::nullopt;
}

LoudnessMeasurement conclude(std::shared_ptr<ebur128_state> meter) {
  Loudness loudness{gated_loudness({meter.get()})};
  ebur128().ebur128_loudness_range(meter.get(), &loudness.range_lu);
  for (unsigned channel = 0; channel < meter->channels; ++channel) {
    double peak = 0;
    ebur128().ebur128_true_peak(meter.get(), channel, &peak);
    loudness.true_peak = std::max(loudness.true_peak, peak);
  }
  // The blocks' energies stay for the album, and the seconds of samples that it holds shrink to nearly nothing.
  constexpr int kTinyRateHz = 100;
  ebur128().ebur128_change_parameters(meter.get(), 1, kTinyRateHz);
  return {loudness, std::move(meter)};
}

}  // namespace

Status check_loudness_library() { return ebur128().library.status(); }

Result<LoudnessMeasurement> measure_loudness(AudioInput& input, const std::function<void()>& on_block) {
  SONE_TRY(check_loudness_library());
  auto meter = make_meter(input.format());
  while (true) {
    SONE_TRY(meter);
    const auto pcm = input.read();
    SONE_TRY(pcm);
    if (input.can_widen()) {
      SONE_TRY(input.restart());
      meter = make_meter(input.format());
      continue;
    }
    if (pcm->empty()) return conclude(std::move(*meter));
    if (!dsp::all_finite(*pcm)) return invalid_data("it has samples that are NaN or infinite");
    if (ebur128().ebur128_add_frames_float(meter->get(), pcm->data(), pcm->size() / input.format().channels) !=
        EBUR128_SUCCESS)
      return limit_exceeded("out of memory");
    if (on_block) on_block();
  }
}

Loudness album_loudness(std::span<const LoudnessMeasurement> tracks) {
  Loudness album;
  std::vector<ebur128_state*> states;
  for (const LoudnessMeasurement& track : tracks) {
    states.push_back(static_cast<ebur128_state*>(track.blocks.get()));
    album.true_peak = std::max(album.true_peak, track.loudness.true_peak);
  }
  album.lufs = gated_loudness(std::move(states));
  return album;
}

#else

Status check_loudness_library() { return unsupported("loudness needs libebur128, and this sone was built without"); }

Result<LoudnessMeasurement> measure_loudness(AudioInput& /*input*/, const std::function<void()>& /*on_block*/) {
  return check_loudness_library().error();
}

/// Never called: without libebur128 no measurement can be made.
Loudness album_loudness(std::span<const LoudnessMeasurement> /*tracks*/) { return {}; }

#endif

}  // namespace sone::app

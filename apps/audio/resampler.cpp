#include "apps/audio/resampler.h"

#include "apps/system/shared_library.h"
#include "apps/system/text.h"
#include "codec/status.h"

#if SONE_SOXR
#include <soxr.h>
#endif

namespace sone::app {

#if SONE_SOXR

namespace {

struct Soxr {
  SharedLibrary library{SONE_SOXR_PATH};
  SONE_IMPORT(library, soxr_create);
  SONE_IMPORT(library, soxr_process);
  SONE_IMPORT(library, soxr_delete);
};

const Soxr& api() {
  static const Soxr loaded;
  return loaded;
}

Error resampling_error(soxr_error_t cause) { return unsupported(text("cannot resample: {}", cause)); }

}  // namespace

Resampler::Resampler(soxr* state, int channels) : state_(state, api().soxr_delete), channels_(channels) {}

Result<Resampler> Resampler::create(int from_hz, int to_hz, int channels) {
  SONE_TRY(api().library.status());
  soxr_error_t error = nullptr;
  // The defaults: interleaved float, 20 bits of precision, one thread.
  soxr* state = api().soxr_create(from_hz, to_hz, channels, &error, nullptr, nullptr, nullptr);
  if (error != nullptr) return resampling_error(error);
  return Resampler(state, channels);
}

Status Resampler::run(const float* pcm, size_t samples, std::vector<float>& output) {
  constexpr size_t kStepSamples = 4096;
  size_t made = 0;
  do {
    const size_t start = output.size();
    output.resize(start + kStepSamples * channels_);
    size_t taken = 0;
    const auto error = api().soxr_process(state_.get(), pcm, samples, &taken, &output[start], kStepSamples, &made);
    if (error != nullptr) return resampling_error(error);
    output.resize(start + made * channels_);
    pcm += taken * channels_;
    samples -= taken;
  } while (samples > 0 || made == kStepSamples);
  return {};
}

#else

Result<Resampler> Resampler::create(int from_hz, int to_hz, int /*channels*/) {
  return unsupported(text("going from {} to {} Hz needs soxr, and this sone was built without", from_hz, to_hz));
}

/// Never called: without soxr no Resampler can be made.
Status Resampler::run(const float* /*pcm*/, size_t /*samples*/, std::vector<float>& /*output*/) { return {}; }

#endif

Status Resampler::process(std::span<const float> pcm, std::vector<float>& output) {
  return pcm.empty() ? Status() : run(pcm.data(), pcm.size() / channels_, output);
}

Status Resampler::flush(std::vector<float>& output) { return run(nullptr, 0, output); }

Result<std::vector<float>> resample(std::span<const float> pcm, int from_hz, int to_hz, int channels) {
  if (from_hz == to_hz) return std::vector<float>(pcm.begin(), pcm.end());
  auto resampler = Resampler::create(from_hz, to_hz, channels);
  SONE_TRY(resampler);
  std::vector<float> output;
  SONE_TRY(resampler->process(pcm, output));
  SONE_TRY(resampler->flush(output));
  return output;
}

}  // namespace sone::app

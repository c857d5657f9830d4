#include "sone/resampler.h"

#include "bindings/c/boundary.h"

using namespace sone;
using namespace sone::capi;

struct sone_resampler {
  sone_block block_of(std::span<const float> pcm) const { return to_c({output, pcm}, /*concealed=*/false); }

  SplineResampler spline;
  PcmFormat output;
};

sone_status sone_resampler_open(sone_format input, int output_rate_hz, sone_resampler** resampler, sone_error* error) {
  return open_handle(resampler, error, [&] {
    return new sone_resampler{value_of(SplineResampler::create(from_c(input), output_rate_hz)),
                              {output_rate_hz, input.channels, input.channel_mask}};
  });
}

sone_status sone_resampler_write(sone_resampler* resampler, const float* pcm, size_t samples, sone_block* block,
                                 sone_error* error) {
  *block = {};
  return guarded(error, [&] {
    *block = resampler->block_of(resampler->spline.write({pcm, samples * resampler->output.channels}));
  });
}

sone_status sone_resampler_finish(sone_resampler* resampler, sone_block* block, sone_error* error) {
  *block = {};
  return guarded(error, [&] { *block = resampler->block_of(resampler->spline.flush()); });
}

void sone_resampler_close(sone_resampler* resampler) { delete resampler; }

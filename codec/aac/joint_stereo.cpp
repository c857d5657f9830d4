#include "codec/aac/joint_stereo.h"

#include <algorithm>

#include "codec/aac/dequantise.h"
#include "codec/dsp/vector_math.h"

namespace sone::aac {

void decode_mid_side(const ChannelElement& pair, const Bands& bands, float* left, float* right) {
  if (pair.ms_mask == MsMask::none) return;
  // Neighbouring bands are joined into runs.
  int first = 0;
  int end = 0;
  const auto finish_run = [&] { dsp::sum_and_difference(left + first, right + first, end - first); };
  for_each_window_band(pair.streams[0].info, bands, [&](WindowBand band) {
    const int codebook = std::max(pair.streams[0].codebook[band.index], pair.streams[1].codebook[band.index]);
    if (!pair.is_ms(band.index) || codebook >= kNoiseCodebook) return;
    if (band.first != end) {
      finish_run();
      first = band.first;
    }
    end = band.first + band.width;
  });
  finish_run();
}

void decode_intensity(const ChannelElement& pair, const Bands& bands, const float* left, float* right) {
  const ChannelStream& stream = pair.streams[1];
  if (!uses_codebook(stream, kIntensityInPhase) && !uses_codebook(stream, kIntensityOutOfPhase)) return;
  for_each_window_band(stream.info, bands, [&](WindowBand band) {
    const int codebook = stream.codebook[band.index];
    if (!is_intensity(codebook)) return;
    // The standard lets only a transmitted ms_used invert the phase. FFmpeg, and so its streams, also count
    // MsMask::all.
    const bool inverted = (codebook == kIntensityOutOfPhase) != pair.is_ms(band.index);
    const float gain = quarter_power_of_two(-stream.scalefactor[band.index]);
    dsp::scale(left + band.first, inverted ? -gain : gain, band.width, right + band.first);
  });
}

}  // namespace sone::aac

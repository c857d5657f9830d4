// The quality meter, for src/meter-instance.ts.
#include "bindings/js/wasm/meter.h"

#include <cmath>

#include "bindings/js/wasm/host.h"

namespace sone::wasm {

/// NaN stands for a value that the signals do not have.
void SONE_WASM_IMPORT(onComparison)(double odg, const char* why_no_grade, double nmr_db, double snr_db,
                                    double image_error, int delay_samples);

MeterConfig meter_config;

namespace {

std::optional<QualityMeter> meter;
std::vector<float> pcm;

}  // namespace

void SONE_WASM_EXPORT(openMeter)(int channels, uint32_t channel_mask) {
  meter_config.format = {kMeterSampleRateHz, channels, channel_mask};
  keep(QualityMeter::create(meter_config), meter);
}

void SONE_WASM_EXPORT(writeSamples)(MeterInput input, size_t samples) {
  interleave_input(samples, meter_config.format.channels, pcm);
  check(meter->write(input, pcm));
}

void SONE_WASM_EXPORT(endInput)(MeterInput input) { check(meter->end(input)); }

void SONE_WASM_EXPORT(finish)() {
  const Result<Comparison> result = meter->finish();
  if (!check(result)) return;
  const Scores& scores = result->scores;
  onComparison(scores.odg.value_or(NAN), scores.why_no_grade.c_str(), scores.nmr_db.value_or(NAN),
               result->snr_db.value_or(NAN), result->image_error.value_or(NAN), result->delay_samples);
}

}  // namespace sone::wasm

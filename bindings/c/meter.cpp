#include "sone/meter.h"

#include <limits>

#include "bindings/c/boundary.h"

using namespace sone;
using namespace sone::capi;

struct sone_meter {
  QualityMeter meter;
  size_t channels;
  Comparison comparison{};
};

namespace {

MeterInput to_input(int input) { return to_enum(input, MeterInput::test, "input"); }

double or_nan(std::optional<double> value) { return value.value_or(std::numeric_limits<double>::quiet_NaN()); }

}  // namespace

sone_status sone_meter_open(sone_format format, sone_meter** meter, sone_error* error) {
  return open_handle(meter, error, [&] {
    return new sone_meter{value_of(QualityMeter::create({from_c(format)})), static_cast<size_t>(format.channels)};
  });
}

sone_status sone_meter_write(sone_meter* meter, int input, const float* pcm, size_t samples, sone_error* error) {
  return guarded(error, [&] { check(meter->meter.write(to_input(input), {pcm, samples * meter->channels})); });
}

sone_status sone_meter_end(sone_meter* meter, int input, sone_error* error) {
  return guarded(error, [&] { check(meter->meter.end(to_input(input))); });
}

sone_status sone_meter_finish(sone_meter* meter, sone_comparison* comparison, sone_error* error) {
  *comparison = {};
  return guarded(error, [&] {
    const Comparison& result = meter->comparison = value_of(meter->meter.finish());
    comparison->odg = or_nan(result.scores.odg);
    comparison->nmr_db = or_nan(result.scores.nmr_db);
    comparison->snr_db = or_nan(result.snr_db);
    comparison->image_error = or_nan(result.image_error);
    comparison->compared_samples = result.compared_samples;
    comparison->why_no_grade = result.scores.why_no_grade.c_str();
    comparison->delay_samples = result.delay_samples;
  });
}

void sone_meter_close(sone_meter* meter) { delete meter; }

#include "sone/meter.h"

#include <soxr.h>

#include <memory>

#include "module.h"

namespace sone::python {
namespace {

/// Takes one signal to the meter's rate with soxr's defaults, as the program does.
class MeterResampler {
 public:
  explicit MeterResampler(const PcmFormat& format) : channels_(format.channels) {
    soxr_error_t error = nullptr;
    soxr_.reset(soxr_create(format.sample_rate_hz, kMeterSampleRateHz, channels_, &error, nullptr, nullptr, nullptr));
    if (error != nullptr) throw failure(error);
  }

  /// No samples end the signal.
  Result<std::span<const float>> convert(std::span<const float> pcm) {
    constexpr size_t kStepFrames = 4096;
    const bool is_end = pcm.empty();
    size_t filled = 0;
    for (size_t made = kStepFrames; made == kStepFrames || !pcm.empty(); filled += made * channels_) {
      output_.resize(filled + kStepFrames * channels_);
      size_t taken = 0;
      const soxr_error_t error = soxr_process(soxr_.get(), is_end ? nullptr : pcm.data(), pcm.size() / channels_,
                                              &taken, &output_[filled], kStepFrames, &made);
      if (error != nullptr) return failure(error);
      pcm = pcm.subspan(taken * channels_);
    }
    return std::span<const float>(output_).first(filled);
  }

 private:
  static Error failure(soxr_error_t cause) {
    return {ErrorCode::unsupported, std::string("cannot resample: ") + cause};
  }

  unsigned channels_;
  std::unique_ptr<soxr, void (*)(soxr*)> soxr_{nullptr, soxr_delete};
  std::vector<float> output_;
};

Comparison compare(const PcmArray& reference, const PcmArray& test, const PcmFormat& format) {
  // soxr fills tables that all its resamplers share when one is made, so that is done under Python's lock.
  MeterResampler for_reference(format), for_test(format);
  const auto resample = [&](MeterInput input, std::span<const float> pcm) {
    return (input == MeterInput::reference ? for_reference : for_test).convert(pcm);
  };
  const nb::gil_scoped_release without_lock;
  return value_of(blaming_arguments(compare_all(values_of(reference), values_of(test), {format, resample})));
}

}  // namespace

void bind_meter(nb::module_& module) {
  nb::class_<Scores>(module, "Scores")
      .def_ro("odg", &Scores::odg)
      .def_ro("why_no_grade", &Scores::why_no_grade)
      .def_ro("nmr_db", &Scores::nmr_db);
  nb::class_<Comparison>(module, "Comparison")
      .def_ro("scores", &Comparison::scores)
      .def_ro("channels", &Comparison::channels)
      .def_ro("snr_db", &Comparison::snr_db)
      .def_ro("image_error", &Comparison::image_error)
      .def_ro("compared_frames", &Comparison::compared_samples)
      .def_ro("delay", &Comparison::delay_samples);
  module.def("compare", compare, nb::arg("reference").noconvert(), nb::arg("test").noconvert(), nb::arg("format"));
}

}  // namespace sone::python

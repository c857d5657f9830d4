#include "module.h"

#include "sone/sone.h"

namespace sone::python {
namespace {

nb::object exception_type(ErrorCode code) {
  if (code == ErrorCode::invalid_argument) return nb::borrow(PyExc_ValueError);
  if (code == ErrorCode::io) return nb::borrow(PyExc_OSError);
  return nb::module_::import_("sone._errors")
      .attr(code == ErrorCode::invalid_data ? "InvalidDataError" : "UnsupportedError");
}

void translate_error(const std::exception_ptr& thrown, void* /*payload*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const Error& error) {
    // A message may quote bytes of the stream, and "%s" replaces those that are not UTF-8.
    PyErr_Format(exception_type(error.code).ptr(), "%s", error.message.c_str());
  }
}

void bind_format(nb::module_& module) {
  nb::class_<PcmFormat>(module, "Format")
      .def(nb::init<int, int, uint32_t>(), nb::arg("samplerate"), nb::arg("channels"), nb::arg("channel_mask"))
      .def_ro("samplerate", &PcmFormat::sample_rate_hz)
      .def_ro("channels", &PcmFormat::channels)
      .def_ro("channel_mask", &PcmFormat::channel_mask);
}

}  // namespace
}  // namespace sone::python

NB_MODULE(_native, module) {
  using namespace sone::python;
  nb::set_leak_warnings(false);  // objects that a daemon thread holds at exit are no fault
  nb::register_exception_translator(translate_error);
  module.attr("VERSION") = sone_version();
  module.attr("MAX_CHANNELS") = sone::kMaxChannels;
  bind_format(module);
  bind_decoders(module);
  bind_encoder(module);
  bind_meter(module);
}

// The module sone._native: the library's objects, with Python's lock released while they work.
//
// It is private to the package, which checks arguments, converts arrays and keeps each object to one thread at a time.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include <span>

#include "sone/format.h"

namespace sone::python {

namespace nb = nanobind;

/// Frames by channels.
using PcmArray = nb::ndarray<const float, nb::ndim<2>, nb::c_contig, nb::device::cpu>;
using WithoutLock = nb::call_guard<nb::gil_scoped_release>;

inline std::span<const float> values_of(const PcmArray& pcm) { return {pcm.data(), pcm.size()}; }

// These throw a failure as an Error, which reaches Python as the exception for its code.

inline void check(const Status& status) {
  if (!status) throw Error(status.error());
}

template <typename T>
T value_of(Result<T> result) {
  if (!result) throw Error(result.error());
  return std::move(*result);
}

/// For calls that take PCM. NaN in it is a wrong argument to Python, whose InvalidDataError is about streams.
template <typename Outcome>
Outcome blaming_arguments(Outcome outcome) {
  if (outcome || outcome.error().code != ErrorCode::invalid_data) return outcome;
  return Error{ErrorCode::invalid_argument, outcome.error().message};
}

void bind_decoders(nb::module_& module);
void bind_encoder(nb::module_& module);
void bind_meter(nb::module_& module);

}  // namespace sone::python

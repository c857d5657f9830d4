// What every WebAssembly module shares with its host, src/instance.ts.
//
// An instance of a module holds one encoder, decoder or meter, so that object is a global and needs no handle. The host
// leaves bytes and samples in the input buffer and calls an export; results and errors come back through imports.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "sone/result.h"

#define SONE_WASM_EXPORT(name) __attribute__((export_name(#name))) name
#define SONE_WASM_IMPORT(name) __attribute__((import_module("host"), import_name(#name))) name

namespace sone::wasm {

/// The first bytes of the input buffer.
std::span<const uint8_t> input_bytes(size_t size);
/// The samples of the input buffer, which holds one channel after another.
void interleave_input(size_t samples, size_t channels, std::vector<float>& pcm);

/// Makes the host throw the error once the export has returned.
void report(const Error& error);

/// Whether a Status or Result is a success. A failure is reported.
template <typename Outcome>
bool check(const Outcome& outcome) {
  if (!outcome) report(outcome.error());
  return static_cast<bool>(outcome);
}

/// Like check(), and moves the value of a success into `place`.
template <typename T>
bool keep(Result<T> result, std::optional<T>& place) {
  if (result) place.emplace(std::move(*result));
  return check(result);
}

}  // namespace sone::wasm

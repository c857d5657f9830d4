#include "bindings/js/wasm/host.h"

#include <cstdlib>
#include <new>

namespace sone::wasm {

void SONE_WASM_IMPORT(onError)(ErrorCode code, const char* message);

namespace {

std::vector<float> input;

/// The modules have no exceptions, so the instance ends here, and the host learns why.
void run_out_of_memory() {
  onError(ErrorCode::limit_exceeded, "out of memory");
  std::abort();
}

[[maybe_unused]] const std::new_handler previous_handler = std::set_new_handler(run_out_of_memory);

}  // namespace

/// Makes room in the input buffer, and returns its address.
void* SONE_WASM_EXPORT(reserveInput)(size_t bytes) {
  if (input.size() * sizeof(float) < bytes) input.resize(bytes / sizeof(float) + 1);
  return input.data();
}

std::span<const uint8_t> input_bytes(size_t size) { return {reinterpret_cast<const uint8_t*>(input.data()), size}; }

void interleave_input(size_t samples, size_t channels, std::vector<float>& pcm) {
  pcm.resize(samples * channels);
  for (size_t c = 0; c < channels; ++c) {
    const float* plane = input.data() + c * samples;
    for (size_t i = 0; i < samples; ++i) pcm[i * channels + c] = plane[i];
  }
}

void report(const Error& error) { onError(error.code, error.message.c_str()); }

}  // namespace sone::wasm

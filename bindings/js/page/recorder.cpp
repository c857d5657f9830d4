// Adds the report's recorder to wasm/meter.cpp, for jobs.ts.
#include "apps/report/recorder.h"

#include "apps/report/recording.h"
#include "bindings/js/wasm/host.h"
#include "bindings/js/wasm/meter.h"

namespace sone::wasm {
namespace {

std::optional<app::Recorder> recorder;
std::string json;

}  // namespace

void SONE_WASM_EXPORT(startRecording)(int channels) { meter_config.observer = &recorder.emplace(channels); }

const char* SONE_WASM_EXPORT(recordingJson)() {
  json = app::recording_json(*recorder);
  return json.c_str();
}

}  // namespace sone::wasm

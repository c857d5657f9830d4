// The page in bindings/js compiles this file to WebAssembly, so it uses none of the program's libraries.
#include "apps/report/recording.h"

#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <utility>

#include "sone/pcm.h"

namespace sone::app {
namespace {

constexpr int kSpectrogramFloorDb = -130;
constexpr int kNoiseToMaskFloorDb = -40;

std::string base64(std::span<const uint8_t> bytes) {
  constexpr std::string_view kDigits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string digits;
  for (size_t at = 0; at < bytes.size(); at += 3) {
    const size_t count = std::min<size_t>(3, bytes.size() - at);
    uint32_t group = 0;
    for (size_t i = 0; i < count; ++i) group |= bytes[at + i] << (16 - 8 * i);
    for (size_t i = 0; i < 4; ++i) digits += i <= count ? kDigits[group >> (18 - 6 * i) & 63] : '=';
  }
  return digits;
}

std::string comma_separated(const std::vector<std::string>& items) {
  std::string joined;
  for (const std::string& item : items) joined.append(joined.empty() ? "" : ",").append(item);
  return joined;
}

std::string array_json(const std::vector<std::string>& values) { return '[' + comma_separated(values) + ']'; }

std::string object_json(std::initializer_list<std::pair<std::string, std::string>> fields) {
  std::vector<std::string> items;
  for (const auto& [name, value] : fields) items.push_back(('"' + name + "\":").append(value));
  return '{' + comma_separated(items) + '}';
}

/// 16 bits, with the low byte first.
std::string samples_json(std::span<const float> pcm) {
  std::vector<int16_t> samples(pcm.size());
  pcm_to_s16(pcm, samples);
  std::vector<uint8_t> bytes;
  for (const int16_t sample : samples) {
    bytes.push_back(static_cast<uint8_t>(sample));
    bytes.push_back(static_cast<uint8_t>(sample >> 8));
  }
  return '"' + base64(bytes) + '"';
}

std::string picture_json(const Timeline& timeline, int hop, int floor_db) {
  return object_json({{"rows", std::to_string(timeline.rows())},
                      {"samplesPerColumn", std::to_string(timeline.frames_per_column() * hop)},
                      {"floorDb", std::to_string(floor_db)},
                      {"levels", '"' + base64(timeline.levels(static_cast<float>(floor_db))) + '"'}});
}

std::string excerpt_json(const Excerpt& excerpt) {
  return object_json({{"firstSample", std::to_string(excerpt.first_sample)},
                      {"channels", std::to_string(excerpt.channels)},
                      {"reference", samples_json(excerpt.reference)},
                      {"test", samples_json(excerpt.test)}});
}

}  // namespace

std::string recording_json(const Recorder& recorder) {
  std::vector<std::string> spectrograms;
  for (const Spectrogram& spectrogram : recorder.spectrograms())
    spectrograms.push_back(picture_json(spectrogram.timeline(), Spectrogram::kHop, kSpectrogramFloorDb));
  std::vector<std::string> centres;
  for (const float hz : MeterObserver::band_centres_hz()) centres.push_back(std::to_string(std::lround(hz)));
  return object_json({{"rate", std::to_string(kMeterSampleRateHz)},
                      {"samples", std::to_string(recorder.samples())},
                      {"spectrograms", array_json(spectrograms)},
                      {"noiseToMask", picture_json(recorder.noise_to_mask(), MeterObserver::kHop, kNoiseToMaskFloorDb)},
                      {"bandCentres", array_json(centres)},
                      {"excerpt", excerpt_json(recorder.worst_excerpt())}});
}

}  // namespace sone::app

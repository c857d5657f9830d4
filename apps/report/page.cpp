#include "apps/report/page.h"

#include <algorithm>

#include "apps/audio/samples.h"
#include "apps/system/text.h"
#include "codec/status.h"
#include "report_assets.h"

namespace sone::app {
namespace {

constexpr float kSpectrogramFloorDb = -130;
constexpr float kNoiseToMaskFloorDb = -40;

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

std::string samples_json(std::span<const float> pcm) {
  std::vector<uint8_t> bytes(2 * pcm.size());
  pack_samples(pcm, SampleFormat::s16, bytes.data());
  return '"' + base64(bytes) + '"';
}

std::string picture_json(const Timeline& timeline, int hop, float floor_db) {
  return text(R"({{"rows":{},"samplesPerColumn":{},"floorDb":{},"levels":"{}"}})", timeline.rows(),
              timeline.frames_per_column() * hop, floor_db, base64(timeline.levels(floor_db)));
}

std::string recording_json(const Recorder& recorder) {
  const auto spectrogram = [&](int i) {
    return picture_json(recorder.spectrograms()[i].timeline(), Spectrogram::kHop, kSpectrogramFloorDb);
  };
  std::string centres;
  for (const float hz : MeterObserver::band_centres_hz()) centres += text("{}{:.0f}", centres.empty() ? "" : ",", hz);
  const Excerpt& excerpt = recorder.worst_excerpt();
  return text(R"({{"rate":{},"samples":{},"spectrograms":[{},{},{}],"noiseToMask":{},"bandCentres":[{}],)"
              R"("excerpt":{{"firstSample":{},"channels":{},"reference":{},"test":{}}}}})",
              kMeterSampleRateHz, recorder.samples(), spectrogram(0), spectrogram(1), spectrogram(2),
              picture_json(recorder.noise_to_mask(), MeterObserver::kHop, kNoiseToMaskFloorDb), centres,
              excerpt.first_sample, excerpt.channels, samples_json(excerpt.reference), samples_json(excerpt.test));
}

/// With every '<' escaped, nothing in the data can end the element.
std::string data_element(std::string_view id, std::string_view json) {
  std::string element = text(R"(<script type="application/json" id="{}">)", id);
  for (const char& c : json) element += c == '<' ? "\\u003c" : std::string_view(&c, 1);
  return element + "</script>\n";
}

}  // namespace

Status write_page(std::string_view results_json, std::span<const Recorder* const> recordings, OutputFile& file) {
  SONE_TRY(file.write(kReportHtml));
  SONE_TRY(file.write(text("<style>\n{}</style>\n", kReportCss)));
  SONE_TRY(file.write(data_element("results", results_json)));
  for (size_t i = 0; i < recordings.size(); ++i) {
    if (recordings[i] != nullptr)
      SONE_TRY(file.write(data_element(text("recording-{}", i), recording_json(*recordings[i]))));
  }
  return file.write(text("<script>\n{}</script>\n", kReportScript));
}

}  // namespace sone::app

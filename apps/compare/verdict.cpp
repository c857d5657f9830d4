#include "apps/compare/verdict.h"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "apps/report/page.h"
#include "apps/system/text.h"
#include "codec/status.h"

namespace sone::app {
namespace {

using Json = nlohmann::ordered_json;

/// A recording takes about 6 MB of the page, so only the measurements with the lowest grades keep theirs.
constexpr int kMaxRecordings = 12;

Json number(std::optional<double> value) { return value ? Json(std::round(*value * 1e4) / 1e4) : Json(); }

Json to_json(const Scores& scores) {
  Json json = {{"odg", number(scores.odg)}, {"nmr_db", number(scores.nmr_db)}};
  if (!scores.odg) json["message"] = scores.why_no_grade;
  for (const Scores::Variable& variable : scores.variables)
    json["variables"][std::string(variable.name)] = number(variable.value);
  return json;
}

Json to_json(const Measurement& measurement) {
  const Comparison& comparison = measurement.comparison;
  Json json = {{"reference", measurement.reference_name}};
  if (!measurement.trip) json["test"] = measurement.test_name;
  if (measurement.bitrate_kbps) {
    json["codec"] = measurement.codec;
    json["bitrate_kbps"] = number(measurement.bitrate_kbps);
  }
  if (measurement.trip) {
    json["setting"] = measurement.trip->setting;
    json["encode_speed"] = std::round(measurement.trip->encode_speed);
    json["decode_speed"] = std::round(measurement.trip->decode_speed);
  }
  json["sample_rate_hz"] = measurement.format.sample_rate_hz;
  json["channels"] = measurement.format.channels;
  json["compared_samples"] = comparison.compared_samples;
  json["delay_samples"] = comparison.delay_samples;
  json["length_difference"] = comparison.length_difference;
  json["snr_db"] = number(comparison.snr_db);
  json["image_error"] = number(comparison.image_error);
  json.update(to_json(comparison.scores));
  for (const Scores& channel : comparison.channels) json["per_channel"].push_back(to_json(channel));
  return json;
}

/// File names need not be UTF-8, as JSON must.
std::string dump(const Json& json, int indent) { return json.dump(indent, ' ', false, Json::error_handler_t::replace); }

std::string describe_grade(std::optional<double> odg) {
  constexpr const char* kImpairments[] = {"imperceptible", "perceptible but not annoying", "slightly annoying",
                                          "annoying", "very annoying"};  // ITU-R BS.1116
  if (!odg) return "no grade";
  return text("ODG {:.2f} ({})", *odg, kImpairments[std::clamp(std::lround(-*odg), 0L, 4L)]);
}

std::string describe(const Measurement& measurement) {
  const Comparison& comparison = measurement.comparison;
  std::string line = printable(measurement.trip ? measurement.reference_name + " " + measurement.trip->setting
                                                : measurement.test_name) +
                     ": ";
  if (measurement.bitrate_kbps) line += text("{}, {:.1f} kbit/s, ", measurement.codec, *measurement.bitrate_kbps);
  line += describe_grade(comparison.scores.odg);
  if (comparison.scores.nmr_db) line += text(", NMR {:.1f} dB", *comparison.scores.nmr_db);
  if (comparison.snr_db) line += text(", SNR {:.1f} dB", *comparison.snr_db);
  if (comparison.image_error) line += text(", image error {:.1f}", *comparison.image_error);
  if (comparison.delay_samples != 0) line += text(", delay {} samples", comparison.delay_samples);
  if (comparison.length_difference != 0) line += text(", length {:+} samples", comparison.length_difference);
  if (const std::optional<Trip>& trip = measurement.trip)
    line += text("; encodes at {:.0f}x and decodes at {:.0f}x real time", trip->encode_speed, trip->decode_speed);
  for (size_t c = 0; c < comparison.channels.size(); ++c)
    line += text("\n  channel {}: {}", c + 1, describe_grade(comparison.channels[c].odg));
  return line + "\n";
}

void limit_recordings(std::vector<Measurement>& measurements) {
  const auto is_recorded = [](const Measurement& each) { return each.recording != nullptr; };
  if (std::ranges::count_if(measurements, is_recorded) <= kMaxRecordings) return;
  const auto grade = [](const Measurement& each) {
    return each.recording ? each.comparison.scores.odg.value_or(HUGE_VAL) : -HUGE_VAL;
  };
  std::ranges::max_element(measurements, {}, grade)->recording.reset();
}

}  // namespace

Result<Verdict> Verdict::create(const VerdictOptions& options, const std::vector<std::string>& inputs) {
  Verdict verdict(options);
  if (options.report_path.empty()) return verdict;
  if (options.report_path == kStandardStream)
    return invalid_argument("--report needs a file: standard output has the results");
  const std::optional<FileIdentity> existing = identify(options.report_path, kStandardOutput);
  for (const std::string& input : inputs) {
    if (existing && existing == identify(input, kStandardInput))
      return invalid_argument(text("the report would overwrite the input {}", input));
  }
  Result<OutputFile> report = OutputFile::create(options.report_path, options.force);
  SONE_TRY(report);
  verdict.report_.emplace(std::move(*report));
  return verdict;
}

Result<Measurement> Verdict::measure(NamedInput& reference, NamedInput& test) const {
  Measurement measurement;
  if (report_) measurement.recording = std::make_unique<Recorder>(reference.audio.format().channels);
  Result<Comparison> comparison = compare(reference, test, measurement.recording.get());
  SONE_TRY(comparison);
  measurement.comparison = std::move(*comparison);
  measurement.format = reference.audio.format();
  measurement.reference_name = reference.name;
  measurement.test_name = test.name;
  if (const std::optional<StreamInfo>& stream = test.audio.source().stream; stream && stream->bitrate_bps > 0) {
    measurement.codec = name(stream->codec);
    measurement.bitrate_kbps = stream->bitrate_bps / 1000.0;
  }
  return measurement;
}

Status Verdict::add(Measurement measurement) {
  measurements_.push_back(std::move(measurement));
  limit_recordings(measurements_);
  return options_.json ? Status() : print(describe(measurements_.back()));
}

Status Verdict::write_outputs(bool as_list) {
  Json list = Json::array();
  for (const Measurement& measurement : measurements_) list.push_back(to_json(measurement));
  if (options_.json) SONE_TRY(print(dump(as_list ? list : list.front(), 2) + "\n"));
  if (!report_ || measurements_.empty()) return {};

  std::vector<const Recorder*> recordings;
  for (const Measurement& measurement : measurements_) recordings.push_back(measurement.recording.get());
  SONE_TRY(write_page(dump(list, -1), recordings, *report_));
  return report_->commit();
}

ExitStatus Verdict::finish(bool as_list) {
  if (const Status written = write_outputs(as_list); !written) return fail("", written.error());
  if (!options_.min_odg) return ExitStatus::done;
  const auto misses = std::ranges::count_if(measurements_, [&](const Measurement& measurement) {
    return measurement.comparison.scores.odg.value_or(-HUGE_VAL) < *options_.min_odg;
  });
  if (misses == 0) return ExitStatus::done;
  say(text("sone: {} did not reach --min-odg {}", count_of(misses, "result"), *options_.min_odg));
  return ExitStatus::below_odg;
}

}  // namespace sone::app

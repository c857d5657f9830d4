#include <cmath>
#include <nlohmann/json.hpp>

#include "apps/audio/audio_file.h"
#include "apps/audio/frame_walk.h"
#include "apps/audio/loudness.h"
#include "apps/commands.h"
#include "apps/info/frame_description.h"
#include "apps/system/text.h"
#include "apps/tags/chapters.h"
#include "codec/status.h"

namespace sone::app {
namespace {

using Json = nlohmann::ordered_json;

struct Facts {
  SourceInfo source;
  int64_t samples = 0;
  std::optional<int64_t> bitrate_bps;
  Tags tags;
  std::optional<Loudness> loudness;
  std::vector<std::string> warnings;

  double seconds() const { return static_cast<double>(samples) / source.format.sample_rate_hz; }
};

/// The length that a stream states, if its frames bear that out. Joined and cut files do not.
std::optional<int64_t> length_without_decoding(const StreamInfo& stream, const FrameTotals& totals) {
  constexpr int64_t kMostPaddingSamples = 4096;
  const int64_t framed = std::llround(totals.seconds * stream.format.sample_rate_hz) - stream.delay_samples;
  if (!stream.length_samples) return stream.delay_samples == 0 ? std::optional(framed) : std::nullopt;
  const int64_t padding = framed - *stream.length_samples;
  return padding >= 0 && padding <= kMostPaddingSamples ? stream.length_samples : std::nullopt;
}

Result<Facts> gather_facts(AudioInput& input, bool with_loudness) {
  Facts facts;
  facts.source = input.source();
  std::optional<int64_t> length = facts.source.length_samples;
  if (facts.source.stream) {
    const auto totals = walk_frames(*input.file(), facts.source.track);
    SONE_TRY(totals);
    if (totals->seconds > 0) facts.bitrate_bps = std::llround(8 * static_cast<double>(totals->bytes) / totals->seconds);
    length = length_without_decoding(*facts.source.stream, *totals);
    if (std::string damage = describe_losses(totals->damage); !damage.empty()) facts.warnings = {std::move(damage)};
    if (!length || with_loudness) SONE_TRY(input.restart());
  }
  if (with_loudness) {
    const auto measured = measure_loudness(input);
    SONE_TRY(measured);
    facts.loudness = measured->loudness;
  }
  while (!length) {
    const auto pcm = input.read();
    SONE_TRY(pcm);
    if (pcm->empty()) length = input.samples_read();
  }
  facts.samples = *length;
  if (!facts.source.stream) facts.warnings = input.warnings();
  auto tags = input.read_tags();
  if (tags) facts.tags = std::move(*tags);
  facts.tags.chapters = chapters_within(std::move(facts.tags.chapters), 0, facts.seconds());
  if (!tags) facts.warnings.push_back("the tags are not read: " + tags.error().message);
  return facts;
}

/// In ASCII, so that no text from the file can act on a terminal.
std::string to_json_text(const Json& value, int indent) {
  return value.dump(indent, ' ', /*ensure_ascii=*/true, Json::error_handler_t::replace);
}

Json to_json(const Facts& facts) {
  const SourceInfo& source = facts.source;
  Json pictures = Json::array();
  for (const Picture& picture : facts.tags.pictures) {
    pictures.push_back({{"mime_type", picture.mime_type}, {"bytes", picture.bytes.size()}});
  }
  Json chapters = Json::array();
  for (const Chapter& chapter : facts.tags.chapters) {
    chapters.push_back(
        {{"start_seconds", chapter.start_seconds}, {"end_seconds", *chapter.end_seconds}, {"title", chapter.title}});
  }
  Json object = {{"container", source.container},
                 {"codec", source.codec},
                 {"sample_rate_hz", source.format.sample_rate_hz},
                 {"channels", source.format.channels},
                 {"channel_mask", source.format.channel_mask},
                 {"samples", facts.samples},
                 {"duration_seconds", facts.seconds()},
                 {"delay_samples", source.stream ? source.stream->delay_samples : 0},
                 {"bitrate_bps", facts.bitrate_bps ? Json(*facts.bitrate_bps) : Json()},
                 {"track", source.track},
                 {"tracks", source.tracks},
                 {"tags", facts.tags.fields},
                 {"pictures", pictures},
                 {"chapters", chapters},
                 {"warnings", facts.warnings}};
  if (const std::optional<Loudness>& loudness = facts.loudness) {
    object["loudness_lufs"] = loudness->lufs ? Json(*loudness->lufs) : Json();
    object["loudness_range_lu"] = loudness->range_lu;
    object["true_peak_db"] = loudness->true_peak_db();  // null for silence
  }
  return object;
}

std::string speaker_names(uint32_t mask) {
  constexpr const char* kNames[] = {"FL", "FR", "FC", "LFE", "BL",  "BR",  "FLC", "FRC", "BC",
                                    "SL", "SR", "TC", "TFL", "TFC", "TFR", "TBL", "TBC", "TBR"};
  std::string names;
  for (size_t bit = 0; bit < std::size(kNames); ++bit) {
    if ((mask >> bit & 1) != 0) names += text("{}{}", names.empty() ? "" : " ", kNames[bit]);
  }
  return names.empty() ? "not stated" : names;
}

std::string to_text(const Facts& facts) {
  const SourceInfo& source = facts.source;
  std::string lines;
  const auto add = [&](std::string_view label, std::string_view value) {
    lines += text("{:<12} {}\n", printable(label), printable(value));
  };
  add("format", text("{} in {}", source.codec, source.container));
  if (source.tracks > 1) add("track", text("{} of {}", source.track, source.tracks));
  add("audio", text("{} Hz, {}", source.format.sample_rate_hz, describe_channels(source.format.channels)));
  if (source.format.channels > 2) add("speakers", speaker_names(source.format.channel_mask));
  add("length", text("{} ({})", clock_time(facts.seconds()), count_of(facts.samples, "sample")));
  if (source.stream && source.stream->delay_samples > 0) add("delay", count_of(source.stream->delay_samples, "sample"));
  if (facts.bitrate_bps) add("bitrate", text("{:.1f} kbit/s", static_cast<double>(*facts.bitrate_bps) / 1000));
  if (const std::optional<Loudness>& loudness = facts.loudness) {
    add("loudness",
        loudness->lufs ? text("{:.1f} LUFS, range {:.1f} LU", *loudness->lufs, loudness->range_lu) : "none");
    add("true peak", text("{:+.1f} dB", loudness->true_peak_db()));
  }
  for (const auto& [name, values] : facts.tags.fields) {
    for (const std::string& value : values) add(name, value);
  }
  for (const Picture& picture : facts.tags.pictures) {
    add("picture", text("{}, {} bytes", picture.mime_type, picture.bytes.size()));
  }
  for (const Chapter& chapter : facts.tags.chapters)
    add("chapter", text("{} {}", clock_time(chapter.start_seconds), chapter.title));
  for (const std::string& warning : facts.warnings) add("warning", warning);
  return lines;
}

// Frames are printed as they are read: a long file has millions.

Status print_frames_as_text(const Facts& facts, InputFile& file) {
  SONE_TRY(print(to_text(facts) + "\n   frame      offset  bytes  contents\n"));
  int64_t index = 0;
  SONE_TRY(walk_frames(file, facts.source.track, [&](const container::Item& frame) {
    return print(text("{:8} {:11} {:6}  {}\n", index++, frame.offset, frame.bytes.size(), describe_frame(frame)));
  }));
  return {};
}

Status print_frames_as_json(const Facts& facts, InputFile& file) {
  const std::string object = to_json_text(to_json(facts), 2);
  SONE_TRY(print(object.substr(0, object.rfind('\n')) + ",\n  \"frames\": ["));
  const char* separator = "";
  SONE_TRY(walk_frames(file, facts.source.track, [&](const container::Item& frame) {
    const Json entry = {{"offset", frame.offset}, {"bytes", frame.bytes.size()}, {"contents", describe_frame(frame)}};
    return print(text("{}\n    {}", std::exchange(separator, ","), to_json_text(entry, -1)));
  }));
  return print("\n  ]\n}\n");
}

Status print_info(const InfoOptions& options) {
  auto file = InputFile::open(options.input);
  SONE_TRY(file);
  SONE_TRY(file->make_seekable());
  InputOptions input_options;
  input_options.decoder.track = options.track;
  auto input = AudioInput::open(std::move(*file), input_options);
  SONE_TRY(input);
  if (options.frames && !input->source().stream)
    return invalid_argument("--frames is for MPEG audio and AAC, in their own containers");
  const auto facts = gather_facts(*input, options.loudness);
  SONE_TRY(facts);
  if (!options.frames) return print(options.json ? to_json_text(to_json(*facts), 2) + "\n" : to_text(*facts));
  return options.json ? print_frames_as_json(*facts, *input->file()) : print_frames_as_text(*facts, *input->file());
}

}  // namespace

ExitStatus run_info(const InfoOptions& options) {
  const Status printed = print_info(options);
  return printed ? ExitStatus::done : fail(options.input, printed.error());
}

}  // namespace sone::app

#include "codec/container/mp4_track.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <string>

#include "codec/container/limits.h"
#include "codec/container/mp4_box.h"
#include "codec/container/mp4_sample_entry.h"
#include "codec/format.h"
#include "codec/status.h"

namespace sone::container::mp4 {
namespace {

/// Later than any real stream ends, and safe to add to.
constexpr double kLatestTick = 0x1p48;
/// A writer shortens this many of the last frames at most, to state the length. Durations that fall further short of
/// the frames are simply wrong.
constexpr double kMostShortenedFrames = 4;

/// The size of the times in a full box.
size_t time_bytes(Bytes box) { return big_endian(box, 0, 1) == 1 ? 8 : 4; }

int64_t to_ticks(double ticks) { return std::llround(std::min(ticks, kLatestTick)); }

/// A list of several edits is not followed: the track then plays from the first to its end.
std::optional<Edit> read_edit(Bytes elst, double media_ticks_per_movie_tick) {
  const size_t width = time_bytes(elst);
  FieldReader reader(after(elst, kVersionBytes));
  std::optional<Edit> first;
  for (uint32_t count = reader.word(); count > 0 && reader.rest().size() >= 2 * width; --count) {
    const uint64_t duration = reader.number(width);
    const uint64_t media_time = reader.number(width);
    reader.skip(4);                                    // media_rate
    if (media_time >> (8 * width - 1) != 0) continue;  // an empty edit
    if (first) return Edit{first->media_time, 0, 0, std::nullopt};
    first = {to_ticks(static_cast<double>(media_time)),
             to_ticks(static_cast<double>(duration) * media_ticks_per_movie_tick),
             media_ticks_per_movie_tick > 1 ? to_ticks(std::ceil(media_ticks_per_movie_tick)) : 0, std::nullopt};
    if (media_ticks_per_movie_tick == 0.5) first->duration_in_half_ticks = to_ticks(static_cast<double>(duration));
  }
  return first;
}

std::optional<ItunesGapless> find_itunes_gapless(Bytes moov) {
  constexpr size_t kTypeAndLocaleBytes = 8;
  Bytes items = find_item_list(moov);
  while (const std::optional<Box> item = take_box(items)) {
    if (item->type == "----" && has_text(find_box(item->body, "name"), kVersionBytes, kItunesGaplessName)) {
      return parse_itunes_gapless(as_text(after(find_box(item->body, "data"), kTypeAndLocaleBytes)));
    }
  }
  return std::nullopt;
}

Result<std::vector<FragmentDefaults>> read_fragment_defaults(Bytes mvex) {
  std::vector<FragmentDefaults> tracks;
  while (const std::optional<Box> box = take_box(mvex)) {
    if (box->type != "trex") continue;
    if (tracks.size() == limits::kTracks) {
      return limit_exceeded("the MP4 file has more than " + std::to_string(limits::kTracks) + " fragmented tracks");
    }
    FieldReader reader(after(box->body, kVersionBytes));
    tracks.push_back({reader.word(), reader.word(), reader.word(), reader.word()});
  }
  return tracks;
}

Result<std::vector<SharedAacConfig>> read_descriptions(Bytes stsd) {
  std::vector<SharedAacConfig> descriptions;
  const uint64_t count = big_endian(stsd, kVersionBytes, 4);
  Bytes entries = after(stsd, kVersionBytes + 4);
  while (const std::optional<Box> entry = take_box(entries)) {
    if (descriptions.size() == limits::kSampleDescriptions) {
      return limit_exceeded("the MP4 track has more than " + std::to_string(limits::kSampleDescriptions) +
                            " sample descriptions");
    }
    const auto description = read_sample_entry(*entry);
    SONE_TRY(description);
    descriptions.push_back(*description);
    if (descriptions.size() >= count) break;
  }
  if (descriptions.empty()) return invalid_data("the MP4 file's audio track has no sample description");
  return descriptions;
}

Result<Track> read_trak(Bytes trak, Bytes moov) {
  const Bytes stbl = find_box(trak, "mdia/minf/stbl");
  auto descriptions = read_descriptions(find_box(stbl, "stsd"));
  SONE_TRY(descriptions);
  auto fragment_defaults = read_fragment_defaults(find_box(moov, "mvex"));
  SONE_TRY(fragment_defaults);

  Track track;
  track.id = field_after_dates(find_box(trak, "tkhd"));
  track.descriptions = std::move(*descriptions);
  track.fragment_defaults = std::move(*fragment_defaults);
  track.table = SampleTable(stbl);
  const uint32_t media_timescale = field_after_dates(find_box(trak, "mdia/mdhd"));
  const uint32_t movie_timescale = field_after_dates(find_box(moov, "mvhd"));
  if (media_timescale > 0 && movie_timescale > 0) {
    track.timescale = media_timescale;
    track.edit = read_edit(find_box(trak, "edts/elst"), static_cast<double>(media_timescale) / movie_timescale);
    track.itunes = find_itunes_gapless(moov);
  }
  return track;
}

/// iTunSMPB counts samples of the core or of SBR's output. If its sum is that of the frames, it tells which, and that
/// it belongs to this track.
std::optional<int64_t> itunes_rate_hz(const Track& track, int64_t frames) {
  const SharedAacConfig& config = track.descriptions.front();
  if (!track.itunes || !config) return std::nullopt;
  for (const int factor : {1, 2}) {
    if (track.itunes->total() == frames * factor * config->frame_length) return factor * config->sample_rate_hz;
  }
  return std::nullopt;
}

/// The edit's duration is rounded to the movie's timescale, so the samples' own durations count where they agree.
std::optional<int64_t> edited_length(const Track& track, const Totals& totals) {
  const SharedAacConfig& config = track.descriptions.front();
  const double frame_ticks = config
                                 ? static_cast<double>(config->frame_length * track.timescale) / config->sample_rate_hz
                                 : track.table.first_duration();
  if (static_cast<double>(totals.ticks) < (static_cast<double>(totals.samples) - kMostShortenedFrames) * frame_ticks) {
    return std::nullopt;
  }
  const int64_t rest = std::max<int64_t>(0, totals.ticks - track.edit->media_time);
  const int64_t short_by = rest - track.edit->duration;
  // An edit that was written before the fragments may not know of them all.
  const bool is_stale = track.is_fragmented() && static_cast<double>(short_by) >= frame_ticks;
  return track.edit->duration == 0 || short_by <= track.edit->rounding || is_stale ? rest : track.edit->duration;
}

Trim stated_trim(const Track& track, const std::optional<Totals>& totals) {
  const std::optional<Edit>& edit = track.edit;
  const std::optional<ItunesGapless>& itunes = track.itunes;
  const int64_t timescale = track.timescale;
  Trim trim;
  trim.ticks_per_second = timescale;
  if (totals) trim.frames = totals->samples;
  const auto exact_rate_hz = totals && !track.is_fragmented() ? itunes_rate_hz(track, totals->samples) : std::nullopt;
  if (exact_rate_hz || (itunes && !edit)) {
    trim.ticks_per_second = exact_rate_hz.value_or(timescale);
    trim.delay_ticks = itunes->priming;
    if (exact_rate_hz || itunes->length > 0) trim.length_ticks = itunes->length;
  } else if (edit) {
    trim.delay_ticks = edit->media_time;
    if (totals) trim.length_ticks = edited_length(track, *totals);
  }
  const bool is_rounded_up = edit && trim.length_ticks && trim.ticks_per_second == timescale &&
                             edit->duration_in_half_ticks == 2 * *trim.length_ticks - 1;
  if (is_rounded_up) return {0, trim.frames, 2 * timescale, 2 * trim.delay_ticks, edit->duration_in_half_ticks};
  return trim;
}

/// Apple and fdkaac state only the core's delay, and Nero, FFmpeg and sone also that of SBR's decoder. The core's delay
/// alone is Apple's 2112 samples or a number of whole frames, which no writer's sum of both is known to be.
int64_t unstated_sbr_delay_ticks(const Trim& trim, const aac::AudioSpecificConfig& stream) {
  constexpr double kAppleCoreDelay = 2112;
  const double ticks_per_sample = static_cast<double>(trim.ticks_per_second) / stream.sample_rate_hz;
  const double core_samples = static_cast<double>(trim.delay_ticks) / ticks_per_sample;
  const bool is_whole_frames = core_samples > 0 && std::fmod(core_samples, stream.frame_length) == 0;
  return core_samples == kAppleCoreDelay || is_whole_frames ? to_ticks(kSbrDelayCoreSamples * ticks_per_sample) : 0;
}

}  // namespace

Trim Track::trim(const std::optional<Totals>& totals) const {
  Trim trim = stated_trim(*this, totals);
  if (descriptions.front()) trim.unstated_sbr_delay_ticks = unstated_sbr_delay_ticks(trim, *descriptions.front());
  return trim;
}

Result<Track> read_track(Bytes moov, int number) {
  const std::vector<AudioTrak> traks = audio_traks(moov);
  if (traks.empty()) return invalid_data("the MP4 file has no audio track");
  if (number > std::ssize(traks)) return no_such_track(number, static_cast<int>(traks.size()));
  std::optional<Error> first_error;
  for (const AudioTrak& trak : traks) {
    if (number != 0 && trak.number != number) continue;
    Result<Track> track = read_trak(trak.boxes, moov);
    if (track || track.error().code == ErrorCode::limit_exceeded) return track;
    if (!first_error) first_error = track.error();
  }
  return *first_error;
}

std::vector<AudioTrak> audio_traks(Bytes moov) {
  constexpr size_t kHandlerTypeOffset = 8;
  std::vector<AudioTrak> traks;
  while (const std::optional<Box> box = take_box(moov)) {
    if (box->type != "trak" || !has_text(find_box(box->body, "mdia/hdlr"), kHandlerTypeOffset, "soun")) continue;
    const bool is_enabled = big_endian(find_box(box->body, "tkhd"), 3, 1) % 2 == 1;
    traks.push_back({static_cast<int>(traks.size()) + 1, is_enabled, box->body});
  }
  std::stable_partition(traks.begin(), traks.end(), std::mem_fn(&AudioTrak::is_enabled));
  return traks;
}

uint32_t field_after_dates(Bytes box) {
  return static_cast<uint32_t>(big_endian(box, kVersionBytes + 2 * time_bytes(box), 4));
}

Bytes find_item_list(Bytes moov) {
  const Bytes meta = find_box(moov, "udta/meta");
  return find_box(has_text(meta, 4, "hdlr") ? meta : after(meta, kVersionBytes), "ilst");  // QuickTime's is not full
}

}  // namespace sone::container::mp4

// What a caller can ask: versions, tables, counters, levels and histograms. Before lame_init_params(), those of a
// stream are 0.
#include <climits>
#include <cmath>
#include <numeric>

#include "bindings/lame/plan.h"
#include "bindings/lame/session.h"

namespace sone::lame {
namespace {

/// LAME's lame_version_t.
struct VersionNumbers {
  int major, minor, alpha, beta;
  int psy_major, psy_minor, psy_alpha, psy_beta;
  const char* features;
};

constexpr float kFullScale = 32768;
constexpr float kLargestSample = 32767;

int saturated(int64_t count) { return static_cast<int>(std::min<int64_t>(count, INT_MAX)); }

int largest_frame_bytes(const Settings& settings) {
  return lame::largest_frame_bytes(settings.output_rate_hz,
                                   settings.vbr == kConstant ? settings.constant_kbps : settings.max_kbps);
}

const FrameCounts& counts_of(const Session* session) {
  static constexpr FrameCounts kNone;
  return stream_of(session) == nullptr ? kNone : session->stream->counts();
}

template <size_t Columns>
using Histogram = std::array<std::array<int64_t, Columns>, kBitrates>;

template <size_t Columns>
void copy_cells(const Histogram<Columns>& histogram, int (*cells)[Columns]) {
  if (cells == nullptr) return;
  for (int row = 0; row < kBitrates; ++row) std::ranges::transform(histogram[row], cells[row], saturated);
}

template <size_t Columns>
void sum_columns(const Histogram<Columns>& histogram, int* sums) {
  if (sums == nullptr) return;
  for (size_t column = 0; column < Columns; ++column) {
    int64_t sum = 0;
    for (const auto& row : histogram) sum += row[column];
    sums[column] = saturated(sum);
  }
}

}  // namespace

SONE_LAME_API const char* get_lame_version() { return kVersion; }
SONE_LAME_API const char* get_lame_short_version() { return "3.100-sone"; }
SONE_LAME_API const char* get_lame_very_short_version() { return "LAMEsone"; }
SONE_LAME_API const char* get_psy_version() { return "sone " SONE_VERSION; }
SONE_LAME_API const char* get_lame_url() { return "man:sone-run(1)"; }
SONE_LAME_API const char* get_lame_os_bitness() { return sizeof(void*) == 8 ? "64bits" : "32bits"; }

SONE_LAME_API void get_lame_version_numerical(VersionNumbers* version) {
  if (version != nullptr) *version = {3, 100, 0, 0, 1, 0, 0, 0, get_psy_version()};
}

/// The index is that of a frame's header, where 0 is free format.
SONE_LAME_API int lame_get_bitrate(int version, int index) {
  if (version < 0 || version >= kVersions) return kFailed;
  const std::span<const int> bitrates = bitrates_kbps(static_cast<Version>(version));
  return index < 0 || index > std::ssize(bitrates) ? kFailed : index == 0 ? 0 : bitrates[index - 1];
}

SONE_LAME_API int lame_get_samplerate(int version, int index) {
  if (version < 0 || version >= kVersions || index < 0 || index >= std::ssize(kSampleRatesHz[0])) return kFailed;
  return kSampleRatesHz[version][index];
}

/// As in LAME, MPEG-2.5 counts as MPEG-2 here.
SONE_LAME_API int lame_get_version(const Session* session) {
  const Stream* stream = stream_of(session);
  return stream != nullptr && version_of(stream->settings().output_rate_hz) == kMpeg1 ? kMpeg1 : kMpeg2;
}

SONE_LAME_API int lame_get_framesize(const Session* session) {
  return stream_of(session) == nullptr ? 0 : session->stream->info().frame_length;
}

SONE_LAME_API int lame_get_encoder_delay(const Session* session) {
  return stream_of(session) == nullptr ? 0 : kEncoderDelay;
}

SONE_LAME_API int lame_get_encoder_padding(const Session* session) {
  if (stream_of(session) == nullptr) return 0;
  const std::optional<int> padding = session->stream->padding_samples();
  return padding ? *padding + kDecoderDelay : 0;
}

SONE_LAME_API int lame_get_frameNum(const Session* session) { return saturated(counts_of(session).frames); }

SONE_LAME_API int lame_get_totalframes(const Session* session) {
  if (stream_of(session) == nullptr) return 0;
  const Settings& settings = session->stream->settings();
  const double samples =
      static_cast<double>(session->settings.input_samples) * settings.output_rate_hz / settings.input_rate_hz;
  const double frames = std::ceil((std::round(samples) + kEncoderDelay + kDecoderDelay) / lame_get_framesize(session));
  return frames > INT_MAX ? 0 : static_cast<int>(frames);
}

SONE_LAME_API int lame_get_mf_samples_to_encode(const Session* session) {
  return stream_of(session) == nullptr ? 0 : saturated(session->stream->held_samples());
}

/// An upper bound: the encoder may hold one frame for the bit reservoir, and the info frame's place may precede it.
SONE_LAME_API int lame_get_size_mp3buffer(const Session* session) {
  const Stream* stream = stream_of(session);
  if (stream == nullptr) return 0;
  const int held_bytes = stream->padding_samples() ? 0 : largest_frame_bytes(stream->settings());
  return saturated(std::ssize(stream->waiting_bytes()) + held_bytes + stream->owed_placeholder_bytes());
}

/// How many samples can be passed with no risk that their bytes overflow a buffer of this size.
SONE_LAME_API int lame_get_maximum_number_of_samples(const Session* session, size_t buffer_bytes) {
  const Stream* stream = stream_of(session);
  if (stream == nullptr) return kFailed;
  const Settings& settings = stream->settings();
  const int64_t room = static_cast<int64_t>(std::min<size_t>(buffer_bytes, INT_MAX)) - lame_get_size_mp3buffer(session);
  const int64_t samples =
      room / largest_frame_bytes(settings) * stream->info().frame_length - stream->samples_in_resampler();
  return saturated(std::max<int64_t>(samples, 0) * settings.input_rate_hz / settings.output_rate_hz);
}

/// In tenths of a decibel.
SONE_LAME_API int lame_get_RadioGain(const Session* session) {
  if (stream_of(session) == nullptr) return 0;
  return static_cast<int>(std::lround(10 * session->stream->level().gain_db.value_or(0)));
}

/// LAME finds no gain for an album either.
SONE_LAME_API int lame_get_AudiophileGain(const Session*) { return 0; }

SONE_LAME_API float lame_get_PeakSample(const Session* session) {
  return stream_of(session) == nullptr ? 0 : kFullScale * session->stream->level().peak.value_or(0);
}

/// By how many tenths of a decibel the peak clips.
SONE_LAME_API int lame_get_noclipGainChange(const Session* session) {
  const float peak = lame_get_PeakSample(session);
  return peak > 0 ? static_cast<int>(std::ceil(200 * std::log10(peak / kLargestSample))) : 0;
}

/// The scale, in whole hundredths, that would avoid clipping; -1 if nothing clips or the input is scaled already.
SONE_LAME_API float lame_get_noclipScale(const Session* session) {
  if (stream_of(session) == nullptr) return 0;
  if (lame_get_noclipGainChange(session) <= 0 || session->stream->settings().scale != 1) return -1;
  return std::floor(100 * kLargestSample / lame_get_PeakSample(session)) / 100;
}

/// The bitrates of the histograms' rows. Free format has only the first.
SONE_LAME_API void lame_bitrate_kbps(const Session* session, int* kbps) {
  if (stream_of(session) == nullptr || kbps == nullptr) return;
  const Settings& settings = session->stream->settings();
  if (settings.free_format != 0) {
    std::fill_n(kbps, kBitrates, -1);
    kbps[0] = settings.constant_kbps;
  } else {
    std::ranges::copy(bitrates_kbps(static_cast<Version>(lame_get_version(session))), kbps);
  }
}

SONE_LAME_API void lame_bitrate_hist(const Session* session, int* counts) {
  if (counts == nullptr) return;
  for (const auto& row : counts_of(session).stereo_modes) *counts++ = saturated(std::reduce(row.begin(), row.end()));
}

SONE_LAME_API void lame_stereo_mode_hist(const Session* session, int* counts) {
  sum_columns(counts_of(session).stereo_modes, counts);
}

SONE_LAME_API void lame_bitrate_stereo_mode_hist(const Session* session, int (*counts)[4]) {
  copy_cells(counts_of(session).stereo_modes, counts);
}

SONE_LAME_API void lame_block_type_hist(const Session* session, int* counts) {
  sum_columns(counts_of(session).blocks, counts);
}

SONE_LAME_API void lame_bitrate_block_type_hist(const Session* session, int (*counts)[6]) {
  copy_cells(counts_of(session).blocks, counts);
}

SONE_LAME_API void lame_print_config(const Session* session) {
  if (stream_of(session) == nullptr) return;
  const Settings& settings = session->stream->settings();
  const ReportFunction print = session->report_message;
  report(print, "sone %s, in place of LAME 3.100\n", SONE_VERSION);
  if (settings.input_channels > settings.output_channels()) report(print, "Mixing stereo down to mono\n");
  if (settings.input_rate_hz != settings.output_rate_hz)
    report(print, "Resampling from %d Hz to %d Hz\n", settings.input_rate_hz, settings.output_rate_hz);
  report(print, "Coding from %d Hz up to at most %d Hz\n", std::max(settings.highpass_hz, 0),
         session->stream->info().bandwidth_hz);
}

SONE_LAME_API void lame_print_internals(const Session* session) {
  if (stream_of(session) == nullptr) return;
  constexpr const char* kEfforts[] = {"fast", "normal", "best"};
  const EncoderConfig config = encoder_config(session->stream->settings());
  const ReportFunction print = session->report_message;
  report(print, "As options of sone encode: --live --effort %s ", kEfforts[static_cast<int>(config.effort)]);
  if (config.rate_mode == RateMode::quality) {
    report(print, "-q %.2f\n", config.quality);
  } else {
    report(print, "%s-b %d\n", config.rate_mode == RateMode::average ? "--abr " : "", config.bitrate_bps / 1000);
  }
}

}  // namespace sone::lame

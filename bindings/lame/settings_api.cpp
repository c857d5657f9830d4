// lame_set_*(), and their lame_get_*(). A setter returns -1 for a null handle or an illegal value; a getter gives 0 for
// a null handle.
#include <cmath>

#include "bindings/lame/session.h"

namespace sone::lame {
namespace {

constexpr auto is_anything = [](auto) { return true; };
constexpr auto is_finite = [](float value) { return std::isfinite(value); };
constexpr auto is_positive = [](int value) { return value > 0; };
template <int Least, int Most>
constexpr auto is_within = [](auto value) { return value >= Least && value <= Most; };
constexpr auto is_flag = is_within<0, 1>;
constexpr auto is_channel_count = is_within<1, 2>;
constexpr auto is_vbr = is_within<kConstant, kVbrMtrh>;
constexpr auto is_mode = is_within<kStereo, kModeNotSet>;
constexpr auto is_emphasis = is_within<kNoEmphasis, kEmphasisJ17>;
constexpr auto is_buffer_constraint = is_within<0, 2>;
constexpr auto is_output_rate = [](int hz) { return hz == 0 || version_of(hz) != kVersions; };

constexpr int kAdjustPadding = 2;

/// The -V level of a named preset, such as STANDARD.
std::optional<int> vbr_level_of_name(int preset) {
  enum { kR3mix = 1000, kStandard, kExtreme, kStandardFast = 1004, kExtremeFast, kMedium, kMediumFast };
  if (preset == kR3mix) return 3;
  if (preset == kStandard || preset == kStandardFast) return 2;
  if (preset == kExtreme || preset == kExtremeFast) return 0;
  if (preset == kMedium || preset == kMediumFast) return 4;
  return std::nullopt;
}

}  // namespace

#define SONE_LAME_GETTER(name, member)                                                \
  SONE_LAME_API decltype(Settings().member) lame_get_##name(const Session* session) { \
    return session == nullptr ? 0 : session->settings.member;                         \
  }

#define SONE_LAME_SETTING(name, member, is_legal)                                          \
  SONE_LAME_GETTER(name, member)                                                           \
  SONE_LAME_API int lame_set_##name(Session* session, decltype(Settings().member) value) { \
    if (session == nullptr || !is_legal(value)) return kFailed;                            \
    session->settings.member = value;                                                      \
    return kOk;                                                                            \
  }

#define SONE_LAME_INERT_SETTING(name, is_legal) SONE_LAME_SETTING(name, inert.name, is_legal)

SONE_LAME_SETTING(num_samples, input_samples, is_anything)
SONE_LAME_SETTING(in_samplerate, input_rate_hz, is_positive)
SONE_LAME_SETTING(num_channels, input_channels, is_channel_count)
SONE_LAME_SETTING(scale, scale, is_finite)
SONE_LAME_SETTING(scale_left, left_scale, is_finite)
SONE_LAME_SETTING(scale_right, right_scale, is_finite)

SONE_LAME_SETTING(out_samplerate, output_rate_hz, is_output_rate)
SONE_LAME_SETTING(lowpassfreq, lowpass_hz, is_anything)
SONE_LAME_SETTING(lowpasswidth, lowpass_width_hz, is_anything)
SONE_LAME_SETTING(highpassfreq, highpass_hz, is_anything)
SONE_LAME_SETTING(highpasswidth, highpass_width_hz, is_anything)

SONE_LAME_SETTING(VBR, vbr, is_vbr)
SONE_LAME_SETTING(brate, constant_kbps, is_anything)
SONE_LAME_SETTING(compression_ratio, compression_ratio, is_finite)
SONE_LAME_SETTING(VBR_mean_bitrate_kbps, mean_kbps, is_anything)
SONE_LAME_SETTING(VBR_min_bitrate_kbps, min_kbps, is_anything)
SONE_LAME_SETTING(VBR_max_bitrate_kbps, max_kbps, is_anything)

SONE_LAME_SETTING(mode, mode, is_mode)
SONE_LAME_SETTING(force_ms, force_mid_side, is_flag)
SONE_LAME_SETTING(no_short_blocks, no_short_blocks, is_flag)
SONE_LAME_SETTING(force_short_blocks, force_short_blocks, is_flag)
SONE_LAME_SETTING(disable_reservoir, no_reservoir, is_flag)
SONE_LAME_SETTING(strict_ISO, buffer_constraint, is_buffer_constraint)
SONE_LAME_SETTING(free_format, free_format, is_flag)
SONE_LAME_SETTING(error_protection, crc, is_flag)
SONE_LAME_SETTING(copyright, copyright, is_flag)
SONE_LAME_SETTING(original, original, is_flag)
SONE_LAME_SETTING(extension, private_bit, is_flag)
SONE_LAME_SETTING(emphasis, emphasis, is_emphasis)

SONE_LAME_SETTING(bWriteVbrTag, write_info_frame, is_flag)
SONE_LAME_SETTING(write_id3tag_automatic, write_id3, is_anything)
SONE_LAME_SETTING(findReplayGain, find_replay_gain, is_flag)
SONE_LAME_SETTING(ReplayGain_input, find_replay_gain, is_flag)
SONE_LAME_SETTING(decode_on_the_fly, measure_decoded, is_flag)
SONE_LAME_SETTING(findPeakSample, measure_decoded, is_flag)

SONE_LAME_INERT_SETTING(ATHonly, is_anything)
SONE_LAME_INERT_SETTING(ATHshort, is_anything)
SONE_LAME_INERT_SETTING(ATHtype, is_anything)
SONE_LAME_INERT_SETTING(ATHlower, is_anything)
SONE_LAME_INERT_SETTING(noATH, is_anything)
SONE_LAME_INERT_SETTING(athaa_type, is_anything)
SONE_LAME_INERT_SETTING(athaa_loudapprox, is_anything)
SONE_LAME_INERT_SETTING(athaa_sensitivity, is_anything)
SONE_LAME_INERT_SETTING(cwlimit, is_anything)
SONE_LAME_INERT_SETTING(allow_diff_short, is_anything)
SONE_LAME_INERT_SETTING(useTemporal, is_flag)
SONE_LAME_INERT_SETTING(interChRatio, is_flag)  // from 0 to 1
SONE_LAME_INERT_SETTING(quant_comp, is_anything)
SONE_LAME_INERT_SETTING(quant_comp_short, is_anything)
SONE_LAME_INERT_SETTING(experimentalY, is_anything)
SONE_LAME_INERT_SETTING(experimentalZ, is_anything)
SONE_LAME_INERT_SETTING(exp_nspsytune, is_anything)
SONE_LAME_INERT_SETTING(VBR_hard_min, is_flag)
SONE_LAME_INERT_SETTING(analysis, is_flag)
SONE_LAME_INERT_SETTING(decode_only, is_flag)
SONE_LAME_INERT_SETTING(nogap_total, is_anything)
SONE_LAME_INERT_SETTING(nogap_currentindex, is_anything)

// Settings that are not simply stored.

SONE_LAME_GETTER(quality, speed_level)
SONE_LAME_API int lame_set_quality(Session* session, int level) {
  if (session == nullptr) return kFailed;
  session->settings.speed_level = std::clamp(level, 0, 9);
  return kOk;
}

/// A level out of range is an error, and yet the nearest one is taken.
SONE_LAME_GETTER(VBR_quality, vbr_level)
SONE_LAME_API int lame_set_VBR_quality(Session* session, float level) {
  if (session == nullptr || std::isnan(level)) return kFailed;
  session->settings.vbr_level = std::clamp(level, 0.0F, kWorstVbrLevel);
  return session->settings.vbr_level == level ? kOk : kFailed;
}

SONE_LAME_API int lame_get_VBR_q(const Session* session) { return static_cast<int>(lame_get_VBR_quality(session)); }
SONE_LAME_API int lame_set_VBR_q(Session* session, int level) {
  const int nearest = std::clamp(level, 0, 9);
  return lame_set_VBR_quality(session, static_cast<float>(nearest)) == kOk && nearest == level ? kOk : kFailed;
}

/// Returns the number of the bitrate or the -V level that the preset stands for.
SONE_LAME_API int lame_set_preset(Session* session, int preset) {
  enum { kLeastKbps = 8, kMostKbps = 320, kV9 = 410, kV0 = 500, kPerLevel = 10, kInsane = 1003 };
  if (session == nullptr) return kFailed;
  Settings& settings = session->settings;
  if (const std::optional<int> level = vbr_level_of_name(preset)) {
    settings.vbr = kVbrMtrh;
    preset = kV0 - kPerLevel * *level;
  }
  if (preset >= kV9 && preset <= kV0 && preset % kPerLevel == 0) {
    lame_set_VBR_q(session, (kV0 - preset) / kPerLevel);
    return preset;
  }
  const int kbps = preset == kInsane ? kMostKbps : preset;
  if (kbps < kLeastKbps || kbps > kMostKbps) return kFailed;
  settings.vbr = preset == kInsane ? kConstant : kAverage;
  return settings.constant_kbps = settings.mean_kbps = kbps;
}

SONE_LAME_GETTER(msfix, inert.msfix)
SONE_LAME_API void lame_set_msfix(Session* session, double value) {
  if (session != nullptr) session->settings.inert.msfix = static_cast<float>(value);
}

SONE_LAME_GETTER(experimentalX, inert.quant_comp)
SONE_LAME_API int lame_set_experimentalX(Session* session, int value) {
  lame_set_quant_comp(session, value);
  return lame_set_quant_comp_short(session, value);
}

/// sone chooses its vector instructions itself.
SONE_LAME_API int lame_set_asm_optimizations(Session* session, int instruction_set, int /*is_on*/) {
  return session == nullptr ? kFailed : instruction_set;
}

// Where messages go. A null function stands for stderr. There are no messages for debugging.

SONE_LAME_API int lame_set_errorf(Session* session, ReportFunction function) {
  if (session == nullptr) return kFailed;
  session->report_error = function == nullptr ? print_to_stderr : function;
  return kOk;
}

SONE_LAME_API int lame_set_msgf(Session* session, ReportFunction function) {
  if (session == nullptr) return kFailed;
  session->report_message = function == nullptr ? print_to_stderr : function;
  return kOk;
}

SONE_LAME_API int lame_set_debugf(Session* session, ReportFunction) { return session == nullptr ? kFailed : kOk; }

// Obsolete calls, which LAME's header no longer declares.

SONE_LAME_API int lame_get_ReplayGain_decode(const Session* session) {
  return lame_get_decode_on_the_fly(session) & lame_get_findReplayGain(session);
}
SONE_LAME_API int lame_set_ReplayGain_decode(Session* session, int is_on) {
  lame_set_decode_on_the_fly(session, is_on);
  return lame_set_findReplayGain(session, is_on);
}

SONE_LAME_API int lame_get_mode_automs(const Session*) { return 1; }
SONE_LAME_API int lame_set_mode_automs(Session* session, int is_on) {
  return is_flag(is_on) ? lame_set_mode(session, kJointStereo) : kFailed;
}

SONE_LAME_API int lame_get_padding_type(const Session*) { return kAdjustPadding; }
SONE_LAME_API int lame_set_padding_type(Session*, int type) { return type == kAdjustPadding ? kOk : kFailed; }

SONE_LAME_API int lame_get_ogg(const Session*) { return 0; }
SONE_LAME_API int lame_set_ogg(Session*, int) { return kFailed; }

SONE_LAME_API int lame_set_preset_expopts(Session*, int) { return kOk; }

}  // namespace sone::lame

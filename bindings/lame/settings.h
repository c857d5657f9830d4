// All that lame_set_*() stores, with LAME's defaults. Bitrates are in kbit/s.
#pragma once

namespace sone::lame {

// The numbers are LAME's.
enum Vbr { kConstant, kVbrMt, kVbrRh, kAverage, kVbrMtrh };
enum Mode { kStereo, kJointStereo, kDualChannel, kMono, kModeNotSet };
enum Emphasis { kNoEmphasis, kEmphasis5015, kEmphasisReserved, kEmphasisJ17 };

inline constexpr unsigned long kUnknownLength = 0xFFFFFFFF;
inline constexpr int kDefaultMeanKbps = 128;
inline constexpr float kWorstVbrLevel = 9.999F;

/// These are only read back. Most of them steer LAME's own model and searches; the names are those of their setters.
struct InertSettings {
  int ATHonly = 0;
  int ATHshort = 0;
  int ATHtype = -1;
  float ATHlower = 0;
  int noATH = 0;
  int athaa_type = -1;
  int athaa_loudapprox = 2;
  float athaa_sensitivity = 0;
  int cwlimit = 0;
  int allow_diff_short = 0;
  int useTemporal = 1;
  float interChRatio = -1;
  float msfix = -1;
  int quant_comp = -1;
  int quant_comp_short = -1;
  int experimentalY = 0;
  int experimentalZ = 0;
  int exp_nspsytune = 0;
  int VBR_hard_min = 0;  ///< The least bitrate always holds, in silence too.
  int analysis = 0;
  int decode_only = 0;
  int nogap_total = 0;
  int nogap_currentindex = 0;
};

struct Settings {
  unsigned long input_samples = kUnknownLength;
  int input_rate_hz = 44100;
  int input_channels = 2;
  float scale = 1;
  float left_scale = 1;
  float right_scale = 1;

  int output_rate_hz = 0;  ///< 0 chooses by the bitrate.
  int lowpass_hz = 0;      ///< 0 leaves it to the encoder; below 0 there is none.
  int lowpass_width_hz = -1;
  int highpass_hz = 0;
  int highpass_width_hz = -1;

  int vbr = kConstant;
  int constant_kbps = 0;
  float compression_ratio = 0;  ///< If above 0, it sets the constant bitrate.
  int mean_kbps = kDefaultMeanKbps;
  float vbr_level = 4;  ///< LAME's -V: 0 is the best.
  int min_kbps = 0;
  int max_kbps = 0;
  int speed_level = -1;  ///< LAME's -q: 0 is the slowest, and 9 the fastest.

  int mode = kModeNotSet;
  int force_mid_side = 0;
  int no_short_blocks = -1;
  int force_short_blocks = -1;
  int no_reservoir = 0;
  int free_format = 0;
  int buffer_constraint = 2;  ///< 1 keeps to the standard's buffer.
  int crc = 0;
  int copyright = 0;
  int original = 1;
  int private_bit = 0;
  int emphasis = kNoEmphasis;

  int write_info_frame = 1;
  int write_id3 = 1;
  int find_replay_gain = 0;
  int measure_decoded = 0;  ///< Find the peak, and any ReplayGain, in the decoded stream.

  InertSettings inert;

  bool is_constant_quality() const { return vbr != kConstant && vbr != kAverage; }
  int output_channels() const { return input_channels == 1 || mode == kMono ? 1 : 2; }
};

}  // namespace sone::lame

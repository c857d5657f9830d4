// A raw_data_block as plain data (ISO/IEC 13818-7, 6.3 and 8.3; PNS, LTP and low delay are from ISO/IEC 14496-3).
//
// Values are held as the tools use them: scalefactors absolute, coefficients in frequency order. Sections, differences
// and interleaving exist only in the reader and the writer. Whatever is not transmitted is zero after reading, and is
// ignored in writing.
#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <cstring>
#include <optional>
#include <variant>
#include <vector>

#include "codec/aac/parameters.h"
#include "codec/aac/program_config.h"
#include "codec/fixed_list.h"

namespace sone::aac {

/// id_syn_ele
enum class ElementId : uint8_t { sce, cpe, cce, lfe, dse, pce, fil, end };

// The codebooks with a meaning of their own (ISO/IEC 13818-7, Table 59). 1 to 11 code the spectrum.
inline constexpr int kZeroCodebook = 0;
inline constexpr int kEscapeCodebook = 11;
inline constexpr int kReservedCodebook = 12;
inline constexpr int kNoiseCodebook = 13;
inline constexpr int kIntensityOutOfPhase = 14;
inline constexpr int kIntensityInPhase = 15;

constexpr bool has_spectral_data(int codebook) { return codebook != kZeroCodebook && codebook <= kEscapeCodebook; }
constexpr bool is_intensity(int codebook) { return codebook >= kIntensityOutOfPhase; }

inline constexpr int kMaxQuantised = 8191;
inline constexpr int kMaxScalefactor = 255;
/// The scalefactor whose gain is 1.
inline constexpr int kScalefactorOffset = 100;
/// The first noise energy of a channel is coded from global_gain minus this.
inline constexpr int kNoiseEnergyOffset = 90;

/// Where a group's band is in the per-band arrays. Short windows have at most 15 bands; long ones have one group.
constexpr int band_index(int group, int sfb) { return 16 * group + sfb; }
inline constexpr int kBandSlots = band_index(kShortWindows, 0);
template <typename T>
using PerBand = std::array<T, kBandSlots>;
/// One flag for each band of a long window.
using LongBandFlags = std::bitset<64>;

inline constexpr int kPredictorResetGroups = 30;
/// The largest PRED_SFB_MAX (ISO/IEC 13818-7, Table 62).
inline constexpr int kMaxPredictedBands = 41;

/// The Main profile's predictor data (ISO/IEC 13818-7, 13.2).
struct Prediction {
  uint8_t reset_group = 0;  ///< predictor_reset_group_number, 1 to 30; 0 for no reset.
  LongBandFlags used;

  bool operator==(const Prediction&) const = default;
};

struct IcsInfo {
  WindowSequence window_sequence = WindowSequence::only_long;
  WindowShape window_shape = WindowShape::sine;
  uint8_t max_sfb = 0;
  FixedList<uint8_t, kShortWindows> window_group_length = {1};
  std::optional<Prediction> prediction;
  bool announces_ltp = false;  ///< AAC-LD's predictor_data_present: each channel then says whether it has LTP data.

  bool is_short() const { return window_sequence == WindowSequence::eight_short; }
  int num_windows() const { return is_short() ? kShortWindows : 1; }
  int num_window_groups() const { return static_cast<int>(window_group_length.size()); }
  bool operator==(const IcsInfo&) const = default;
};

inline constexpr int kMaxLtpBands = 40;

struct LongTermPrediction {
  uint16_t lag = 0;
  uint8_t coef = 0;
  LongBandFlags used;
  bool keeps_lag = false;  ///< Only in AAC-LD: the channel's last lag holds, and `lag` is not transmitted.

  bool operator==(const LongTermPrediction&) const = default;
};

/// ISO/IEC 13818-7, 9.3: amplitudes that the decoder adds to the magnitudes in `quantised`. Long windows only.
struct PulseData {
  struct Pulse {
    uint8_t offset = 0;  ///< In lines from the pulse before, or from the start of start_sfb; up to 31.
    uint8_t amp = 0;     ///< Up to 15.
    bool operator==(const Pulse&) const = default;
  };

  uint8_t start_sfb = 0;
  FixedList<Pulse, 4> pulses;  ///< Empty if there is no pulse data.

  bool operator==(const PulseData&) const = default;
};

inline constexpr int kMaxTnsOrder = 20;

/// ISO/IEC 13818-7, 14.2. The writer sets coef_compress wherever the coefficients allow it.
struct TnsFilter {
  uint8_t window = 0;
  uint8_t coef_res_bits = 4;             ///< 3 or 4; the same for all filters of a window.
  uint8_t length = 0;                    ///< In bands, down from the filter before it, or from the window's last band.
  bool downward = false;                 ///< direction
  FixedList<int8_t, kMaxTnsOrder> coef;  ///< Signed. Their number is the order.

  bool operator==(const TnsFilter&) const = default;
};
/// Up to three filters for a long window, or one for each short window, in the order of the windows.
using TnsData = FixedList<TnsFilter, kShortWindows>;

/// The SSR profile's gain_control_data (ISO/IEC 13818-7, 16.2).
struct GainControl {
  struct Point {
    uint8_t alevcode = 0;
    uint8_t aloccode = 0;
    bool operator==(const Point&) const = default;
  };
  using Points = FixedList<Point, 7>;
  using Windows = std::array<Points, kShortWindows>;

  FixedList<Windows, 3> bands;  ///< For the PQF bands 1 to max_band.

  bool operator==(const GainControl&) const = default;
};

/// individual_channel_stream
struct ChannelStream {
  /// The scalefactors are coded from it: the first must be within 60, and each later one within 60 of the one before.
  uint8_t global_gain = 0;
  IcsInfo info;
  /// A run of equal codebooks in a group is one section.
  PerBand<uint8_t> codebook{};
  /// The scalefactor, intensity position or noise energy, as the band's codebook says.
  PerBand<int16_t> scalefactor{};
  PulseData pulse;
  TnsData tns;
  std::optional<GainControl> gain_control;
  std::optional<LongTermPrediction> ltp;
  /// Window after window, each from low to high frequency.
  alignas(16) std::array<int16_t, kFrameLength> quantised{};

  bool operator==(const ChannelStream&) const = default;
};

/// A quick test that lets a tool skip a channel. It may also see bands beyond max_sfb.
inline bool uses_codebook(const ChannelStream& stream, int codebook) {
  return std::memchr(stream.codebook.data(), codebook, stream.codebook.size()) != nullptr;
}

/// ms_mask_present
enum class MsMask : uint8_t { none, per_band, all };

/// A single_channel_element, channel_pair_element or lfe_channel_element.
struct ChannelElement {
  ElementId id = ElementId::sce;
  uint8_t tag = 0;
  bool common_window = false;  ///< Then both channels hold the same IcsInfo.
  MsMask ms_mask = MsMask::none;
  PerBand<bool> ms_used{};  ///< Only for MsMask::per_band.
  std::array<ChannelStream, 2> streams;

  int channels() const { return id == ElementId::cpe ? 2 : 1; }
  bool is_ms(int band) const { return ms_mask == MsMask::all || (ms_mask == MsMask::per_band && ms_used[band]); }
  bool operator==(const ChannelElement&) const = default;
};

/// coupling_channel_element (ISO/IEC 13818-7, 12.3)
struct CouplingElement {
  struct Target {
    bool is_cpe = false;
    uint8_t tag = 0;
    // cc_l and cc_r, for a pair. Both: a gain list for each channel. Neither: one list for both.
    bool left = false;
    bool right = false;
    bool operator==(const Target&) const = default;
  };
  struct GainList {
    std::optional<int8_t> common_gain;  ///< common_gain_element; always present if `independent`.
    PerBand<int8_t> dpcm_gain{};        ///< dpcm_gain_element, otherwise.
    bool operator==(const GainList&) const = default;
  };

  uint8_t tag = 0;
  bool independent = false;  ///< ind_sw_cce_flag: coupled in the time domain.
  bool after_tns = false;    ///< cc_domain
  bool gain_element_sign = false;
  uint8_t gain_element_scale = 0;
  FixedList<Target, 8> targets;
  ChannelStream stream;
  /// The first target channel has a gain of 1 and no list.
  FixedList<GainList, 15> gain_lists;

  bool operator==(const CouplingElement&) const = default;
};

/// data_stream_element
struct DataElement {
  uint8_t tag = 0;
  bool byte_aligned = false;
  FixedList<uint8_t, 510> bytes;

  bool operator==(const DataElement&) const = default;
};

/// extension_type: the first four bits of an extension_payload.
enum class ExtensionType : uint8_t {
  fill = 0,
  fill_data = 1,
  data_element = 2,
  data_length = 3,
  dynamic_range = 11,
  sbr_data = 13,
  sbr_data_crc = 14,
};

/// What follows the first byte of ExtensionType::fill_data.
inline constexpr uint8_t kFillByte = 0xA5;

/// fill_element
struct FillElement {
  /// The extension_payloads, each from its extension_type on. SBR data follows the element that it extends.
  FixedList<uint8_t, 269> payload;

  bool operator==(const FillElement&) const = default;
};

using Element = std::variant<ChannelElement, CouplingElement, DataElement, ProgramConfig, FillElement>;

/// No element allocates, so a block that is cleared and filled again stops allocating too.
struct RawDataBlock {
  std::vector<Element> elements;

  /// Appends an empty element. References to earlier ones may not survive it.
  template <typename T>
  T& add() {
    return std::get<T>(elements.emplace_back(std::in_place_type<T>));
  }
  bool operator==(const RawDataBlock&) const = default;
};

/// One band of one window.
struct WindowBand {
  int index;  ///< Into the per-band arrays.
  int first;  ///< Its first line in the frame.
  int width;
};

/// Calls visit(WindowBand) for every transmitted band of every window, in the order of spectral_data (ISO/IEC
/// 13818-7, 8.3.5).
template <typename Visit>
void for_each_window_band(const IcsInfo& info, const Bands& bands, Visit visit) {
  const int lines = bands.lines();
  int group_start = 0;
  for (int group = 0; group < info.num_window_groups(); ++group) {
    const int group_end = group_start + info.window_group_length[group] * lines;
    for (int sfb = 0; sfb < info.max_sfb; ++sfb) {
      for (int window_start = group_start; window_start < group_end; window_start += lines) {
        visit(WindowBand{band_index(group, sfb), window_start + bands.offsets[sfb], bands.width(sfb)});
      }
    }
    group_start = group_end;
  }
}

/// Calls visit(band_index) for every transmitted band of every group, in the order of the side information.
template <typename Visit>
void for_each_band(const IcsInfo& info, Visit visit) {
  const int max_sfb = info.max_sfb;
  for (int group = 0; group < info.num_window_groups(); ++group) {
    for (int sfb = 0; sfb < max_sfb; ++sfb) visit(band_index(group, sfb));
  }
}

}  // namespace sone::aac

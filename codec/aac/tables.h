// The normative tables of ISO/IEC 13818-7.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "codec/bits/tuple_code.h"

namespace sone::aac {

/// The largest difference of scalefactors that can be coded, either way.
inline constexpr int kMaxScalefactorDelta = 60;
/// ISO/IEC 13818-7, Table A.1, indexed by the difference plus kMaxScalefactorDelta.
extern const std::array<Codeword, 121> kScalefactorCode;

/// ISO/IEC 13818-7, Tables 59 and A.2 to A.12. A codeword's index is its values as digits in base(), the lowest in
/// frequency first; the digits of a signed codebook are the values plus `lav` (9.3).
using SpectrumCodebook = TupleCode;
/// Indexed by the codebook's number, 1 to 11.
extern const std::array<SpectrumCodebook, 12> kSpectrumCodebooks;

/// ISO/IEC 13818-7, Tables 33, 35, 38, 45 to 57 and 62.
struct RateParameters {
  int sample_rate_hz;
  int min_rate_hz;  ///< Any other rate uses the first row whose minimum it reaches.
  int tns_max_bands_long;
  int tns_max_bands_short;
  int ssr_tns_max_bands_long;
  int ssr_tns_max_bands_short;
  int pred_sfb_max;
  // The first line of each band, and then the window's length.
  std::span<const uint16_t> swb_offset_1024;
  std::span<const uint16_t> swb_offset_128;
  std::span<const uint16_t> swb_offset_960;
  std::span<const uint16_t> swb_offset_120;
};
/// Indexed by sampling_frequency_index.
extern const std::array<RateParameters, 12> kRateParameters;

/// The bands of AAC-LD and AAC-ELD at one rate (ISO/IEC 14496-3, 4.5.4).
struct LowDelayBands {
  struct OfLength {
    std::span<const uint16_t> swb_offset;
    int tns_max_bands;
  };

  OfLength of_512;
  OfLength of_480;
};

/// Indexed by sampling_frequency_index.
extern const std::array<LowDelayBands, 12> kLowDelayBands;

/// AAC-ELD's synthesis windows, without the zeros that they start with (ISO/IEC 14496-3, Annex 4.A).
extern const std::array<float, 1920> kEldWindow512;
extern const std::array<float, 1800> kEldWindow480;

inline std::span<const float> eld_window(int frame_length) {
  return frame_length == 512 ? std::span<const float>(kEldWindow512) : kEldWindow480;
}

/// Indexed by ltp_coef (ISO/IEC 14496-3).
extern const std::array<float, 8> kLtpGains;
/// Q(j) of the SSR profile's polyphase quadrature filter (ISO/IEC 13818-7, Table 66).
extern const std::array<float, 96> kPqfPrototype;

}  // namespace sone::aac

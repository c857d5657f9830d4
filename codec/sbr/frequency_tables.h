// The frequency bands and patches that a header lays out (ISO/IEC 14496-3, 4.6.18.3.2 and 4.6.18.6.3).
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "codec/dsp/qmf.h"
#include "codec/sbr/header.h"
#include "sone/result.h"

namespace sone::sbr {

/// The most QMF bands that SBR covers, and so the most envelope bands.
inline constexpr int kMaxBands = 48;
inline constexpr int kMaxNoiseBands = 5;
/// The QMF bands that the core can fill.
inline constexpr int kCoreBands = 32;
/// An encoder keeps to this many patches. Streams with one more exist, so that is accepted.
inline constexpr int kMaxLegalPatches = 5;

/// Adjacent bands: band i covers the QMF bands from borders[i] up to but not including borders[i + 1].
struct BandTable {
  int count = 0;
  std::array<uint8_t, kMaxBands + 1> borders{};
  std::array<uint8_t, dsp::kQmfBands> owners{};

  int operator[](int i) const { return borders[i]; }
  int width(int band) const { return borders[band + 1] - borders[band]; }
  /// The band that holds a QMF band of the table's range.
  int band_of(int qmf_band) const { return owners[qmf_band]; }

  bool operator==(const BandTable&) const = default;
};

/// A run of low QMF bands that is copied upwards.
struct Patch {
  int source;
  int target;
  int width;

  bool operator==(const Patch&) const = default;
};

struct FrequencyTables {
  int k0 = 0;           ///< Patches draw on the QMF bands below it.
  int kx = kCoreBands;  ///< The first QMF band that SBR fills.
  int k2 = kCoreBands;  ///< The first above those.
  BandTable high;
  BandTable low;
  BandTable noise;
  BandTable limiter;
  int patch_count = 0;
  std::array<Patch, kMaxLegalPatches + 1> patch_list{};

  /// M, the number of QMF bands that SBR fills.
  int width() const { return k2 - kx; }
  const BandTable& envelope_bands(bool high_resolution) const { return high_resolution ? high : low; }
  /// In ascending order from kx; they may stop up to two bands short of k2.
  std::span<const Patch> patches() const { return std::span(patch_list).first(patch_count); }

  bool operator==(const FrequencyTables&) const = default;
};

/// `rate_hz` is twice the core's nominal rate, in downsampled mode too. Fails if the header is illegal at that rate.
Result<FrequencyTables> make_frequency_tables(const Header& header, int rate_hz);

}  // namespace sone::sbr

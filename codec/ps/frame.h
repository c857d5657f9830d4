// ps_data(), as the extended data of a single channel's SBR frame (ISO/IEC 14496-3, 8.4 and Annex 8.A).
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>

#include "codec/bits/bit_writer.h"
#include "sone/result.h"

namespace sone::ps {

inline constexpr int kMaxParameterBands = 34;
inline constexpr int kMaxEnvelopes = 4;
inline constexpr int kModeCount = 6;

/// What an iid_mode or icc_mode means. Modes 0 to 2 have the coarse IID grid or mixing procedure Ra.
constexpr int parameter_bands(int mode) { return std::array{10, 20, 34}[mode % 3]; }
constexpr int phase_bands(int iid_mode) { return std::array{5, 11, 17}[iid_mode % 3]; }
constexpr bool has_fine_grid(int iid_mode) { return iid_mode >= 3; }
constexpr bool mixes_by_rb(int icc_mode) { return icc_mode >= 3; }

/// A mode keeps its value while its parameter is off.
struct Header {
  bool enable_iid = false;
  int iid_mode = 0;
  bool enable_icc = false;
  int icc_mode = 0;
  bool enable_ext = false;

  bool operator==(const Header&) const = default;
};

/// Level difference, coherence, phase difference and overall phase.
enum Parameter { kIid, kIcc, kIpd, kOpd, kParameterCount };

/// One quantised value for each parameter band; zeros above those.
using Indices = std::array<int8_t, kMaxParameterBands>;

/// Over frequency, the first difference is from 0.
struct Deltas {
  bool over_time = false;
  Indices values{};

  bool operator==(const Deltas&) const = default;
};

struct Frame {
  bool has_header = false;
  Header header;                                     ///< The one in force, whether or not this frame carries it.
  bool variable_borders = false;                     ///< frame_class
  int num_env = 0;                                   ///< 0, 1, 2 or 4 with fixed borders; 1 to 4 with variable ones.
  std::array<int, kMaxEnvelopes> border_position{};  ///< The slots at which variable envelopes reach their values.
  bool enable_ipdopd = false;                        ///< Needs enable_ext.
  std::array<std::array<Deltas, kParameterCount>, kMaxEnvelopes> envelopes{};

  /// How many bands a parameter is transmitted for; 0 if it is off.
  int bands(Parameter parameter) const;
  bool operator==(const Frame&) const = default;
};

/// Whether an SBR frame's extended data is parametric stereo.
bool holds_ps_data(std::span<const uint8_t> extended_data);

/// `header` is the one in force, and follows the frames that succeed. False, with `frame` unspecified, until a header
/// has come.
Result<bool> read_frame(std::span<const uint8_t> extended_data, std::optional<Header>& header, Frame& frame);
/// Writes what becomes an SBR frame's extended data: bs_extension_id, then ps_data().
void write_frame(const Frame& frame, BitWriter& writer);

/// `previous` is the envelope before, which matters only over time. Phases wrap around.
Indices apply_deltas(const Deltas& deltas, const Indices& previous, Parameter parameter, int bands);
Deltas make_deltas(const Indices& values, const Indices& previous, Parameter parameter, int bands, bool over_time);
/// Of one parameter of one envelope under the frame's header, its direction flag included.
int count_bits(const Deltas& deltas, Parameter parameter, const Frame& frame);

}  // namespace sone::ps

// A whole stream in any container to PCM.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "sone/format.h"
#include "sone/io.h"

namespace sone {

enum class Downmix { none, mono, stereo };

struct DecoderConfig {
  Downmix downmix = Downmix::none;
  bool strict = false;           ///< Fail at damage, instead of concealing or skipping it.
  bool ignore_crc = false;       ///< Decode frames whose CRC is wrong.
  bool gapless = true;           ///< Drop the encoder's delay and padding where the stream states them.
  bool deemphasis = false;       ///< Undo the emphasis that an MPEG audio header announces.
  bool low_power_sbr = false;    ///< Real-valued SBR, which is cheaper and has no parametric stereo.
  bool downsampled_sbr = false;  ///< Output SBR at the core's rate.
  int ssr_bands = 4;             ///< Quarters of the spectrum to decode in the SSR profile, 1 to 4.
  float drc_cut = 0;             ///< How much of the stream's dynamic range compression to apply, 0 to 1.
  float drc_boost = 0;           ///< Likewise for its boost of quiet passages.
  int threads = 1;               ///< 0 for one per core. The samples do not depend on it.
};

struct StreamInfo {
  Codec codec = Codec::aac;
  Container container = Container::raw;
  PcmFormat format;                       ///< Of the first samples; see PcmBlock::format.
  std::optional<int64_t> length_samples;  ///< If the container states it.
  int delay_samples = 0;                  ///< Decoded samples that the container says to drop at the start.
  int bitrate_bps = 0;                    ///< The average; 0 if unknown.
};

/// What was wrong with the stream so far.
struct Damage {
  int64_t concealed_frames = 0;
  int64_t skipped_bytes = 0;  ///< Junk between frames; tags do not count.
  bool truncated = false;     ///< The stream ends inside a frame, or before its stated length.
  std::string first_cause;    ///< Empty if nothing was wrong.
};

struct PcmBlock {
  PcmFormat format;            ///< A stream may change it from one block to the next.
  std::span<const float> pcm;  ///< Lasts until the next call on the decoder.
};

class SONE_API FileDecoder {
 public:
  /// Tells the format by content. The source must outlive the decoder.
  static Result<FileDecoder> open(ByteSource& source, const DecoderConfig& config = {});
  FileDecoder(FileDecoder&&) noexcept;
  FileDecoder& operator=(FileDecoder&&) noexcept;
  ~FileDecoder();

  const StreamInfo& info() const;
  const Damage& damage() const;

  /// The next samples; none at the end of the stream.
  Result<PcmBlock> read();
  /// Makes read() go on from this sample of the output.
  Status seek(int64_t sample);

 private:
  struct State;
  explicit FileDecoder(std::unique_ptr<State> state);
  std::unique_ptr<State> state_;
};

}  // namespace sone

// Spectral band replication for one AAC element (ISO/IEC 14496-3, 4.6.18), with parametric stereo (subpart 8).
#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "codec/sbr/header.h"
#include "sone/result.h"

namespace sone::sbr {

struct ElementConfig {
  int core_rate_hz = 0;            ///< The nominal rate that the core's sampling_frequency_index stands for.
  int core_length = 1024;          ///< Or 960; in AAC-ELD, 512 or 480.
  int channels = 1;                ///< 2 for a channel pair element.
  bool low_power = false;          ///< Real-valued subbands with aliasing reduction; rules out parametric_stereo.
  bool downsampled = false;        ///< Output at the core's rate instead of twice that.
  bool parametric_stereo = false;  ///< One channel gives two planes, which are alike until PS data comes.
  bool mono_downmix = false;       ///< A pair gives one plane, its mean, for about half the work.
  bool ignore_crc = false;
  // From AAC-ELD's configuration.
  Header first_header{};
  bool has_crc = false;

  bool operator==(const ElementConfig&) const = default;
};

/// Every element of an HE-AAC stream goes through one of these in every frame, an LFE too, so that all are delayed
/// alike: by 962 samples, or 481 when downsampled. In AAC-ELD it is by 64 or 32.
class ElementDecoder {
 public:
  /// One plane of core_length samples for each channel, with full scale at kFullScale.
  using CorePlanes = std::span<const float* const>;
  /// output_channels() planes of output_length() samples, with full scale at 1.
  using OutputPlanes = std::span<float* const>;

  /// Within this many frames most encoders state every value anew, and the filters forget. With more, a thread's
  /// warm-up reaches the true state more often, and takes longer.
  static constexpr int kUsualMemoryFrames = 20;

  explicit ElementDecoder(const ElementConfig& config);
  ElementDecoder(const ElementDecoder& other);
  ElementDecoder& operator=(const ElementDecoder& other);
  ElementDecoder(ElementDecoder&&) noexcept;
  ElementDecoder& operator=(ElementDecoder&&) noexcept;
  ~ElementDecoder();

  int output_channels() const;
  int output_length() const;
  /// Whether PS data has been seen, even if the configuration leaves it unused.
  bool found_parametric_stereo() const;

  /// `payload` is the extension_payload of the fill element that follows the element, from its extension_type on, or
  /// empty if there is none. The output is always written: an error only tells what was concealed.
  Status decode(std::span<const uint8_t> payload, CorePlanes core, OutputPlanes output);
  /// decode() in two steps, for low-delay SBR, where only reading a payload tells where the next one starts. An LFE
  /// has none to read.
  Status read(BitReader& payload);
  void render(CorePlanes core, OutputPlanes output);
  /// For a frame that was lost as a whole; `core` is what the core decoder made up for it.
  void conceal(CorePlanes core, OutputPlanes output);
  /// Forgets the signal, as before a seek. It keeps the headers of `model`, which may be itself, and the phases that
  /// its noise and sinusoids have.
  void reset_like(const ElementDecoder& model);
  /// After that, says how many frames on, or back, the stream resumes. The phases are those that it has there if the
  /// frames between follow each other without damage and without a new header.
  void skip(int64_t frames);
  /// Two decoders that are equal give the same samples from now on.
  bool operator==(const ElementDecoder& other) const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace sone::sbr

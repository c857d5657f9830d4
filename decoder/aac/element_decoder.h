// One SCE, CPE, LFE or CCE, from its syntax to PCM.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "codec/aac/frame.h"
#include "codec/dsp/aligned.h"
#include "decoder/aac/channel_decoder.h"
#include "decoder/sbr/element_decoder.h"

namespace sone::aac {

/// A dependently switched coupling channel, decoded as far as its spectrum.
struct SpectralCoupling {
  const CouplingElement* element;
  const float* spectrum;
};

/// The seeds that it takes must differ by 2 or more between frames and between elements.
class ElementDecoder {
 public:
  /// The number of channels in `sbr` is ignored.
  ElementDecoder(CoreContext& context, int channels, std::optional<sbr::ElementConfig> sbr);

  void decode_spectra(const ChannelElement& element, std::span<const SpectralCoupling> couplings, uint64_t seed);
  /// For a coupling channel.
  void decode_spectrum(const ChannelStream& stream, uint64_t seed);
  /// Low-delay SBR's payload, which comes before synthesise().
  Status read_sbr(BitReader& reader) { return sbr_->read(reader); }
  /// Turns the spectra into planes(). An error only tells what was concealed.
  Status synthesise(std::span<const ChannelStream> streams, std::span<const uint8_t> sbr_payload);
  /// Fills planes() for a lost frame. `next`, unless it is null, has the spectra of the frame after it.
  void conceal(uint64_t seed, const ElementDecoder* next = nullptr);
  /// Adds an independently switched coupling channel to what planes() hold of `channel`.
  void couple(const ElementDecoder& source, int channel, float gain);
  // As in sbr::ElementDecoder.
  void reset_like(const ElementDecoder& model);
  void skip(int64_t frames);

  std::span<ChannelDecoder> channels() { return channels_; }
  /// With full scale at 1. PS and the mono downmix make their number differ from that of the channels.
  std::span<float* const> planes() const { return planes_; }
  int length() const { return length_; }
  const std::optional<sbr::ElementDecoder>& sbr() const { return sbr_; }
  bool found_parametric_stereo() const { return sbr_ && sbr_->found_parametric_stereo(); }

 private:
  void make_channels(size_t count);
  void add_couplings(const ChannelElement& element, std::span<const SpectralCoupling> couplings, bool after_tns);
  /// `sbr_payload` is unset for a lost frame.
  Status write_planes(std::optional<std::span<const uint8_t>> sbr_payload);
  std::span<float* const> planes_of(size_t channel) const;

  CoreContext* context_;
  bool range_control_in_spectrum_;
  std::vector<ChannelDecoder> channels_;
  std::optional<sbr::ElementDecoder> sbr_;
  int length_;
  dsp::AlignedVector<float> pcm_;
  std::vector<float*> planes_;
};

}  // namespace sone::aac

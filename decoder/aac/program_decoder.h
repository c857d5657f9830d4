// All the elements of one layout, with the coupling channels that feed them.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "codec/aac/layout.h"
#include "decoder/aac/block_contents.h"
#include "decoder/aac/element_decoder.h"
#include "decoder/frame/frame_decoder.h"

namespace sone::aac {

class ProgramDecoder {
 public:
  /// `sbr_headers` are those of AAC-ELD's configuration.
  ProgramDecoder(CoreContext& context, const Layout& layout, std::optional<sbr::ElementConfig> sbr,
                 std::span<const sbr::Header> sbr_headers = {});

  /// For AAC-ELD with SBR, before each decode(). An error only tells what will be concealed.
  Status read_sbr(BitReader& reader);
  /// `contents` is arranged for the layout. There is always output: an error only tells what was concealed.
  Status decode(const BlockContents& contents, int64_t frame_index);
  /// `next`, unless it is null, has been given the frame after the lost one.
  void conceal(int64_t frame_index, const ProgramDecoder* next);
  /// Decodes a frame only as far as conceal() looks at it.
  void decode_spectra(const BlockContents& contents, int64_t frame_index);
  /// For the channels that `info` does not exclude, from the next decode() on.
  void set_dynamic_range(const DynamicRangeInfo& info, const BlockContents& contents);
  // As in sbr::ElementDecoder. The model has the same layout.
  void reset_like(const ProgramDecoder& model);
  void skip(int64_t frames);
  LastingState lasting_state() const;

  /// Sets the frame's planes, length, channels and mask.
  void get_output(DecodedFrame& decoded) const;
  bool found_parametric_stereo() const { return elements_.front().found_parametric_stereo(); }

 private:
  static constexpr int kCouplingTags = 16;

  /// An independently switched coupling channel's way into one channel. It is kept for concealment.
  struct Route {
    uint8_t source_tag;
    size_t element;
    int channel;
    float gain;
  };

  ElementDecoder& coupling_decoder(uint8_t tag);
  Status decode_couplings(const BlockContents& contents, int64_t frame_index);
  void mix_independent_couplings();

  CoreContext& context_;
  Layout layout_;
  std::optional<sbr::ElementConfig> coupling_sbr_;
  std::vector<ElementDecoder> elements_;
  std::array<std::unique_ptr<ElementDecoder>, kCouplingTags> coupling_decoders_;  // those of the last block
  std::vector<SpectralCoupling> spectral_couplings_;
  std::vector<Route> routes_;
};

}  // namespace sone::aac

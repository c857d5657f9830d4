#include "decoder/aac/program_decoder.h"

#include <bitset>

#include "codec/format.h"
#include "decoder/aac/coupling.h"

namespace sone::aac {
namespace {

/// Coupling channels count from kMaxChannels on.
uint64_t noise_seed(int64_t frame_index, size_t element) {
  constexpr uint64_t kSeedsPerFrame = 4 * kMaxChannels;
  return static_cast<uint64_t>(frame_index) * kSeedsPerFrame + 2 * element;
}

void keep_first_error(Status& first, Status next) {
  if (first) first = std::move(next);
}

}  // namespace

ProgramDecoder::ProgramDecoder(CoreContext& context, const Layout& layout, std::optional<sbr::ElementConfig> sbr,
                               std::span<const sbr::Header> sbr_headers)
    : context_(context), layout_(layout), coupling_sbr_(sbr) {
  if (coupling_sbr_) coupling_sbr_->parametric_stereo = coupling_sbr_->mono_downmix = false;
  elements_.reserve(layout.elements.size());
  for (const LayoutElement& element : layout.elements) {
    if (elements_.size() < sbr_headers.size()) sbr->first_header = sbr_headers[elements_.size()];  // an LFE is last
    elements_.emplace_back(context, element.channels(), sbr);
  }
}

Status ProgramDecoder::read_sbr(BitReader& reader) {
  Status status;
  for (size_t i = 0; i < elements_.size() && layout_.elements[i].id != ElementId::lfe; ++i) {
    keep_first_error(status, elements_[i].read_sbr(reader));
    if (!status) reader = {};  // nothing after a bad payload can be found
  }
  return status;
}

Status ProgramDecoder::decode(const BlockContents& contents, int64_t frame_index) {
  Status status = decode_couplings(contents, frame_index);
  for (size_t i = 0; i < elements_.size(); ++i) {
    const auto& [element, sbr_payload] = contents.channels[i];
    elements_[i].decode_spectra(*element, spectral_couplings_, noise_seed(frame_index, i));
    keep_first_error(status, elements_[i].synthesise(element->streams, sbr_payload));
  }
  mix_independent_couplings();
  return status;
}

void ProgramDecoder::decode_spectra(const BlockContents& contents, int64_t frame_index) {
  for (size_t i = 0; i < elements_.size(); ++i)
    elements_[i].decode_spectra(*contents.channels[i].element, {}, noise_seed(frame_index, i));
}

void ProgramDecoder::conceal(int64_t frame_index, const ProgramDecoder* next) {
  for (size_t i = 0; i < elements_.size(); ++i)
    elements_[i].conceal(noise_seed(frame_index, i), next != nullptr ? &next->elements_[i] : nullptr);
  std::bitset<kCouplingTags> concealed;
  for (const Route& route : routes_) {
    const uint8_t tag = route.source_tag;
    if (!concealed[tag]) coupling_decoders_[tag]->conceal(noise_seed(frame_index, kMaxChannels + tag));
    concealed[tag] = true;
  }
  mix_independent_couplings();
}

ElementDecoder& ProgramDecoder::coupling_decoder(uint8_t tag) {
  if (!coupling_decoders_[tag]) coupling_decoders_[tag] = std::make_unique<ElementDecoder>(context_, 1, coupling_sbr_);
  return *coupling_decoders_[tag];
}

Status ProgramDecoder::decode_couplings(const BlockContents& contents, int64_t frame_index) {
  spectral_couplings_.clear();
  routes_.clear();
  Status status;
  std::bitset<kCouplingTags> present;
  for (const auto& coupling : contents.couplings) {
    const CouplingElement& source = *coupling.element;
    if (present[source.tag]) continue;
    present[source.tag] = true;
    ElementDecoder& decoder = coupling_decoder(source.tag);
    decoder.decode_spectrum(source.stream, noise_seed(frame_index, kMaxChannels + source.tag));
    if (!source.independent) {
      spectral_couplings_.push_back({&source, decoder.channels()[0].spectrum()});
      continue;
    }
    keep_first_error(status, decoder.synthesise({&source.stream, 1}, coupling.sbr_payload));
    for (size_t i = 0; i < elements_.size(); ++i) {
      for_each_coupled_channel(source, *contents.channels[i].element, [&](int channel, const auto* list) {
        routes_.push_back({source.tag, i, channel, common_coupling_gain(source, list)});
      });
    }
  }
  for (int tag = 0; tag < kCouplingTags; ++tag) {
    if (!present[tag]) coupling_decoders_[tag].reset();
  }
  return status;
}

void ProgramDecoder::mix_independent_couplings() {
  for (const Route& route : routes_) {
    elements_[route.element].couple(*coupling_decoders_[route.source_tag], route.channel, route.gain);
  }
}

void ProgramDecoder::set_dynamic_range(const DynamicRangeInfo& info, const BlockContents& contents) {
  uint64_t excluded = info.excluded_channels;
  const auto set = [&](ElementDecoder& element) {
    for (ChannelDecoder& channel : element.channels()) {
      if ((excluded & 1) == 0) channel.range_control().set(info.bands);
      excluded >>= 1;
    }
  };
  for (ElementDecoder& element : elements_) set(element);
  for (const auto& coupling : contents.couplings) {
    if (coupling.element->independent) set(coupling_decoder(coupling.element->tag));
  }
}

void ProgramDecoder::reset_like(const ProgramDecoder& model) {
  for (size_t i = 0; i < elements_.size(); ++i) elements_[i].reset_like(model.elements_[i]);
  coupling_decoders_ = {};
  routes_.clear();
}

void ProgramDecoder::skip(int64_t frames) {
  for (ElementDecoder& element : elements_) element.skip(frames);
}

LastingState ProgramDecoder::lasting_state() const {
  LastingState state;
  for (const ElementDecoder& element : elements_) {
    if (element.sbr()) state.push_back(*element.sbr());
  }
  for (const auto& coupling : coupling_decoders_) {
    if (coupling && coupling->sbr()) state.push_back(*coupling->sbr());
  }
  return state;
}

void ProgramDecoder::get_output(DecodedFrame& decoded) const {
  const ElementDecoder& first = elements_.front();
  decoded.length = first.length();
  if (first.planes().size() != static_cast<size_t>(layout_.elements[0].channels())) {  // PS, or the mono downmix
    std::ranges::copy(first.planes(), decoded.planes.begin());
    decoded.format.channels = static_cast<int>(first.planes().size());
    decoded.format.channel_mask = default_channel_mask(decoded.format.channels);
    return;
  }
  for (size_t i = 0; i < elements_.size(); ++i) {
    const std::span<float* const> planes = elements_[i].planes();
    for (size_t channel = 0; channel < planes.size(); ++channel) {
      decoded.planes[layout_.elements[i].pcm_channel[channel]] = planes[channel];
    }
  }
  decoded.format.channels = layout_.channels;
  decoded.format.channel_mask = layout_.channel_mask;
}

}  // namespace sone::aac

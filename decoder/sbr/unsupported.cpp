// Stands in for the SBR decoder: it gives silence and says so.
#include "codec/status.h"
#include "decoder/sbr/element_decoder.h"

namespace sone::sbr {

class ElementDecoder::State {
 public:
  ElementConfig config;
};

ElementDecoder::ElementDecoder(const ElementConfig& config) : state_(new State{config}) {}
ElementDecoder::ElementDecoder(ElementDecoder&&) noexcept = default;
ElementDecoder& ElementDecoder::operator=(ElementDecoder&&) noexcept = default;
ElementDecoder::~ElementDecoder() = default;

int ElementDecoder::output_channels() const { return state_->config.channels; }
int ElementDecoder::output_length() const { return state_->config.core_length; }
bool ElementDecoder::found_parametric_stereo() const { return false; }
Status ElementDecoder::decode(std::span<const uint8_t>, CorePlanes, OutputPlanes) {
  return unsupported("SBR is not supported");
}
void ElementDecoder::conceal(CorePlanes, OutputPlanes) {}
void ElementDecoder::reset() {}

}  // namespace sone::sbr

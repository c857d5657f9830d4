#include "encoder/aac/voice_over.h"

#include "codec/aac/syntax.h"

namespace sone::aac {

void add_voice_over(Layout& layout) {
  layout.elements.push_back({ElementId::cce, 0, {static_cast<uint8_t>(layout.channels++)}});
}

void write_voice_over(BitWriter& writer, const StreamParameters& parameters, const Layout& layout,
                      const ChannelElement& voice) {
  CouplingElement element;
  element.tag = voice.tag;
  element.independent = true;
  element.after_tns = true;
  element.targets = {{layout.elements[0].id == ElementId::cpe, layout.elements[0].tag}};
  element.stream = voice.streams[0];
  write_element(writer, parameters, element);
}

}  // namespace sone::aac

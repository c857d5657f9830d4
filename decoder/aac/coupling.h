// Coupling channels (ISO/IEC 13818-7, 12.3).
#pragma once

#include "codec/aac/frame.h"

namespace sone::aac {

/// Calls visit(channel, gain list) for each channel of `target` that `source` couples into. The list is null for the
/// first target channel, whose gain is 1.
template <typename Visit>
void for_each_coupled_channel(const CouplingElement& source, const ChannelElement& target, Visit visit) {
  int index = -1;
  const auto list = [&] { return index < 0 ? nullptr : &source.gain_lists[index]; };
  for (const CouplingElement::Target& wanted : source.targets) {
    const bool match = target.id == (wanted.is_cpe ? ElementId::cpe : ElementId::sce) && target.tag == wanted.tag;
    const bool shared = wanted.is_cpe && !wanted.left && !wanted.right;
    if (match && (wanted.left || !wanted.right)) visit(0, list());
    if (wanted.left && wanted.right) ++index;
    if (match && (wanted.right || shared)) visit(1, list());
    ++index;
  }
}

/// The gain of a list that has one for all bands, as those of independently switched elements do.
float common_coupling_gain(const CouplingElement& source, const CouplingElement::GainList* list);

/// Adds the spectrum of a dependently switched element to that of a target channel.
void couple_spectrum(const CouplingElement& source, const CouplingElement::GainList* list, const Bands& bands,
                     const float* spectrum, float* target);

}  // namespace sone::aac

// A voice that the decoder mixes into the programme, through a coupling channel (ISO/IEC 13818-7, 12.3).
#pragma once

#include "codec/aac/layout.h"
#include "codec/bits/bit_writer.h"

namespace sone::aac {

/// What a coupling_channel_element of write_voice_over() takes beyond a single_channel_element.
inline constexpr int kVoiceOverExtraBits = 15;

/// Appends the voice, which is the PCM channel after the programme's, as an element with ElementId::cce.
void add_voice_over(Layout& layout);

/// Writes a voice that was coded like a single channel as an independently switched element, coupled at its own level
/// into the first element of the layout: the centre if there is one, and otherwise the front pair.
void write_voice_over(BitWriter& writer, const StreamParameters& parameters, const Layout& layout,
                      const ChannelElement& voice);

}  // namespace sone::aac

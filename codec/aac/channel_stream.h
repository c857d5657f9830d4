// individual_channel_stream and its side information (ISO/IEC 13818-7, Tables 15 to 21 and 27).
//
// Readers expect what they fill to be newly constructed, and leave checking for an overrun to the caller.
#pragma once

#include "codec/aac/frame.h"
#include "codec/bits/bit_reader.h"
#include "codec/bits/bit_writer.h"
#include "sone/result.h"

namespace sone::aac {

/// `second` is the other channel of a pair with a common window, or null.
Status read_ics_info(BitReader& reader, const StreamParameters& parameters, ChannelStream& first,
                     ChannelStream* second);
void write_ics_info(BitWriter& writer, const StreamParameters& parameters, const ChannelStream& first,
                    const ChannelStream* second);

Status read_channel_stream(BitReader& reader, const StreamParameters& parameters, bool common_window,
                           ChannelStream& stream);
void write_channel_stream(BitWriter& writer, const StreamParameters& parameters, bool common_window,
                          const ChannelStream& stream);

/// hcod_sf, which also codes intensity positions, noise energies and coupling gains.
int read_scalefactor_delta(BitReader& reader);
void write_scalefactor_delta(BitWriter& writer, int delta);

}  // namespace sone::aac

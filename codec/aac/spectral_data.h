// spectral_data: the noiseless coding of the quantised spectrum (ISO/IEC 13818-7, Table 20 and clause 9).
#pragma once

#include "codec/aac/frame.h"
#include "codec/bits/bit_reader.h"
#include "codec/bits/bit_writer.h"
#include "sone/result.h"

namespace sone::aac {

/// Fills the bands of `stream.quantised` that have a spectrum codebook, and leaves the others alone.
Status read_spectral_data(BitReader& reader, const Bands& bands, ChannelStream& stream);
/// Every value must be within the range of its band's codebook.
void write_spectral_data(BitWriter& writer, const Bands& bands, const ChannelStream& stream);

}  // namespace sone::aac

// The normative tables of ISO/IEC 11172-3, with those of the low sample rates (ISO/IEC 13818-3 and MPEG-2.5).
#pragma once

#include <cstdint>
#include <span>

#include "codec/bits/huffman.h"

namespace sone::mpa {

/// [low sample rates][layer - 1][bitrate_index]; 0 is free format (ISO/IEC 11172-3, 2.4.2.3).
extern const int16_t kBitratesKbps[2][3][15];
/// By Header::rate_index().
extern const int kSampleRatesHz[9];

/// The synthesis window D (ISO/IEC 11172-3, Table B.3) is these over 2^16; the analysis window C (Table C.1) is them
/// over 2^21.
extern const int32_t kWindowNumerators[512];

/// A class of quantisation in Layers I and II (ISO/IEC 11172-3, Table B.4).
struct Quantiser {
  int steps;
  bool grouping;  ///< Three samples share a codeword.
  int bits_per_codeword;
  float snr_db;  ///< ISO/IEC 11172-3, Table C.5
};
/// One of no steps for a subband without samples, Layer II's in rising order, and Layer I's three ungrouped steps.
extern const Quantiser kQuantisers[19];

/// What a subband's allocation field can say.
struct AllocationChoices {
  int nbal;               ///< The field's width.
  int count;              ///< Of its legal values.
  uint8_t quantiser[16];  ///< For each of its values, an index into kQuantisers.
};
struct AllocationTable {
  int sblimit;
  const AllocationChoices* subbands[32];
};
extern const AllocationTable kLayer1Allocation;
/// ISO/IEC 11172-3, Tables B.2a to B.2d, then the one for low sample rates.
extern const AllocationTable kLayer2Allocations[5];

/// Where each scalefactor band starts (ISO/IEC 11172-3, Table B.8), by Header::rate_index(). The last band has no
/// scalefactor.
extern const int16_t kLongBandEdges[9][23];
extern const int16_t kShortBandEdges[9][14];
/// ISO/IEC 11172-3, Table B.6
extern const uint8_t kPretab[22];
/// slen1 and slen2 by scalefac_compress (ISO/IEC 11172-3, 2.4.2.7).
extern const uint8_t kSlen[16][2];
/// nr_of_sfb at low sample rates: [range of scalefac_compress][long, short, mixed][partition]. Ranges 3 to 5 are those
/// of the right channel in intensity stereo.
extern const uint8_t kLsfPartitionSizes[6][3][4];
/// The butterflies of alias reduction (ISO/IEC 11172-3, Table B.9).
extern const float kAliasCs[8];
extern const float kAliasCa[8];

/// A Huffman table for big_values (ISO/IEC 11172-3, Table B.7).
struct PairTable {
  std::span<const Codeword> code;  ///< At [x * (max_xy + 1) + y]. Empty for table 0 and the unused 4 and 14.
  int max_xy;
  int linbits;
};
/// By table_select.
extern const PairTable kPairTables[32];
/// [count1table_select][8v + 4w + 2x + y]
extern const Codeword kQuadCodes[2][16];

}  // namespace sone::mpa

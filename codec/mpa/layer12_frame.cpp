#include "codec/mpa/layer12_frame.h"

#include <algorithm>
#include <cassert>

#include "codec/mpa/error_check.h"
#include "codec/status.h"

namespace sone::mpa {
namespace {

constexpr int kGranules = 12;

/// The headings of ISO/IEC 11172-3, Tables B.2a to B.2d.
const AllocationTable& allocation_table(const Header& header) {
  if (header.layer == 1) return kLayer1Allocation;
  if (header.is_lsf()) return kLayer2Allocations[4];
  const int kbps_per_channel = header.bitrate_bps() / 1000 / header.channels();
  const bool is_free = header.is_free_format();
  if (!is_free && kbps_per_channel <= 48) return kLayer2Allocations[header.sample_rate_hz() == 32000 ? 3 : 2];
  return kLayer2Allocations[header.sample_rate_hz() != 48000 && (is_free || kbps_per_channel > 80) ? 1 : 0];
}

/// Calls visit(ch, sb) for each subband that has samples, in the bitstream's order.
template <class Visit>
void for_each_allocated(const Layer12Frame& frame, const SubbandLayout& layout, Visit visit) {
  for (int sb = 0; sb < layout.sblimit; ++sb) {
    for (int ch = 0; ch < layout.channels; ++ch) {
      if (frame.allocation[ch][sb] != 0) visit(ch, sb);
    }
  }
}

/// One subband's share of each granule.
struct SampleField {
  int ch;
  int sb;
  int bits;
  const Quantiser* quantiser;
};

struct GranuleFields {
  GranuleFields(const Layer12Frame& frame, const SubbandLayout& layout) {
    size_t found = 0;
    for (int sb = 0; sb < layout.sblimit; ++sb) {
      for (int ch = 0; ch < layout.coded_channels(sb); ++ch) {
        const Quantiser& quantiser = layout.quantiser(sb, frame.allocation[ch][sb]);
        fields[found] = {ch, sb, layout.granule_bits(quantiser), &quantiser};
        found += quantiser.steps != 0 ? 1 : 0;
      }
    }
    count = found;
    for (const SampleField& field : all()) bits += field.bits;
  }
  std::span<const SampleField> all() const { return {fields, count}; }

  SampleField fields[2 * kSubbands];
  size_t count = 0;
  size_t bits = 0;
};

Status read_allocation(BitReader& reader, const SubbandLayout& layout, Layer12Frame& frame) {
  for (int sb = 0; sb < layout.sblimit; ++sb) {
    int allocation = 0;
    for (int ch = 0; ch < layout.channels; ++ch) {
      if (ch < layout.coded_channels(sb)) allocation = reader.read_int(layout.choices(sb).nbal);
      if (allocation >= layout.choices(sb).count)
        return invalid_data("a Layer I frame has the forbidden allocation 15");
      frame.allocation[ch][sb] = static_cast<uint8_t>(allocation);
    }
  }
  return {};
}

void read_scalefactors(BitReader& source, const SubbandLayout& layout, Layer12Frame& frame) {
  BitReader reader = source;
  for_each_allocated(frame, layout, [&](int ch, int sb) {
    uint64_t window = reader.window();
    int bits = kScalefactorBits;
    for (int part = 0; part < layout.parts; ++part) {
      const int step = part > 0 && is_transmitted(frame.scfsi[ch][sb], part) ? kScalefactorBits : 0;
      window <<= step;
      bits += step;
      frame.scalefactor[ch][part][sb] = static_cast<uint8_t>(window >> (64 - kScalefactorBits));
    }
    reader.skip(bits);
  });
  source = reader;
}

using Triple = std::array<uint8_t, 4>;  // and a spare byte, for a round size

/// The three samples of each grouped codeword: its digits in base kSteps, lowest first (ISO/IEC 11172-3, 2.4.3.3.4).
template <int kSteps, int kBits>
constexpr auto kTriples = [] {
  std::array<Triple, 1 << kBits> triples{};
  for (int code = 0; code < 1 << kBits; ++code) {
    triples[code] = {static_cast<uint8_t>(code % kSteps), static_cast<uint8_t>(code / kSteps % kSteps),
                     static_cast<uint8_t>(code / kSteps / kSteps)};
  }
  return triples;
}();

/// Reads one subband through all twelve granules. They are equally long, so no read waits for another.
void read_field(BitReader reader, size_t granule_bits, const SampleField& field, Layer12Frame& frame) {
  uint16_t(*sample)[kSubbands] = frame.sample[field.ch];
  const int sb = field.sb;
  const int bits = field.quantiser->bits_per_codeword;
  if (frame.header.layer == 1) {
    for (int s = 0; s < kGranules; ++s, reader.skip(granule_bits)) sample[s][sb] = reader.peek(bits);
  } else if (field.quantiser->grouping) {
    const Triple* triples = bits == 5   ? kTriples<3, 5>.data()
                            : bits == 7 ? kTriples<5, 7>.data()
                                        : kTriples<9, 10>.data();
#pragma GCC unroll 12
    for (int s = 0; s < 3 * kGranules; s += 3, reader.skip(granule_bits)) {
      const Triple& triple = triples[reader.window() >> (64 - bits)];
      for (int i = 0; i < 3; ++i) sample[s + i][sb] = triple[i];
    }
  } else {
    const uint64_t mask = (1U << bits) - 1;
#pragma GCC unroll 12
    for (int s = 0; s < 3 * kGranules; s += 3, reader.skip(granule_bits)) {
      const uint64_t three = reader.window() >> (64 - 3 * bits);
      sample[s][sb] = three >> bits >> bits;
      sample[s + 1][sb] = three >> bits & mask;
      sample[s + 2][sb] = three & mask;
    }
  }
}

Result<std::span<const uint8_t>> read_samples(BitReader reader, const SubbandLayout& layout, Layer12Frame& frame) {
  const GranuleFields granule(frame, layout);
  if (reader.bits_left() < static_cast<ptrdiff_t>(kGranules * granule.bits))
    return invalid_data("a frame allocates more bits than it has");
  const size_t end_byte = (reader.position() + kGranules * granule.bits + 7) / 8;
  for (const SampleField& field : granule.all()) {
    read_field(reader, granule.bits, field, frame);
    reader.skip(field.bits);
  }
  share_intensity_samples(layout, frame);
  return reader.bytes().subspan(end_byte);
}

void write_samples(const Layer12Frame& frame, const SubbandLayout& layout, BitWriter& writer) {
  const GranuleFields granule(frame, layout);
  uint64_t codes[kGranules][2 * kSubbands];
  for (size_t field = 0; field < granule.count; ++field) {
    const SampleField& own = granule.fields[field];
    const Quantiser* quantiser = own.quantiser;
    const auto sample = [&](int s) -> uint64_t { return frame.sample[own.ch][s][own.sb]; };
    // Grouped samples are digits in base `steps`, lowest first; the others in base `steps` + 1, highest first.
    const uint64_t base = quantiser->steps + (quantiser->grouping ? 0 : 1);
    const int highest = quantiser->grouping ? 2 : 0;
    for (int g = 0; g < kGranules; ++g) {
      codes[g][field] = layout.parts == 1
                            ? sample(g)
                            : (sample(3 * g + highest) * base + sample(3 * g + 1)) * base + sample(3 * g + 2 - highest);
    }
  }
  BitWriter::Burst burst(writer);
  for (const auto& code : codes) {
    for (size_t field = 0; field < granule.count; ++field) burst.write(code[field], granule.fields[field].bits);
  }
}

}  // namespace

SubbandLayout::SubbandLayout(const Header& header)
    : table(&allocation_table(header)),
      channels(header.channels()),
      parts(header.layer == 1 ? 1 : 3),
      sblimit(table->sblimit),
      bound(header.mode == Mode::joint_stereo ? std::min(4 * (header.mode_extension + 1), sblimit) : sblimit) {}

int SubbandLayout::allocation_bits() const {
  int bits = 0;
  for (int sb = 0; sb < sblimit; ++sb) bits += coded_channels(sb) * choices(sb).nbal;
  return bits;
}

void share_intensity_samples(const SubbandLayout& layout, Layer12Frame& frame) {
  if (layout.bound == layout.sblimit) return;
  for (int s = 0; s < layout.parts * kPartSlots; ++s)
    std::copy(frame.sample[0][s] + layout.bound, frame.sample[0][s] + kSubbands, frame.sample[1][s] + layout.bound);
}

Result<std::span<const uint8_t>> read_frame(std::span<const uint8_t> bytes, const Header& header, bool ignore_crc,
                                            Layer12Frame& frame) {
  frame = {.header = header};
  const SubbandLayout layout(header);
  const size_t start = 8 * static_cast<size_t>(header.audio_data_offset());
  BitReader reader(bytes);
  reader.seek(start);
  SONE_TRY(read_allocation(reader, layout, frame));
  if (header.layer == 2) {
    for_each_allocated(frame, layout,
                       [&](int ch, int sb) { frame.scfsi[ch][sb] = static_cast<Scfsi>(reader.read(kScfsiBits)); });
  }
  if (header.has_crc && !ignore_crc) SONE_TRY(check_crc(bytes, reader.position() - start));
  read_scalefactors(reader, layout, frame);
  return read_samples(reader, layout, frame);
}

void write_frame(const Layer12Frame& frame, int frame_bytes, BitWriter& writer,
                 std::span<const uint8_t> ancillary_data) {
  const size_t end = writer.position() + 8 * static_cast<size_t>(frame_bytes);
  const SubbandLayout layout(frame.header);
  write_protected(frame.header, writer, [&](auto put) {
    for (int sb = 0; sb < layout.sblimit; ++sb) {
      for (int ch = 0; ch < layout.coded_channels(sb); ++ch) put(frame.allocation[ch][sb], layout.choices(sb).nbal);
    }
    if (frame.header.layer == 2)
      for_each_allocated(frame, layout, [&](int ch, int sb) { put(frame.scfsi[ch][sb], kScfsiBits); });
  });
  for_each_allocated(frame, layout, [&](int ch, int sb) {
    for (int part = 0; part < layout.parts; ++part) {
      if (is_transmitted(frame.scfsi[ch][sb], part)) writer.write(frame.scalefactor[ch][part][sb], kScalefactorBits);
    }
  });
  write_samples(frame, layout, writer);
  writer.align();
  writer.write_bytes(ancillary_data);
  assert(writer.position() <= end);
  while (writer.position() < end)
    writer.write(0, static_cast<int>(std::min<size_t>(end - writer.position(), BitWriter::kMaxFieldBits)));
}

}  // namespace sone::mpa

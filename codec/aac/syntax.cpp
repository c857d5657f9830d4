#include "codec/aac/syntax.h"

#include <algorithm>
#include <string>

#include "codec/aac/channel_stream.h"
#include "codec/status.h"

namespace sone::aac {
namespace {

constexpr int kIdBits = 3;
constexpr int kTagBits = 4;
/// Bounds the memory of a block. 48 channels padded to the limit need under 250 elements.
constexpr size_t kMaxElements = 1024;
constexpr size_t kDataCountEscape = 255;
constexpr size_t kFillCountEscape = 15;

[[gnu::noinline]] Error too_many_elements() {
  return limit_exceeded("an AAC frame has more than " + std::to_string(kMaxElements) + " elements");
}

Error ends_early() { return invalid_data("an AAC frame ends before its last element"); }

void write_id(BitWriter& writer, ElementId id) { writer.write(static_cast<int>(id), kIdBits); }
uint8_t read_tag(BitReader& reader) { return static_cast<uint8_t>(reader.read(kTagBits)); }

template <size_t Capacity>
void read_bytes(BitReader& reader, size_t count, FixedList<uint8_t, Capacity>& bytes) {
  for (size_t i = 0; i < count; ++i) bytes.push_back(static_cast<uint8_t>(reader.read(8)));
}

/// How many gain lists a CCE transmits (ISO/IEC 13818-7, Table 22).
size_t count_gain_lists(const CouplingElement& element) {
  size_t lists = 0;
  for (const CouplingElement::Target& target : element.targets) lists += target.left && target.right ? 2 : 1;
  return lists - 1;
}

class BlockReader {
 public:
  BlockReader(BitReader& reader, const StreamParameters& parameters, Crc* crc)
      : reader_(reader), parameters_(parameters), crc_(crc), block_start_(reader.position()) {}

  Status read(RawDataBlock& block) {
    block.elements.clear();
    for (;;) {
      const auto id = static_cast<ElementId>(reader_.read(kIdBits));
      const Status status = id == ElementId::end ? Status() : read_element(id, block);
      if (reader_.overrun()) return ends_early();
      SONE_TRY(status);
      if (id == ElementId::end) break;
      if (block.elements.size() > kMaxElements) return too_many_elements();
    }
    reader_.align(block_start_);
    return {};
  }

  /// For the low-delay types, whose elements have no ids.
  Status read(const Layout& layout, RawDataBlock& block) {
    block.elements.clear();
    for (const LayoutElement& element : layout.elements) {
      const Status status = read_channels(element.id, block.add<ChannelElement>());
      if (reader_.overrun()) return ends_early();
      SONE_TRY(status);
    }
    return {};
  }

 private:
  // How much of an element, and of a pair's second channel, the CRC covers (ISO/IEC 13818-7, 8.1.3.2.1).
  static constexpr size_t kProtectedElementBits = 192;
  static constexpr size_t kProtectedSecondChannelBits = 128;

  Status read_element(ElementId id, RawDataBlock& block) {
    const size_t start = reader_.position();
    switch (id) {
      case ElementId::cce:
        SONE_TRY(read_coupling(block.add<CouplingElement>()));
        protect(start, kProtectedElementBits);
        return {};
      case ElementId::dse:
        read_data(block.add<DataElement>());
        protect(start, reader_.position() - start);
        return {};
      case ElementId::pce:
        block.add<ProgramConfig>() = read_program_config(reader_, block_start_);
        protect(start, reader_.position() - start);
        return {};
      case ElementId::fil:
        read_fill(block.add<FillElement>());
        return {};
      default:
        return read_channels(id, block.add<ChannelElement>());
    }
  }

  /// Adds `bits` bits from `start` on to the CRC; those that have not been read count as zeros.
  void protect(size_t start, size_t bits) {
    if (crc_ == nullptr) return;
    const size_t present = std::min(bits, reader_.position() - start);
    crc_->add(reader_.bytes(), start, present);
    crc_->add({}, 0, bits - present);
  }

  Status read_channels(ElementId id, ChannelElement& element) {
    const size_t start = reader_.position();
    element.id = id;
    const bool is_eld = parameters_.object_type == ObjectType::eld;
    if (!is_eld) element.tag = read_tag(reader_);
    element.common_window = id == ElementId::cpe && (is_eld || reader_.read_flag());
    if (element.common_window) SONE_TRY(read_common_window(element));
    SONE_TRY(read_channel_stream(reader_, parameters_, element.common_window, element.streams[0]));
    const size_t second_start = reader_.position();
    if (id == ElementId::cpe)
      SONE_TRY(read_channel_stream(reader_, parameters_, element.common_window, element.streams[1]));
    protect(start, kProtectedElementBits);
    if (id == ElementId::cpe) protect(second_start, kProtectedSecondChannelBits);
    return {};
  }

  Status read_common_window(ChannelElement& pair) {
    SONE_TRY(read_ics_info(reader_, parameters_, pair.streams[0], &pair.streams[1]));
    pair.ms_mask = static_cast<MsMask>(reader_.read(2));
    if (pair.ms_mask > MsMask::all) return invalid_data("ms_mask_present has its reserved value");
    if (pair.ms_mask == MsMask::per_band) {
      BitReader flags = reader_;
      for_each_band(pair.streams[0].info, [&](int band) { pair.ms_used[band] = flags.read_flag(); });
      reader_ = flags;
    }
    return {};
  }

  Status read_coupling(CouplingElement& element) {
    element.tag = read_tag(reader_);
    element.independent = reader_.read_flag();
    for (int left = reader_.read_int(3) + 1; left > 0; --left) {
      CouplingElement::Target& target = element.targets.push_back({reader_.read_flag(), read_tag(reader_)});
      target.left = target.is_cpe && reader_.read_flag();
      target.right = target.is_cpe && reader_.read_flag();
    }
    element.after_tns = reader_.read_flag();
    element.gain_element_sign = reader_.read_flag();
    element.gain_element_scale = static_cast<uint8_t>(reader_.read(2));
    SONE_TRY(read_channel_stream(reader_, parameters_, false, element.stream));

    const auto read_gain = [&] { return static_cast<int8_t>(read_scalefactor_delta(reader_)); };
    for (size_t left = count_gain_lists(element); left > 0; --left) {
      CouplingElement::GainList& list = element.gain_lists.push_back({});
      if (element.independent || reader_.read_flag()) {
        list.common_gain = read_gain();
        continue;
      }
      for_each_band(element.stream.info, [&](int band) {
        if (element.stream.codebook[band] != kZeroCodebook) list.dpcm_gain[band] = read_gain();
      });
    }
    return {};
  }

  void read_data(DataElement& element) {
    element.tag = read_tag(reader_);
    element.byte_aligned = reader_.read_flag();
    size_t count = reader_.read(8);
    if (count == kDataCountEscape) count += reader_.read(8);
    if (element.byte_aligned) reader_.align(block_start_);
    read_bytes(reader_, count, element.bytes);
  }

  void read_fill(FillElement& element) {
    size_t count = reader_.read(4);
    if (count == kFillCountEscape) count = count + reader_.read(8) - 1;
    read_bytes(reader_, count, element.payload);
  }

  BitReader& reader_;
  const StreamParameters& parameters_;
  Crc* crc_;
  size_t block_start_;
};

}  // namespace

Status read_raw_data_block(BitReader& reader, const StreamParameters& parameters, RawDataBlock& block, Crc* crc) {
  return BlockReader(reader, parameters, crc).read(block);
}

Status read_low_delay_elements(BitReader& reader, const StreamParameters& parameters, const Layout& layout,
                               RawDataBlock& block) {
  return BlockReader(reader, parameters, nullptr).read(layout, block);
}

void write_element(BitWriter& writer, const StreamParameters& parameters, const ChannelElement& element) {
  const bool is_eld = parameters.object_type == ObjectType::eld;
  if (!is_low_delay(parameters.object_type)) write_id(writer, element.id);
  if (!is_eld) writer.write(element.tag, kTagBits);
  const bool common_window = element.id == ElementId::cpe && element.common_window;
  if (element.id == ElementId::cpe && !is_eld) writer.write_flag(common_window);
  if (common_window) {
    write_ics_info(writer, parameters, element.streams[0], &element.streams[1]);
    writer.write(static_cast<int>(element.ms_mask), 2);
    if (element.ms_mask == MsMask::per_band) {
      for_each_band(element.streams[0].info, [&](int band) { writer.write_flag(element.ms_used[band]); });
    }
  }
  for (int i = 0; i < element.channels(); ++i)
    write_channel_stream(writer, parameters, common_window, element.streams[i]);
}

void write_element(BitWriter& writer, const StreamParameters& parameters, const CouplingElement& element) {
  assert(element.gain_lists.size() == count_gain_lists(element));
  write_id(writer, ElementId::cce);
  writer.write(element.tag, kTagBits);
  writer.write_flag(element.independent);
  writer.write(element.targets.size() - 1, 3);
  for (const CouplingElement::Target& target : element.targets) {
    writer.write_flag(target.is_cpe);
    writer.write(target.tag, kTagBits);
    if (!target.is_cpe) continue;
    writer.write_flag(target.left);
    writer.write_flag(target.right);
  }
  writer.write_flag(element.after_tns);
  writer.write_flag(element.gain_element_sign);
  writer.write(element.gain_element_scale, 2);
  write_channel_stream(writer, parameters, false, element.stream);

  for (const CouplingElement::GainList& list : element.gain_lists) {
    if (!element.independent) writer.write_flag(list.common_gain.has_value());
    if (list.common_gain) {
      write_scalefactor_delta(writer, *list.common_gain);
      continue;
    }
    for_each_band(element.stream.info, [&](int band) {
      if (element.stream.codebook[band] != kZeroCodebook) write_scalefactor_delta(writer, list.dpcm_gain[band]);
    });
  }
}

void write_element(BitWriter& writer, const DataElement& element, size_t block_start) {
  const size_t count = element.bytes.size();
  write_id(writer, ElementId::dse);
  writer.write(element.tag, kTagBits);
  writer.write_flag(element.byte_aligned);
  writer.write(std::min(count, kDataCountEscape), 8);
  if (count >= kDataCountEscape) writer.write(count - kDataCountEscape, 8);
  if (element.byte_aligned) writer.align(block_start);
  writer.write_bytes(element.bytes);
}

void write_element(BitWriter& writer, const ProgramConfig& element, size_t block_start) {
  write_id(writer, ElementId::pce);
  write_program_config(writer, element, block_start);
}

void write_element(BitWriter& writer, const FillElement& element) {
  const size_t count = element.payload.size();
  write_id(writer, ElementId::fil);
  writer.write(std::min(count, kFillCountEscape), 4);
  if (count >= kFillCountEscape) writer.write(count + 1 - kFillCountEscape, 8);
  writer.write_bytes(element.payload);
}

void write_padding(BitWriter& writer, int bits) {
  constexpr int kLargest = static_cast<int>(decltype(FillElement::payload)::capacity());
  constexpr int kLongestUnescaped = static_cast<int>(kFillCountEscape) - 1;
  while (bits >= fill_element_bits(0)) {
    int count = std::min((bits - fill_element_bits(0)) / 8, kLargest + 1);
    if (count > kLongestUnescaped) --count;  // the escape takes a byte
    FillElement fill;
    if (count > 0) fill.payload.push_back(static_cast<int>(ExtensionType::fill_data) << 4);
    while (std::ssize(fill.payload) < count) fill.payload.push_back(kFillByte);
    write_element(writer, fill);
    bits -= fill_element_bits(count);
  }
}

void write_block_end(BitWriter& writer, size_t block_start) {
  write_id(writer, ElementId::end);
  writer.align(block_start);
}

void write_raw_data_block(BitWriter& writer, const StreamParameters& parameters, const RawDataBlock& block) {
  const size_t start = writer.position();
  for (const Element& element : block.elements) {
    if (const auto* channels = std::get_if<ChannelElement>(&element)) write_element(writer, parameters, *channels);
    if (const auto* coupling = std::get_if<CouplingElement>(&element)) write_element(writer, parameters, *coupling);
    if (const auto* data = std::get_if<DataElement>(&element)) write_element(writer, *data, start);
    if (const auto* program = std::get_if<ProgramConfig>(&element)) write_element(writer, *program, start);
    if (const auto* fill = std::get_if<FillElement>(&element)) write_element(writer, *fill);
  }
  write_block_end(writer, start);
}

}  // namespace sone::aac

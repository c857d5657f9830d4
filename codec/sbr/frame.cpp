#include "codec/sbr/frame.h"

#include "codec/bits/crc.h"
#include "codec/bits/escaped_size.h"
#include "codec/status.h"

namespace sone::sbr {
namespace {

constexpr int kExtensionTypeBits = 4;
constexpr uint32_t kExtSbrData = 13;
constexpr uint32_t kExtSbrDataCrc = 14;
constexpr size_t kReservedBitsPerChannel = 4;

/// bs_sbr_crc_bits covers all that follows it, any fill bits included.
uint32_t crc_of(std::span<const uint8_t> bytes, size_t first_bit, size_t end_bit) {
  Crc crc(kCrcBits, 0x233, 0);
  if (end_bit > first_bit) crc.add(bytes, first_bit, end_bit - first_bit);
  return crc.value();
}

/// Calls visit(deltas, bands, coding) for every envelope and noise floor, in the order of transmission: a coupled
/// pair goes channel by channel, and an uncoupled one has all envelopes first.
template <class AnyFrame, class Visit>
void for_each_deltas(AnyFrame& frame, const FrequencyTables& tables, Visit visit) {
  const auto visit_noise = [&](int index) {
    auto& channel = frame.channels[index];
    const ValueCoding& coding = noise_coding(frame.is_balance(index));
    for (int floor = 0; floor < channel.grid.num_noise(); ++floor)
      visit(channel.noise[floor], tables.noise.count, coding);
  };
  for (int index = 0; index < frame.channel_count; ++index) {
    auto& channel = frame.channels[index];
    const ValueCoding& coding = envelope_coding(amp_res_of(frame.header, channel.grid), frame.is_balance(index));
    for (int envelope = 0; envelope < channel.grid.num_env; ++envelope) {
      visit(channel.envelopes[envelope], tables.envelope_bands(channel.grid.freq_res[envelope]).count, coding);
    }
    if (frame.coupling) visit_noise(index);
  }
  for (int index = 0; index < frame.channel_count && !frame.coupling; ++index) visit_noise(index);
}

/// sbr_dtdf()
void read_directions(BitReader& reader, ChannelData& channel) {
  for (int i = 0; i < channel.grid.num_env; ++i) channel.envelopes[i].over_time = reader.read_flag();
  for (int i = 0; i < channel.grid.num_noise(); ++i) channel.noise[i].over_time = reader.read_flag();
}

void write_directions(const ChannelData& channel, BitWriter& writer) {
  for (int i = 0; i < channel.grid.num_env; ++i) writer.write_flag(channel.envelopes[i].over_time);
  for (int i = 0; i < channel.grid.num_noise(); ++i) writer.write_flag(channel.noise[i].over_time);
}

/// sbr_invf()
void read_inverse_filtering(BitReader& reader, int bands, InvfModes& modes) {
  for (int band = 0; band < bands; ++band) modes[band] = static_cast<uint8_t>(reader.read(2));
}

void write_inverse_filtering(const InvfModes& modes, int bands, BitWriter& writer) {
  for (int band = 0; band < bands; ++band) writer.write(modes[band], 2);
}

/// bs_add_harmonic_flag and sbr_sinusoidal_coding()
uint64_t read_sinusoids(BitReader& reader, int bands) {
  if (!reader.read_flag()) return 0;
  uint64_t add_harmonic = 0;
  for (int band = 0; band < bands; ++band) add_harmonic |= uint64_t{reader.read(1)} << band;
  return add_harmonic;
}

void write_sinusoids(uint64_t add_harmonic, int bands, BitWriter& writer) {
  writer.write_flag(add_harmonic != 0);
  for (int band = 0; band < bands && add_harmonic != 0; ++band) writer.write(add_harmonic >> band & 1, 1);
}

void read_extended_data(BitReader& reader, std::vector<uint8_t>& bytes) {
  bytes.resize(reader.read_flag() ? read_escaped_size(reader) : 0);
  for (uint8_t& byte : bytes) byte = static_cast<uint8_t>(reader.read(8));
}

void write_extended_data(std::span<const uint8_t> bytes, BitWriter& writer) {
  writer.write_flag(!bytes.empty());
  if (bytes.empty()) return;
  write_escaped_size(bytes.size(), writer);
  writer.write_bytes(bytes);
}

/// sbr_single_channel_element() or sbr_channel_pair_element()
Status read_element(BitReader& reader, const FrequencyTables& tables, TimeBase time_base, Frame& frame) {
  frame.channels = {};
  if (reader.read_flag()) reader.skip(kReservedBitsPerChannel * frame.channel_count);  // bs_data_extra
  frame.coupling = frame.channel_count == 2 && reader.read_flag();
  const auto channels = std::span(frame.channels).first(frame.channel_count);
  const auto independent = channels.first(frame.coupling ? 1 : channels.size());

  for (ChannelData& channel : independent) SONE_TRY(read_grid(reader, channel.grid, time_base));
  if (frame.coupling) channels[1].grid = channels[0].grid;
  for (ChannelData& channel : channels) read_directions(reader, channel);
  for (ChannelData& channel : independent) read_inverse_filtering(reader, tables.noise.count, channel.invf_mode);
  if (frame.coupling) channels[1].invf_mode = channels[0].invf_mode;
  for_each_deltas(frame, tables, [&](Deltas& deltas, int bands, const ValueCoding& coding) {
    read_deltas(reader, bands, coding, deltas);
  });
  for (ChannelData& channel : channels) channel.add_harmonic = read_sinusoids(reader, tables.high.count);
  read_extended_data(reader, frame.extended_data);
  if (reader.overrun()) return invalid_data("SBR data runs past its end");
  return {};
}

void write_element(const Frame& frame, const FrequencyTables& tables, BitWriter& writer) {
  writer.write_flag(false);  // bs_data_extra
  if (frame.channel_count == 2) writer.write_flag(frame.coupling);
  const auto channels = std::span(frame.channels).first(frame.channel_count);
  const auto independent = channels.first(frame.coupling ? 1 : channels.size());

  for (const ChannelData& channel : independent) write_grid(channel.grid, writer);
  for (const ChannelData& channel : channels) write_directions(channel, writer);
  for (const ChannelData& channel : independent) write_inverse_filtering(channel.invf_mode, tables.noise.count, writer);
  for_each_deltas(frame, tables, [&](const Deltas& deltas, int bands, const ValueCoding& coding) {
    write_deltas(deltas, bands, coding, writer);
  });
  for (const ChannelData& channel : channels) write_sinusoids(channel.add_harmonic, tables.high.count, writer);
  write_extended_data(frame.extended_data, writer);
}

}  // namespace

AmpRes amp_res_of(const Header& header, const Grid& grid) {
  return grid.is_fixfix() && grid.num_env == 1 ? grid.amp_res : header.amp_res;
}

Result<bool> FrameReader::read(BitReader& reader, Frame& frame) {
  frame.channel_count = channel_count_;
  frame.has_crc = low_delay_ ? low_delay_->has_crc : reader.read(kExtensionTypeBits) == kExtSbrDataCrc;
  const uint32_t stated_crc = reader.read(frame.has_crc ? kCrcBits : 0);
  const size_t first_protected = reader.position();
  const auto check_crc = [&](size_t end_bit) -> Status {
    if (!frame.has_crc || ignore_crc_ || stated_crc == crc_of(reader.bytes(), first_protected, end_bit)) return {};
    return invalid_data("SBR data fails its CRC");
  };
  if (!low_delay_) SONE_TRY(check_crc(8 * reader.bytes().size()));

  frame.has_header = reader.read_flag();
  if (!frame.has_header && !header_ && !low_delay_) return false;
  frame.header = frame.has_header ? read_header(reader) : header_ ? *header_ : low_delay_->first_header;
  const auto read_with = [&](const FrequencyTables& tables) -> Status {
    if (!low_delay_) return read_element(reader, tables, {}, frame);
    SONE_TRY(read_element(reader, tables, {low_delay_->time_slots, true}, frame));
    return check_crc(reader.position());
  };
  if (frame.header == header_) {
    SONE_TRY(read_with(tables_));
    return true;
  }
  const Result<FrequencyTables> tables = make_frequency_tables(frame.header, rate_hz_);
  SONE_TRY(tables);
  SONE_TRY(read_with(*tables));
  header_ = frame.header;
  tables_ = *tables;
  return true;
}

FrameWriter::FrameWriter() {
  // Two channels whose every delta has the longest codeword take under 1400 bytes, and extended data up to 270. That is
  // far more than a fill element holds, but an encoder only finds that out by writing the frame.
  constexpr size_t kMostBytes = 2048;
  writer_.reserve(kMostBytes);
  payload_.reserve(kMostBytes);
}

std::span<const uint8_t> FrameWriter::write(const Frame& frame, const FrequencyTables& tables) {
  writer_.clear();
  const bool is_low_delay = frame.channels[0].grid.is_low_delay();
  if (!is_low_delay) writer_.write(frame.has_crc ? kExtSbrDataCrc : kExtSbrData, kExtensionTypeBits);
  if (frame.has_crc) writer_.write(0, kCrcBits);
  const size_t first_protected = writer_.position();
  writer_.write_flag(frame.has_header);
  if (frame.has_header) write_header(frame.header, writer_);
  write_element(frame, tables, writer_);
  if (!frame.has_crc) return writer_.bytes();

  payload_.assign(writer_.bytes().begin(), writer_.bytes().end());
  const size_t end_bit = is_low_delay ? writer_.position() : 8 * payload_.size();
  const uint32_t field = crc_of(payload_, first_protected, end_bit) << (16 - first_protected);
  payload_[0] |= static_cast<uint8_t>(field >> 8);
  payload_[1] |= static_cast<uint8_t>(field);
  return payload_;
}

}  // namespace sone::sbr

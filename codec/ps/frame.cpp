#include "codec/ps/frame.h"

#include <algorithm>

#include "codec/bits/escaped_size.h"
#include "codec/ps/tables.h"
#include "codec/status.h"

namespace sone::ps {
namespace {

constexpr int kExtensionIdBits = 2;
constexpr uint32_t kExtensionIdPs = 2;      // bs_extension_id
constexpr uint32_t kExtensionIdPhases = 0;  // ps_extension_id
constexpr int kModeBits = 3;
constexpr int kBorderBits = 5;
/// By frame_class and num_env_idx.
constexpr std::array<int, 4> kEnvelopeCounts[2] = {{0, 1, 2, 4}, {1, 2, 3, 4}};

const DeltaCodec& codec_for(Parameter parameter, const Header& header, bool over_time) {
  static constexpr DeltaCodec kFineIid[2] = {kCodecOf<kIidFineDf>, kCodecOf<kIidFineDt>};
  static constexpr DeltaCodec kOthers[kParameterCount][2] = {{kCodecOf<kIidCoarseDf>, kCodecOf<kIidCoarseDt>},
                                                             {kCodecOf<kIccDf>, kCodecOf<kIccDt>},
                                                             {kCodecOf<kIpdDf>, kCodecOf<kIpdDt>},
                                                             {kCodecOf<kOpdDf>, kCodecOf<kOpdDt>}};
  return (parameter == kIid && has_fine_grid(header.iid_mode) ? kFineIid : kOthers[parameter])[over_time];
}

int8_t wrapped(int value, Parameter parameter) { return static_cast<int8_t>(parameter >= kIpd ? value & 7 : value); }

/// What a band's delta is counted from.
int base_of(int band, bool over_time, const Indices& values, const Indices& previous) {
  return over_time ? previous[band] : band > 0 ? values[band - 1] : 0;
}

Status read_header(BitReader& reader, Header& header) {
  header.enable_iid = reader.read_flag();
  if (header.enable_iid) header.iid_mode = reader.read_int(kModeBits);
  header.enable_icc = reader.read_flag();
  if (header.enable_icc) header.icc_mode = reader.read_int(kModeBits);
  header.enable_ext = reader.read_flag();
  if (std::max(header.iid_mode, header.icc_mode) >= kModeCount) return invalid_data("a PS header has a reserved mode");
  return {};
}

void write_header(const Header& header, BitWriter& writer) {
  writer.write_flag(header.enable_iid);
  if (header.enable_iid) writer.write(header.iid_mode, kModeBits);
  writer.write_flag(header.enable_icc);
  if (header.enable_icc) writer.write(header.icc_mode, kModeBits);
  writer.write_flag(header.enable_ext);
}

void read_borders(BitReader& reader, Frame& frame) {
  frame.variable_borders = reader.read_flag();
  frame.num_env = kEnvelopeCounts[frame.variable_borders][reader.read(2)];
  for (int i = 0; i < frame.num_env && frame.variable_borders; ++i)
    frame.border_position[i] = reader.read_int(kBorderBits);
}

void write_borders(const Frame& frame, BitWriter& writer) {
  const auto& counts = kEnvelopeCounts[frame.variable_borders];
  writer.write_flag(frame.variable_borders);
  writer.write(std::ranges::find(counts, frame.num_env) - counts.begin(), 2);
  for (int i = 0; i < frame.num_env && frame.variable_borders; ++i) writer.write(frame.border_position[i], kBorderBits);
}

/// For each envelope in turn, those of `parameters` that are on.
void read_parameters(BitReader& reader, std::initializer_list<Parameter> parameters, Frame& frame) {
  for (int envelope = 0; envelope < frame.num_env; ++envelope) {
    for (const Parameter parameter : parameters) {
      const auto values = std::span(frame.envelopes[envelope][parameter].values).first(frame.bands(parameter));
      if (values.empty()) continue;
      const bool over_time = frame.envelopes[envelope][parameter].over_time = reader.read_flag();
      codec_for(parameter, frame.header, over_time).decoder().read(reader, values);
    }
  }
}

void write_parameters(const Frame& frame, std::initializer_list<Parameter> parameters, BitWriter& writer) {
  for (int envelope = 0; envelope < frame.num_env; ++envelope) {
    for (const Parameter parameter : parameters) {
      const Deltas& deltas = frame.envelopes[envelope][parameter];
      const DeltaCode& code = codec_for(parameter, frame.header, deltas.over_time).code;
      if (frame.bands(parameter) > 0) writer.write_flag(deltas.over_time);
      for (int band = 0; band < frame.bands(parameter); ++band) write_codeword(writer, code[deltas.values[band]]);
    }
  }
}

/// ps_extension()
Status read_extension(BitReader& reader, Frame& frame) {
  const size_t size = read_escaped_size(reader);
  const size_t end = reader.position() + 8 * size;
  while (reader.position() + 8 <= end) {
    if (reader.read(kExtensionIdBits) != kExtensionIdPhases) continue;
    frame.enable_ipdopd = reader.read_flag();
    read_parameters(reader, {kIpd, kOpd}, frame);
    reader.skip(1);  // reserved_ps
    break;
  }
  if (reader.position() > end) return invalid_data("PS phases run past their extension");
  reader.seek(end);
  return {};
}

void write_extension(const Frame& frame, BitWriter& writer) {
  size_t bits = kExtensionIdBits + 2;
  for (int envelope = 0; envelope < frame.num_env; ++envelope) {
    for (const Parameter phase : {kIpd, kOpd}) bits += count_bits(frame.envelopes[envelope][phase], phase, frame);
  }
  write_escaped_size((bits + 7) / 8, writer);
  const size_t start = writer.position();
  writer.write(kExtensionIdPhases, kExtensionIdBits);
  writer.write_flag(frame.enable_ipdopd);
  write_parameters(frame, {kIpd, kOpd}, writer);
  writer.write(0, 1);  // reserved_ps
  writer.align(start);
}

}  // namespace

int Frame::bands(Parameter parameter) const {
  if (parameter == kIid) return header.enable_iid ? parameter_bands(header.iid_mode) : 0;
  if (parameter == kIcc) return header.enable_icc ? parameter_bands(header.icc_mode) : 0;
  return enable_ipdopd ? phase_bands(header.iid_mode) : 0;
}

bool holds_ps_data(std::span<const uint8_t> extended_data) {
  return BitReader(extended_data).read(kExtensionIdBits) == kExtensionIdPs;
}

Result<bool> read_frame(std::span<const uint8_t> extended_data, std::optional<Header>& header, Frame& frame) {
  BitReader reader(extended_data);
  reader.skip(kExtensionIdBits);
  frame = {};
  frame.has_header = reader.read_flag();
  if (!frame.has_header && !header) return false;
  frame.header = header.value_or(Header{});
  if (frame.has_header) SONE_TRY(read_header(reader, frame.header));
  read_borders(reader, frame);
  read_parameters(reader, {kIid}, frame);
  read_parameters(reader, {kIcc}, frame);
  if (frame.header.enable_ext) SONE_TRY(read_extension(reader, frame));
  if (reader.overrun()) return invalid_data("PS data runs past its extension");
  header = frame.header;
  return true;
}

void write_frame(const Frame& frame, BitWriter& writer) {
  writer.write(kExtensionIdPs, kExtensionIdBits);
  writer.write_flag(frame.has_header);
  if (frame.has_header) write_header(frame.header, writer);
  write_borders(frame, writer);
  write_parameters(frame, {kIid}, writer);
  write_parameters(frame, {kIcc}, writer);
  if (frame.header.enable_ext) write_extension(frame, writer);
}

Indices apply_deltas(const Deltas& deltas, const Indices& previous, Parameter parameter, int bands) {
  Indices values{};
  for (int band = 0; band < bands; ++band) {
    values[band] = wrapped(base_of(band, deltas.over_time, values, previous) + deltas.values[band], parameter);
  }
  return values;
}

Deltas make_deltas(const Indices& values, const Indices& previous, Parameter parameter, int bands, bool over_time) {
  Deltas deltas{over_time};
  for (int band = 0; band < bands; ++band) {
    deltas.values[band] = wrapped(values[band] - base_of(band, over_time, values, previous), parameter);
  }
  return deltas;
}

int count_bits(const Deltas& deltas, Parameter parameter, const Frame& frame) {
  const DeltaCode& code = codec_for(parameter, frame.header, deltas.over_time).code;
  const int bands = frame.bands(parameter);
  int bits = bands > 0 ? 1 : 0;
  for (int band = 0; band < bands; ++band) bits += code[deltas.values[band]].length;
  return bits;
}

}  // namespace sone::ps

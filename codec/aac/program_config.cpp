#include "codec/aac/program_config.h"

#include "codec/bits/bit_counter.h"

namespace sone::aac {
namespace {

uint8_t read_tag_select(BitReader& reader) { return static_cast<uint8_t>(reader.read(4)); }

std::optional<uint8_t> read_optional_tag(BitReader& reader) {
  if (!reader.read_flag()) return std::nullopt;
  return read_tag_select(reader);
}

template <typename Writer>
void write_optional_tag(Writer& writer, std::optional<uint8_t> tag) {
  writer.write_flag(tag.has_value());
  if (tag) writer.write(*tag, 4);
}

}  // namespace

ProgramConfig read_program_config(BitReader& reader, size_t origin) {
  ProgramConfig program;
  program.tag = read_tag_select(reader);
  program.object_type = static_cast<ObjectType>(reader.read(2) + 1);
  program.sampling_frequency_index = static_cast<uint8_t>(reader.read(4));
  const int num_front = reader.read_int(4);
  const int num_side = reader.read_int(4);
  const int num_back = reader.read_int(4);
  const int num_lfe = reader.read_int(2);
  const int num_data = reader.read_int(3);
  const int num_coupling = reader.read_int(4);
  program.mono_mixdown_tag = read_optional_tag(reader);
  program.stereo_mixdown_tag = read_optional_tag(reader);
  if (reader.read_flag()) program.matrix_mixdown = {static_cast<uint8_t>(reader.read(2)), reader.read_flag()};

  for (int i = 0; i < num_front; ++i) program.front.push_back({reader.read_flag(), read_tag_select(reader)});
  for (int i = 0; i < num_side; ++i) program.side.push_back({reader.read_flag(), read_tag_select(reader)});
  for (int i = 0; i < num_back; ++i) program.back.push_back({reader.read_flag(), read_tag_select(reader)});
  for (int i = 0; i < num_lfe; ++i) program.lfe_tags.push_back(read_tag_select(reader));
  for (int i = 0; i < num_data; ++i) program.data_tags.push_back(read_tag_select(reader));
  for (int i = 0; i < num_coupling; ++i) program.coupling.push_back({reader.read_flag(), read_tag_select(reader)});

  reader.align(origin);
  for (int left = reader.read_int(8); left > 0; --left) program.comment.push_back(static_cast<uint8_t>(reader.read(8)));
  return program;
}

template <typename Writer>
void write_program_config(Writer& writer, const ProgramConfig& program, size_t origin) {
  writer.write(program.tag, 4);
  writer.write(static_cast<int>(program.object_type) - 1, 2);
  writer.write(program.sampling_frequency_index, 4);
  writer.write(program.front.size(), 4);
  writer.write(program.side.size(), 4);
  writer.write(program.back.size(), 4);
  writer.write(program.lfe_tags.size(), 2);
  writer.write(program.data_tags.size(), 3);
  writer.write(program.coupling.size(), 4);
  write_optional_tag(writer, program.mono_mixdown_tag);
  write_optional_tag(writer, program.stereo_mixdown_tag);
  writer.write_flag(program.matrix_mixdown.has_value());
  if (program.matrix_mixdown) {
    writer.write(program.matrix_mixdown->index, 2);
    writer.write_flag(program.matrix_mixdown->pseudo_surround);
  }

  for (const auto* elements : {&program.front, &program.side, &program.back}) {
    for (const auto [is_cpe, tag] : *elements) {
      writer.write_flag(is_cpe);
      writer.write(tag, 4);
    }
  }
  for (const uint8_t tag : program.lfe_tags) writer.write(tag, 4);
  for (const uint8_t tag : program.data_tags) writer.write(tag, 4);
  for (const auto [independent, tag] : program.coupling) {
    writer.write_flag(independent);
    writer.write(tag, 4);
  }

  writer.align(origin);
  writer.write(program.comment.size(), 8);
  writer.write_bytes(program.comment);
}

template void write_program_config(BitWriter&, const ProgramConfig&, size_t);
template void write_program_config(BitCounter&, const ProgramConfig&, size_t);

}  // namespace sone::aac

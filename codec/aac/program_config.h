// program_config_element (ISO/IEC 13818-7, Table 25 and 8.5).
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "codec/aac/parameters.h"
#include "codec/bits/bit_reader.h"
#include "codec/bits/bit_writer.h"
#include "codec/fixed_list.h"

namespace sone::aac {

struct MatrixMixdown {
  uint8_t index = 0;  ///< matrix_mixdown_idx
  bool pseudo_surround = false;

  bool operator==(const MatrixMixdown&) const = default;
};

struct ProgramConfig {
  struct Element {
    bool is_cpe = false;
    uint8_t tag = 0;
    bool operator==(const Element&) const = default;
  };
  struct Coupling {
    bool independent = false;
    uint8_t tag = 0;
    bool operator==(const Coupling&) const = default;
  };
  using Elements = FixedList<Element, 15>;

  uint8_t tag = 0;
  ObjectType object_type = ObjectType::lc;
  uint8_t sampling_frequency_index = 0;
  Elements front;  ///< From the centre outwards.
  Elements side;   ///< From front to back.
  Elements back;   ///< From the outside in.
  FixedList<uint8_t, 3> lfe_tags;
  FixedList<uint8_t, 7> data_tags;
  FixedList<Coupling, 15> coupling;
  std::optional<uint8_t> mono_mixdown_tag;
  std::optional<uint8_t> stereo_mixdown_tag;
  std::optional<MatrixMixdown> matrix_mixdown;
  FixedList<uint8_t, 255> comment;

  bool operator==(const ProgramConfig&) const = default;
};

/// Without an id_syn_ele. Byte alignment counts from the bit position `origin`. The caller checks for an overrun.
ProgramConfig read_program_config(BitReader& reader, size_t origin);
/// For a BitWriter or a BitCounter.
template <typename Writer>
void write_program_config(Writer& writer, const ProgramConfig& program, size_t origin);

}  // namespace sone::aac

// Between AAC's elements and the channels of PCM in WAV order (ISO/IEC 13818-7, 8.5.3).
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "codec/aac/config.h"
#include "codec/aac/frame.h"
#include "codec/fixed_list.h"
#include "sone/format.h"

namespace sone::aac {

/// An SCE, CPE or LFE, and the PCM channels that it carries.
struct LayoutElement {
  ElementId id = ElementId::sce;
  uint8_t tag = 0;
  std::array<uint8_t, 2> pcm_channel{};

  int channels() const { return id == ElementId::cpe ? 2 : 1; }
  bool operator==(const LayoutElement&) const = default;
};

struct Layout {
  /// Front, side, back and LFE: the order in which a block should hold them.
  FixedList<LayoutElement, kMaxChannels> elements;
  int channels = 0;
  /// 0 if WAV has no names for the speakers. The PCM channels are then in the order of the elements.
  uint32_t channel_mask = 0;

  bool operator==(const Layout&) const = default;
};

/// Has no elements if the configuration leaves the channels to the blocks.
Result<Layout> layout_of(const AudioSpecificConfig& config);
Result<Layout> layout_of(const ProgramConfig& program);
/// For the SCEs, CPEs and LFEs of a block that no configuration describes (ISO/IEC 13818-7, 8.5.3.3).
Result<Layout> implicit_layout(const RawDataBlock& block);

/// The program_config_element that describes a configuration's channels.
ProgramConfig program_of(const AudioSpecificConfig& config);
/// NCC of ISO/IEC 13818-7, 8.2.3: the channels that have a share of the decoder's input buffer, which an LFE has not.
/// At least 1.
int considered_channels(const AudioSpecificConfig& config);

/// Makes `config`, whose object type and rate are set, describe PCM of 1 to kMaxChannels channels; layout_of() then
/// tells which channel goes where. A mask of 0 stands for the default one.
///
/// It takes a channel configuration if one fits, and otherwise a program_config_element. A mask that even that cannot
/// express, such as one with speakers overhead, is also noted in the element's comment, where layout_of() finds it.
void describe_channels(int channels, uint32_t channel_mask, AudioSpecificConfig& config);
/// Adds an independently switched coupling channel with tag 0, which takes a program_config_element.
void add_independent_coupling(AudioSpecificConfig& config);

}  // namespace sone::aac

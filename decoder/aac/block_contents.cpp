#include "decoder/aac/block_contents.h"

#include <algorithm>

namespace sone::aac {
namespace {

/// Collects a fill element's dynamic range data, and returns its SBR data. Only the former can be followed by another
/// extension_payload (ISO/IEC 13818-7, Table 28).
std::span<const uint8_t> read_extensions(std::span<const uint8_t> payload,
                                         std::vector<DynamicRangeInfo>& dynamic_ranges) {
  while (!payload.empty()) {
    BitReader reader(payload);
    const auto type = static_cast<ExtensionType>(reader.read(4));
    if (type == ExtensionType::sbr_data || type == ExtensionType::sbr_data_crc) return payload;
    if (type != ExtensionType::dynamic_range) break;
    const DynamicRangeInfo info = read_dynamic_range_info(reader);
    if (reader.overrun()) break;
    dynamic_ranges.push_back(info);
    payload = payload.subspan(reader.position() / 8);
  }
  return {};
}

/// Higher for a better match; 0 for none.
int affinity(const LayoutElement& wanted, const ChannelElement& element, bool by_tag) {
  if (wanted.id != element.id) return wanted.channels() == element.channels() ? 1 : 0;  // an LFE sent as an SCE
  return by_tag && wanted.tag == element.tag ? 3 : 2;
}

}  // namespace

void BlockContents::assign(const RawDataBlock& block) {
  channels.clear();
  couplings.clear();
  programs.clear();
  dynamic_ranges.clear();
  ancillary_data.clear();
  has_sbr = false;
  std::span<const uint8_t>* last_payload = nullptr;
  for (const Element& any : block.elements) {
    if (const auto* element = std::get_if<ChannelElement>(&any)) {
      last_payload = &channels.emplace_back(Extended<ChannelElement>{element, {}}).sbr_payload;
    } else if (const auto* coupling = std::get_if<CouplingElement>(&any)) {
      last_payload = &couplings.emplace_back(Extended<CouplingElement>{coupling, {}}).sbr_payload;
    } else if (const auto* program = std::get_if<ProgramConfig>(&any)) {
      programs.push_back(program);
    } else if (const auto* data = std::get_if<DataElement>(&any)) {
      ancillary_data.insert(ancillary_data.end(), data->bytes.begin(), data->bytes.end());
    } else if (const auto* fill = std::get_if<FillElement>(&any)) {
      const std::span<const uint8_t> sbr = read_extensions(fill->payload, dynamic_ranges);
      if (sbr.empty() || last_payload == nullptr) continue;
      *last_payload = sbr;
      has_sbr = true;
    }
  }
}

bool BlockContents::arrange(const Layout& layout, bool by_tag) {
  auto place = channels.begin();
  for (const LayoutElement& wanted : layout.elements) {
    const auto fit = [&](const Extended<ChannelElement>& found) { return affinity(wanted, *found.element, by_tag); };
    const auto best = std::max_element(place, channels.end(), [&](auto& a, auto& b) { return fit(a) < fit(b); });
    if (best == channels.end() || fit(*best) == 0) return false;
    std::rotate(place++, best, best + 1);
  }
  return true;
}

}  // namespace sone::aac

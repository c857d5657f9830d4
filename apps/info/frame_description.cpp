#include "apps/info/frame_description.h"

#include "apps/system/text.h"
#include "codec/aac/syntax.h"
#include "codec/mpa/layer3_frame.h"

namespace sone::app {
namespace {

using container::Item;

/// AAC's window_sequence and Layer III's block_type number them alike.
constexpr const char* kWindowNames[] = {"long", "start", "short", "stop"};

std::string describe(const aac::ChannelElement& element) {
  const std::span streams(element.streams.data(), element.channels());
  std::string words;
  for (const aac::ChannelStream& stream : streams.first(element.common_window ? 1 : streams.size())) {
    words += text("{}{}", words.empty() ? "" : "/", kWindowNames[static_cast<int>(stream.info.window_sequence)]);
  }
  const auto note = [&](const char* tool, auto uses) { words += std::ranges::any_of(streams, uses) ? tool : ""; };
  if (element.ms_mask != aac::MsMask::none) words += " ms";
  note(" intensity", [](const auto& stream) { return std::ranges::any_of(stream.codebook, aac::is_intensity); });
  note(" pns", [](const auto& stream) { return aac::uses_codebook(stream, aac::kNoiseCodebook); });
  note(" tns", [](const auto& stream) { return !stream.tns.empty(); });
  note(" pulse", [](const auto& stream) { return !stream.pulse.pulses.empty(); });
  note(" prediction", [](const auto& stream) { return stream.info.prediction || stream.ltp; });
  note(" gain-control", [](const auto& stream) { return stream.gain_control.has_value(); });
  return text("{}({})",
              element.id == aac::ElementId::cpe   ? "CPE"
              : element.id == aac::ElementId::sce ? "SCE"
                                                  : "LFE",
              words);
}

std::string describe(const aac::FillElement& element) {
  using enum aac::ExtensionType;
  const auto type = element.payload.empty() ? fill : static_cast<aac::ExtensionType>(element.payload[0] >> 4);
  return type == sbr_data || type == sbr_data_crc ? "SBR" : type == dynamic_range ? "DRC" : "FIL";
}

std::string describe(const aac::CouplingElement& /*element*/) { return "CCE"; }
std::string describe(const aac::DataElement& /*element*/) { return "DSE"; }
std::string describe(const aac::ProgramConfig& /*element*/) { return "PCE"; }

std::string describe_aac(const Item& frame) {
  BitReader reader(frame.bytes);
  aac::RawDataBlock block;
  const Status read = aac::read_raw_data_block(reader, frame.aac->parameters(), block);
  if (!read) return "damaged: " + read.error().message;
  std::string words;
  for (const aac::Element& element : block.elements) {
    words +=
        text("{}{}", words.empty() ? "" : " ", std::visit([](const auto& each) { return describe(each); }, element));
  }
  return words;
}

std::string describe_mpa(const Item& frame, const mpa::Header& header) {
  constexpr const char* kModes[] = {"stereo", "joint", "dual", "mono"};
  std::string words = header.is_free_format() ? "free format" : text("{} kbit/s", header.bitrate_bps() / 1000);
  words += text(" {}{}", kModes[static_cast<int>(header.mode)], header.has_crc ? " crc" : "");
  if (header.layer != 3) return words;
  mpa::SideInfo side;
  const Status read = mpa::read_side_info(frame.bytes, header, false, side);
  if (!read) return "damaged: " + read.error().message;
  words += text("{}{}:", header.ms_stereo() ? " ms" : "", header.intensity_stereo() ? " intensity" : "");
  for (int gr = 0; gr < header.granules(); ++gr) {
    for (int ch = 0; ch < header.channels(); ++ch) {
      const mpa::GranuleInfo& granule = side.granules[gr][ch];
      words += ch == 0 ? " " : "/";
      words +=
          granule.is_short() && granule.mixed_block_flag ? "mixed" : kWindowNames[static_cast<int>(granule.block_type)];
    }
  }
  return words;
}

}  // namespace

std::string describe_frame(const Item& frame) {
  if (frame.kind == Item::Kind::lost_frame) return "lost: " + frame.cause;
  if (frame.aac) return describe_aac(frame);
  const auto header = mpa::parse_header(frame.bytes);
  return header ? describe_mpa(frame, *header) : "damaged: no header";
}

}  // namespace sone::app

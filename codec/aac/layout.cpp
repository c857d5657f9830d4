#include "codec/aac/layout.h"

#include <algorithm>
#include <bit>
#include <charconv>
#include <optional>
#include <string>
#include <string_view>

#include "codec/format.h"
#include "codec/status.h"

namespace sone::aac {
namespace {

using namespace speaker;

constexpr uint32_t kFront = kFrontLeft | kFrontRight;
constexpr uint32_t kInnerFront = kFrontLeftOfCentre | kFrontRightOfCentre;
constexpr uint32_t kSide = kSideLeft | kSideRight;
constexpr uint32_t kBack = kBackLeft | kBackRight;
constexpr uint32_t kTopFront = 0x5000;
constexpr uint32_t kTopBack = 0x28000;
constexpr uint32_t k5Point1 = kFrontCentre | kFront | kBack | kLowFrequency;

/// The speakers of each channel_configuration (Table 42, and 11 and 12 from later editions of ISO/IEC 14496-3).
/// The standard's 7 has two front pairs, but FFmpeg and most encoders use it for ordinary 7.1, and FAAD2 opens no MP4
/// file that describes 7.1 otherwise. ADTS and older decoders lack 11 and 12, so these are only read.
constexpr uint32_t kConfigurationMasks[] = {0,
                                            kFrontCentre,
                                            kFront,
                                            kFrontCentre | kFront,
                                            kFrontCentre | kFront | kBackCentre,
                                            kFrontCentre | kFront | kBack,
                                            k5Point1,
                                            k5Point1 | kSide,
                                            0,
                                            0,
                                            0,
                                            k5Point1 | kBackCentre,
                                            k5Point1 | kSide};
constexpr int kLastWrittenConfiguration = 7;

/// The spelling is that of the same note in FLAC files.
constexpr std::string_view kMaskComment = "WAVEFORMATEXTENSIBLE_CHANNEL_MASK=0x";
constexpr int kTagsPerElementType = 16;

/// The speaker of each channel, in the order of the elements.
using Speakers = FixedList<uint32_t, kMaxChannels>;

int count_channels(const ProgramConfig::Elements& elements) {
  int channels = 0;
  for (const auto& element : elements) channels += element.is_cpe ? 2 : 1;
  return channels;
}

/// A program under construction, and the speakers of its channels.
class Arrangement {
 public:
  /// Lists the speakers of `mask` in the standard's order. Those that have no place there follow at the back.
  explicit Arrangement(uint32_t mask) : left_(mask) {
    for (const uint32_t wanted : {kFrontCentre, kInnerFront, kFront}) take(wanted, program.front);
    take(kSide, program.side);
    for (const uint32_t wanted : {kBack, kBackCentre, kTopFront, kTopBack}) take(wanted, program.back);
    for (uint32_t single = 1; single != 0; single <<= 1) {
      if (single != kLowFrequency) take(single, program.back);
    }
    if ((left_ & kLowFrequency) != 0) {
      program.lfe_tags.push_back(0);
      speakers.push_back(kLowFrequency);
    }
  }

  /// False if the lists were too short.
  bool complete() const { return (left_ & ~kLowFrequency) == 0; }

  ProgramConfig program;
  Speakers speakers;

 private:
  void take(uint32_t wanted, ProgramConfig::Elements& list) {
    if ((left_ & wanted) != wanted || list.full()) return;
    left_ &= ~wanted;
    const bool is_cpe = !std::has_single_bit(wanted);
    list.push_back({is_cpe, next_tag_[is_cpe ? 1 : 0]++});
    if (is_cpe) speakers.push_back(wanted - std::bit_floor(wanted));
    speakers.push_back(std::bit_floor(wanted));
  }

  uint32_t left_;
  std::array<uint8_t, 2> next_tag_{};
};

/// Channels without positions, in their order: pairs while their tags last.
ProgramConfig unnamed_program(int channels) {
  ProgramConfig program;
  const int pairs = std::min(channels / 2, kTagsPerElementType);
  for (int i = 0; i < channels - pairs; ++i) {
    auto& list = !program.front.full() ? program.front : !program.side.full() ? program.side : program.back;
    list.push_back({i < pairs, static_cast<uint8_t>(i < pairs ? i : i - pairs)});
  }
  return program;
}

/// Names the channels of one of a program's lists: `pairs` in turn, and `centre` for an SCE that has no partner.
bool name_list(const ProgramConfig::Elements& list, uint32_t centre, std::span<const uint32_t> pairs, Speakers& named) {
  const int channels = count_channels(list);
  if (channels / 2 > std::ssize(pairs) || (channels % 2 == 1 && centre == 0)) return false;
  const ProgramConfig::Element* lone = nullptr;  // the first SCE at the front, the last at the back
  for (const auto& element : list) {
    if (channels % 2 == 1 && !element.is_cpe && (lone == nullptr || centre == kBackCentre)) lone = &element;
  }
  int paired = 0;
  for (const auto& element : list) {
    if (&element == lone) {
      named.push_back(centre);
      continue;
    }
    for (int channel = 0; channel < (element.is_cpe ? 2 : 1); ++channel, ++paired) {
      const uint32_t pair = pairs[paired / 2];
      named.push_back(paired % 2 == 0 ? pair - std::bit_floor(pair) : std::bit_floor(pair));
    }
  }
  return true;
}

/// By the rules of ISO/IEC 13818-7, 8.5.3.2; empty if WAV has too few names.
Speakers speakers_by_position(const ProgramConfig& program) {
  constexpr std::array kFrontPairs = {kInnerFront, kFront};
  constexpr std::array kRearPairs = {kSide, kBack};
  const bool two_front_pairs = count_channels(program.front) >= 4;
  const bool two_back_pairs = count_channels(program.back) >= 4 && program.side.empty();
  Speakers named;
  if (!name_list(program.front, kFrontCentre, std::span(kFrontPairs).last(two_front_pairs ? 2 : 1), named) ||
      !name_list(program.side, 0, std::span(kRearPairs).first(1), named) ||
      !name_list(program.back, kBackCentre, std::span(kRearPairs).last(two_back_pairs ? 2 : 1), named) ||
      program.lfe_tags.size() > 1) {
    return {};
  }
  if (!program.lfe_tags.empty()) named.push_back(kLowFrequency);
  return named;
}

std::optional<Speakers> speakers_by_comment(const ProgramConfig& program) {
  const std::string_view comment(reinterpret_cast<const char*>(program.comment.begin()), program.comment.size());
  if (!comment.starts_with(kMaskComment)) return std::nullopt;
  uint32_t mask = 0;
  std::from_chars(comment.data() + kMaskComment.size(), comment.data() + comment.size(), mask, 16);
  const Arrangement noted(mask);
  const bool agrees = noted.program.front == program.front && noted.program.side == program.side &&
                      noted.program.back == program.back && noted.program.lfe_tags == program.lfe_tags;
  return agrees ? std::optional(noted.speakers) : std::nullopt;
}

void note_mask(uint32_t mask, ProgramConfig& program) {
  std::array<char, 8> digits{};
  const char* end = std::to_chars(digits.data(), digits.data() + digits.size(), mask, 16).ptr;
  for (const char letter : kMaskComment) program.comment.push_back(letter);
  for (const char* digit = digits.data(); digit != end; ++digit) program.comment.push_back(*digit);
}

/// `speakers` may be empty.
Layout make_layout(const ProgramConfig& program, const Speakers& speakers) {
  Layout layout;
  for (const uint32_t bit : speakers) layout.channel_mask |= bit;
  const auto add = [&](ElementId id, uint8_t tag) {
    LayoutElement& element = layout.elements.push_back({id, tag});
    for (int i = 0; i < element.channels(); ++i, ++layout.channels) {
      element.pcm_channel[i] = static_cast<uint8_t>(
          speakers.empty() ? layout.channels : std::popcount(layout.channel_mask & (speakers[layout.channels] - 1)));
    }
  };
  for (const auto* list : {&program.front, &program.side, &program.back}) {
    for (const auto [is_cpe, tag] : *list) add(is_cpe ? ElementId::cpe : ElementId::sce, tag);
  }
  for (const uint8_t tag : program.lfe_tags) add(ElementId::lfe, tag);
  return layout;
}

Layout layout_of_mask(uint32_t mask) {
  const Arrangement arrangement(mask);
  return make_layout(arrangement.program, arrangement.speakers);
}

Error too_many_channels() {
  return limit_exceeded("the stream has more than " + std::to_string(kMaxChannels) + " channels");
}

}  // namespace

Result<Layout> layout_of(const ProgramConfig& program) {
  const int channels = count_channels(program.front) + count_channels(program.side) + count_channels(program.back) +
                       static_cast<int>(program.lfe_tags.size());
  if (channels > kMaxChannels) return too_many_channels();
  return make_layout(program, speakers_by_comment(program).value_or(speakers_by_position(program)));
}

Result<Layout> layout_of(const AudioSpecificConfig& config) {
  const int number = config.channel_configuration;
  if (number == 0) return config.program ? layout_of(*config.program) : Layout();
  if (number < 0 || number >= std::ssize(kConfigurationMasks) || kConfigurationMasks[number] == 0) {
    return unsupported("AAC channel configuration " + std::to_string(number) + " is not supported");
  }
  return layout_of_mask(kConfigurationMasks[number]);
}

Result<Layout> implicit_layout(const RawDataBlock& block) {
  Layout found;
  for (const Element& any : block.elements) {
    const auto* element = std::get_if<ChannelElement>(&any);
    if (element == nullptr) continue;
    if (found.channels + element->channels() > kMaxChannels) return too_many_channels();
    LayoutElement& added = found.elements.push_back({element->id, element->tag});
    for (int i = 0; i < added.channels(); ++i) added.pcm_channel[i] = static_cast<uint8_t>(found.channels++);
  }
  for (const uint32_t mask : kConfigurationMasks) {
    const Layout standard = layout_of_mask(mask);
    if (std::ranges::equal(standard.elements, found.elements, {}, &LayoutElement::id, &LayoutElement::id)) {
      return standard;
    }
  }
  if (found.channels <= 2) found.channel_mask = default_channel_mask(found.channels);
  return found;
}

ProgramConfig program_of(const AudioSpecificConfig& config) {
  if (config.program) return *config.program;
  const Result<Layout> layout = layout_of(config);
  ProgramConfig program = Arrangement(layout ? layout->channel_mask : 0).program;
  program.object_type = config.object_type;
  program.sampling_frequency_index = static_cast<uint8_t>(nearest_rate_index(config.sample_rate_hz));
  return program;
}

int considered_channels(const AudioSpecificConfig& config) {
  const ProgramConfig program = program_of(config);
  const auto independent = std::ranges::count(program.coupling, true, &ProgramConfig::Coupling::independent);
  return std::max(1, count_channels(program.front) + count_channels(program.side) + count_channels(program.back) +
                         static_cast<int>(independent));
}

void describe_channels(int channels, uint32_t channel_mask, AudioSpecificConfig& config) {
  const bool stated = channels > 1 && std::popcount(channel_mask) == channels;
  const uint32_t mask = stated ? channel_mask : default_channel_mask(channels);
  // Files call the surround pair of 5.0 and 5.1 either side or back.
  const uint32_t synonym = (mask & (kSide | kBack)) == kSide ? mask ^ kSide ^ kBack : mask;
  config.program.reset();
  for (config.channel_configuration = kLastWrittenConfiguration; config.channel_configuration > 0;
       --config.channel_configuration) {
    if (kConfigurationMasks[config.channel_configuration] == synonym) return;
  }

  const Arrangement arrangement(mask);
  const bool named = mask != 0 && arrangement.complete();
  ProgramConfig& program = config.program.emplace(named ? arrangement.program : unnamed_program(channels));
  if (named && speakers_by_position(program) != arrangement.speakers) note_mask(mask, program);
  program.object_type = config.object_type;
  program.sampling_frequency_index = static_cast<uint8_t>(nearest_rate_index(config.sample_rate_hz));
}

void add_independent_coupling(AudioSpecificConfig& config) {
  config.program = program_of(config);
  config.program->coupling.push_back({true, 0});
  config.channel_configuration = 0;
}

}  // namespace sone::aac

// The words that flags take. An error's message goes on from the flag's name: "takes ..., not ...".
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "apps/options/options.h"

namespace sone::app {

template <typename Enum>
struct Named {
  std::string_view name;
  Enum value;
};

inline constexpr Named<Codec> kCodecs[] = {{"mp1", Codec::mp1},           {"mp2", Codec::mp2},
                                           {"mp3", Codec::mp3},           {"aac", Codec::aac},
                                           {"aac-main", Codec::aac_main}, {"aac-ssr", Codec::aac_ssr},
                                           {"he-aac", Codec::he_aac},     {"he-aac-v2", Codec::he_aac_v2},
                                           {"aac-ld", Codec::aac_ld},     {"aac-eld", Codec::aac_eld}};
inline constexpr Named<EldSbr> kEldSbrs[] = {{"dual", EldSbr::dual_rate}, {"single", EldSbr::single_rate}};
inline constexpr Named<Container> kContainers[] = {{"mp4", Container::mp4},
                                                   {"adts", Container::adts},
                                                   {"adif", Container::adif},
                                                   {"latm", Container::latm},
                                                   {"mpa", Container::mpa}};
inline constexpr Named<Effort> kEfforts[] = {
    {"fast", Effort::fast}, {"normal", Effort::normal}, {"best", Effort::best}};
inline constexpr Named<PsyModel> kPsyModels[] = {
    {"iso1", PsyModel::iso1}, {"iso2", PsyModel::iso2}, {"3gpp", PsyModel::tgpp}, {"sone", PsyModel::sone}};
inline constexpr Named<Search> kSearches[] = {
    {"two-loop", Search::two_loop}, {"3gpp", Search::tgpp}, {"trellis", Search::trellis}};
inline constexpr Named<SbrSignalling> kSbrSignallings[] = {{"compatible", SbrSignalling::backward_compatible},
                                                           {"hierarchical", SbrSignalling::hierarchical},
                                                           {"implicit", SbrSignalling::implicit}};
inline constexpr Named<MpaChannelMode> kChannelModes[] = {{"stereo", MpaChannelMode::stereo},
                                                          {"joint", MpaChannelMode::joint_stereo},
                                                          {"dual", MpaChannelMode::dual_channel}};
inline constexpr Named<Downmix> kDownmixes[] = {{"mono", Downmix::mono}, {"stereo", Downmix::stereo}};
inline constexpr Named<SampleFormat> kOutputFormats[] = {
    {"s16", SampleFormat::s16}, {"s24", SampleFormat::s24}, {"f32", SampleFormat::f32}};
inline constexpr Named<PcmContainer> kPcmContainers[] = {
    {"wav", PcmContainer::wav}, {"flac", PcmContainer::flac}, {"aiff", PcmContainer::aiff}, {"raw", PcmContainer::raw}};

inline constexpr Named<Id3Version> kId3Versions[] = {{"2.3", Id3Version::v2_3}, {"2.4", Id3Version::v2_4}};

inline constexpr int kMaxThreads = 256;

Error wrong_value(std::string_view word, const std::string& wanted);

template <typename Enum>
std::string list_choices(std::span<const Named<Enum>> choices, std::string_view separator) {
  std::string list;
  for (const Named<Enum>& choice : choices) list.append(list.empty() ? "" : separator).append(choice.name);
  return list;
}

template <typename Enum>
Result<Enum> parse_choice(std::string_view word, std::span<const Named<Enum>> choices) {
  for (const Named<Enum>& choice : choices) {
    if (choice.name == word) return choice.value;
  }
  return wrong_value(word, "one of " + list_choices(choices, ", "));
}

/// For int, float and double.
template <typename Number>
Result<Number> parse_number(std::string_view word, Number least, Number most);
/// Anything but nothing, which is most often an unset variable.
Result<std::string> parse_name(std::string_view word);
/// In kbit/s, with or without a final k.
Result<double> parse_bitrate(std::string_view word);
/// Seconds, M:S or H:M:S, to seconds.
Result<double> parse_time(std::string_view word);
/// "s16,44100,2".
Result<PcmLayout> parse_raw_layout(std::string_view word);

}  // namespace sone::app

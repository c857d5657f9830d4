// AIFF, W64, CAF, AU, Ogg and the rarer codings of WAV, through libsndfile.
#include <algorithm>
#include <bit>

#include "apps/audio/audio_source.h"
#include "apps/audio/sndfile_library.h"
#include "apps/system/text.h"
#include "codec/format.h"
#include "codec/status.h"

namespace sone::app {
namespace {

using namespace speaker;

/// Vorbis I, 4.3.9, which Opus follows.
std::vector<uint32_t> ogg_speakers(int channels) {
  switch (channels) {
    case 3:
      return {kFrontLeft, kFrontCentre, kFrontRight};
    case 4:
      return {kFrontLeft, kFrontRight, kBackLeft, kBackRight};
    case 5:
      return {kFrontLeft, kFrontCentre, kFrontRight, kBackLeft, kBackRight};
    case 6:
      return {kFrontLeft, kFrontCentre, kFrontRight, kBackLeft, kBackRight, kLowFrequency};
    case 7:
      return {kFrontLeft, kFrontCentre, kFrontRight, kSideLeft, kSideRight, kBackCentre, kLowFrequency};
    case 8:
      return {kFrontLeft, kFrontCentre, kFrontRight, kSideLeft, kSideRight, kBackLeft, kBackRight, kLowFrequency};
    default:
      return {};
  }
}

uint32_t speaker_of_position(int position) {
  if (position == SF_CHANNEL_MAP_FRONT_LEFT) return kFrontLeft;
  if (position == SF_CHANNEL_MAP_FRONT_RIGHT) return kFrontRight;
  if (position == SF_CHANNEL_MAP_FRONT_CENTER) return kFrontCentre;
  const int* found = std::find(std::begin(kSpeakerPositions), std::end(kSpeakerPositions), position);
  return found == std::end(kSpeakerPositions) ? 0 : 1U << (found - kSpeakerPositions);
}

/// The first word of libsndfile's name for a container.
std::string container_name(int format) {
  SF_FORMAT_INFO about{format & SF_FORMAT_TYPEMASK, "", ""};
  sndfile().sf_command(nullptr, SFC_GET_FORMAT_INFO, &about, sizeof about);
  const std::string_view words = about.name;
  return about.format == SF_FORMAT_WAVEX ? "wav" : lower_case(words.substr(0, words.find(' ')));
}

std::string codec_name(int format) {
  constexpr std::pair<int, std::string_view> kLinear[] = {
      {SF_FORMAT_PCM_S8, "s8"},  {SF_FORMAT_PCM_U8, "u8"}, {SF_FORMAT_PCM_16, "s16"}, {SF_FORMAT_PCM_24, "s24"},
      {SF_FORMAT_PCM_32, "s32"}, {SF_FORMAT_FLOAT, "f32"}, {SF_FORMAT_DOUBLE, "f64"}};
  SF_FORMAT_INFO about{format & SF_FORMAT_SUBMASK, "unknown", ""};
  for (const auto& [subtype, word] : kLinear) {
    if (subtype == about.format) return text("pcm-{}", word);
  }
  sndfile().sf_command(nullptr, SFC_GET_FORMAT_INFO, &about, sizeof about);
  std::string words = lower_case(about.name);
  std::replace(words.begin(), words.end(), ' ', '-');
  return words;
}

class SoundFileSource final : public AudioSource, SoundFile {
 public:
  explicit SoundFileSource(ByteSource& bytes) : bytes_(bytes) {}
  ~SoundFileSource() override { close(); }

  Status start() {
    SF_INFO description{};
    SONE_TRY(open(SFM_READ, description));
    info_.container = container_name(description.format);
    info_.codec = codec_name(description.format);
    if (info_.codec.starts_with("mpeg")) return unsupported(text("MPEG audio in {} is not supported", info_.container));
    info_.format = {description.samplerate, description.channels, 0};
    SONE_TRY(check_format(info_.format));
    if (description.frames != SF_COUNT_MAX) info_.length_samples = description.frames;
    plan_channel_order(info_.container == "ogg" ? ogg_speakers(description.channels) : stated_speakers());
    return {};
  }

  Result<PcmBlock> read() override {
    const int channels = info_.format.channels;
    const auto wanted = static_cast<sf_count_t>(kBlockValues / channels);
    const sf_count_t samples = sndfile().sf_readf_float(handle(), pcm_.data(), wanted);
    samples_read_ += samples;
    if (const Status outcome = status(); !outcome) {
      if (outcome.error().code == ErrorCode::io) return outcome.error();
      fault_ = outcome.error().message;
    }
    ended_ = samples == 0;
    const std::span pcm(pcm_.data(), samples * channels);
    if (!wav_position_.empty()) reorder(pcm);
    return PcmBlock{info_.format, pcm};
  }

  /// Lossy codings would need the samples before.
  Result<int64_t> seek(int64_t sample) override {
    if (!info_.codec.starts_with("pcm") || sample >= info_.length_samples) return int64_t{0};
    if (sndfile().sf_seek(handle(), sample, SEEK_SET) != sample) return invalid_data("it is too damaged to seek in");
    return samples_read_ = sample;
  }

  Damage damage() const override {
    Damage damage;
    if (ended_ && samples_read_ < info_.length_samples) damage = cut_short(samples_read_, *info_.length_samples);
    damage.first_cause += damage.truncated && !fault_.empty() ? text(" ({})", fault_) : fault_;
    return damage;
  }

 private:
  uint64_t size_bytes() const override { return *bytes_.size(); }

  Result<size_t> transfer(uint64_t offset, uint8_t* bytes, size_t count) override {
    SONE_TRY(bytes_.seek(offset));
    return read_fully(bytes_, {bytes, count});
  }

  std::vector<uint32_t> stated_speakers() const {
    std::vector<int> map(info_.format.channels);
    const auto map_bytes = static_cast<int>(map.size() * sizeof(int));
    if (sndfile().sf_command(handle(), SFC_GET_CHANNEL_MAP_INFO, map.data(), map_bytes) != SF_TRUE) return {};
    std::vector<uint32_t> speakers(map.size());
    std::transform(map.begin(), map.end(), speakers.begin(), speaker_of_position);
    return speakers;
  }

  void plan_channel_order(const std::vector<uint32_t>& speakers) {
    uint32_t mask = 0;
    for (const uint32_t each : speakers) mask |= each;
    if (std::popcount(mask) != info_.format.channels) return;
    info_.format.channel_mask = mask;
    if (std::is_sorted(speakers.begin(), speakers.end())) return;
    for (const uint32_t each : speakers) wav_position_.push_back(std::popcount(mask & (each - 1)));
  }

  void reorder(std::span<float> pcm) const {
    const size_t channels = wav_position_.size();
    float sample[kMaxChannels];
    for (size_t start = 0; start < pcm.size(); start += channels) {
      std::copy_n(&pcm[start], channels, sample);
      for (size_t channel = 0; channel < channels; ++channel) pcm[start + wav_position_[channel]] = sample[channel];
    }
  }

  ByteSource& bytes_;
  std::vector<int> wav_position_;  ///< Of each channel of the file; empty if that is in WAV order.
  std::vector<float> pcm_ = std::vector<float>(kBlockValues);
  int64_t samples_read_ = 0;
  bool ended_ = false;
  std::string fault_;
};

}  // namespace

OpenedSource open_sound_file(ByteSource& bytes) {
  auto source = std::make_unique<SoundFileSource>(bytes);
  SONE_TRY(source->start());
  return {std::move(source)};
}

}  // namespace sone::app

// FLAC and AIFF, through libsndfile.
#include <algorithm>
#include <vector>

#include "apps/audio/audio_output.h"
#include "apps/audio/sndfile_library.h"
#include "codec/status.h"

namespace sone::app {
namespace {

class SoundFileOutput final : public AudioOutput, SoundFile {
 public:
  SoundFileOutput(OutputFile& file, PcmContainer container, SampleFormat sample_format)
      : file_(file), is_flac_(container == PcmContainer::flac), sample_format_(sample_format) {}
  ~SoundFileOutput() override { close(); }

  Status start(const PcmFormat& format) {
    constexpr int kMaxFlacChannels = 8;
    if (!file_.can_overwrite()) return invalid_argument("FLAC and AIFF cannot go to a pipe; WAV and raw can");
    if (is_flac_ && sample_format_ == SampleFormat::f32) return invalid_argument("FLAC holds s16 or s24, not f32");
    if (is_flac_ && format.channels > kMaxFlacChannels)
      return invalid_argument("FLAC holds 8 channels at most; use WAV");
    SF_INFO description{};
    description.samplerate = format.sample_rate_hz;
    description.channels = format.channels;
    description.format =
        (is_flac_ ? SF_FORMAT_FLAC : SF_FORMAT_AIFF) | (sample_format_ == SampleFormat::s16   ? SF_FORMAT_PCM_16
                                                        : sample_format_ == SampleFormat::s24 ? SF_FORMAT_PCM_24
                                                                                              : SF_FORMAT_FLOAT);
    SONE_TRY(open(SFM_WRITE, description));
    sndfile().sf_command(handle(), SFC_SET_ADD_PEAK_CHUNK, nullptr, SF_FALSE);  // it holds the time of day
    if (!is_flac_ && format.channels > 2) state_speakers(format);
    sndfile().sf_command(handle(), SFC_UPDATE_HEADER_NOW, nullptr, 0);  // or FLAC without samples would have none
    return status();
  }

  Status write(std::span<const float> pcm) override {
    const auto count = static_cast<sf_count_t>(pcm.size());
    if (sample_format_ == SampleFormat::f32) {
      sndfile().sf_write_float(handle(), pcm.data(), count);
    } else {
      sndfile().sf_write_int(handle(), to_integers(pcm), count);
    }
    if (!is_flac_ && file_.size() > UINT32_MAX) return limit_exceeded("AIFF ends at 4 GiB; use WAV or FLAC");
    return status();
  }

  Status finish() override {
    close();
    return status();
  }

 private:
  uint64_t size_bytes() const override { return file_.size(); }

  Result<size_t> transfer(uint64_t offset, uint8_t* bytes, size_t count) override {
    const size_t replaced = std::min<uint64_t>(count, file_.size() - std::min(offset, file_.size()));
    if (replaced > 0) SONE_TRY(file_.overwrite(offset, {bytes, replaced}));
    SONE_TRY(file_.write(std::span<const uint8_t>(bytes + replaced, count - replaced)));
    return count;
  }

  void state_speakers(const PcmFormat& format) {
    std::vector<int> map;
    for (size_t bit = 0; bit < std::size(kSpeakerPositions); ++bit) {
      if ((format.channel_mask >> bit & 1) != 0) map.push_back(kSpeakerPositions[bit]);
    }
    if (std::ssize(map) != format.channels) return;
    sndfile().sf_command(handle(), SFC_SET_CHANNEL_MAP_INFO, map.data(), static_cast<int>(map.size() * sizeof(int)));
  }

  /// Rounded as for WAV, and in the highest bytes, where libsndfile takes them from.
  const int* to_integers(std::span<const float> pcm) {
    const size_t width = bytes_per_sample(sample_format_);
    packed_.resize(pcm.size() * width);
    pack_samples(pcm, sample_format_, packed_.data());
    integers_.resize(pcm.size());
    for (size_t i = 0; i < pcm.size(); ++i) {
      const uint8_t* sample = &packed_[i * width];
      integers_[i] = sample[width - 1] << 24 | sample[width - 2] << 16 | (width == 3 ? sample[0] << 8 : 0);
    }
    return integers_.data();
  }

  OutputFile& file_;
  bool is_flac_;
  SampleFormat sample_format_;
  std::vector<uint8_t> packed_;
  std::vector<int> integers_;
};

}  // namespace

Result<std::unique_ptr<AudioOutput>> create_sound_file(OutputFile& file, PcmContainer container,
                                                       const PcmFormat& format, SampleFormat sample_format) {
  auto output = std::make_unique<SoundFileOutput>(file, container, sample_format);
  SONE_TRY(output->start(format));
  return {std::move(output)};
}

}  // namespace sone::app

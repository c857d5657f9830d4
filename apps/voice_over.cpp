#include "apps/voice_over.h"

#include <vector>

#include "apps/audio/audio_input.h"

namespace sone::app {
namespace {

Error about_voice(const std::string& path, const Error& error) {
  return {error.code, "voice-over " + path + ": " + error.message};
}

class VoiceOverOutput final : public AudioOutput {
 public:
  VoiceOverOutput(std::string path, AudioInput voice, int channels, std::unique_ptr<AudioOutput> output)
      : path_(std::move(path)), voice_(std::move(voice)), channels_(channels), output_(std::move(output)) {}

  Status write(std::span<const float> pcm) override {
    joined_.clear();
    for (auto sample = pcm.begin(); sample != pcm.end(); sample += channels_) {
      if (pending_.empty() && !voice_ended_) {
        const Result<std::span<const float>> more = voice_.read();
        if (!more) return about_voice(path_, more.error());
        pending_ = *more;
        voice_ended_ = pending_.empty();
      }
      joined_.insert(joined_.end(), sample, sample + channels_);
      joined_.push_back(voice_ended_ ? 0 : pending_.front());
      if (!voice_ended_) pending_ = pending_.subspan(1);
    }
    return output_->write(joined_);
  }

  Status finish() override { return output_->finish(); }

 private:
  std::string path_;
  AudioInput voice_;
  int channels_;
  std::unique_ptr<AudioOutput> output_;
  std::span<const float> pending_;
  bool voice_ended_ = false;
  std::vector<float> joined_;
};

}  // namespace

Result<std::unique_ptr<AudioOutput>> join_voice_over(const std::string& voice_path, const PcmFormat& programme,
                                                     std::unique_ptr<AudioOutput> output) {
  InputOptions options;
  options.decoder.downmix = Downmix::mono;
  options.decoder.strict = true;
  options.sample_rate_hz = programme.sample_rate_hz;
  Result<AudioInput> voice = AudioInput::open(voice_path, options);
  if (!voice) return about_voice(voice_path, voice.error());
  return std::unique_ptr<AudioOutput>(
      std::make_unique<VoiceOverOutput>(voice_path, std::move(*voice), programme.channels, std::move(output)));
}

}  // namespace sone::app

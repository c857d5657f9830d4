#include "apps/audio/audio_output.h"

#include <algorithm>

#include "apps/audio/wav.h"
#include "codec/status.h"

namespace sone::app {
namespace {

class RawOutput : public AudioOutput {
 public:
  RawOutput(OutputFile& file, SampleFormat sample_format) : file_(file), sample_format_(sample_format) {}

  Status write(std::span<const float> pcm) override {
    const size_t width = bytes_per_sample(sample_format_);
    while (!pcm.empty()) {
      const size_t count = std::min(pcm.size(), OutputFile::kBufferBytes / width);
      const auto space = file_.extend(count * width);
      SONE_TRY(space);
      pack_samples(pcm.first(count), sample_format_, *space);
      pcm = pcm.subspan(count);
    }
    return {};
  }

  Status finish() override { return {}; }

 protected:
  OutputFile& file_;
  SampleFormat sample_format_;
};

class WavOutput final : public RawOutput {
 public:
  WavOutput(OutputFile& file, const PcmFormat& format, SampleFormat sample_format)
      : RawOutput(file, sample_format), format_(format) {}

  Status start() {
    const auto size = file_.can_overwrite() ? std::optional<uint64_t>(0) : std::nullopt;
    SONE_TRY(file_.write(make_wav_header(format_, sample_format_, size)));
    header_bytes_ = file_.size();
    return {};
  }

  Status finish() override {
    if (!file_.can_overwrite()) return {};
    const uint64_t data_bytes = file_.size() - header_bytes_;
    SONE_TRY(file_.write(std::string(data_bytes % 2, 0)));
    const std::string header = make_wav_header(format_, sample_format_, data_bytes);
    return file_.overwrite(0, {reinterpret_cast<const uint8_t*>(header.data()), header.size()});
  }

 private:
  PcmFormat format_;
  uint64_t header_bytes_ = 0;
};

}  // namespace

Result<std::unique_ptr<AudioOutput>> AudioOutput::create(OutputFile& file, PcmContainer container,
                                                         const PcmFormat& format, SampleFormat sample_format) {
  if (container == PcmContainer::raw) return {std::make_unique<RawOutput>(file, sample_format)};
  if (container == PcmContainer::wav) {
    auto output = std::make_unique<WavOutput>(file, format, sample_format);
    SONE_TRY(output->start());
    return {std::move(output)};
  }
  return create_sound_file(file, container, format, sample_format);
}

}  // namespace sone::app

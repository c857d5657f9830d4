#include "apps/audio/audio_source.h"

#include <algorithm>
#include <cstring>

#include "apps/system/text.h"
#include "codec/status.h"

namespace sone::app {
namespace {

constexpr int kMinSampleRateHz = 100;
constexpr int kMaxSampleRateHz = 6'144'000;

class PlainPcmSource final : public AudioSource {
 public:
  PlainPcmSource(InputFile& file, const PcmLayout& layout, std::string container)
      : file_(file),
        layout_(layout),
        sample_bytes_(static_cast<size_t>(bytes_per_sample(layout.sample_format)) * layout.format.channels),
        bytes_(kBlockValues / layout.format.channels * sample_bytes_),
        pcm_(kBlockValues) {
    info_.container = std::move(container);
    info_.codec = text("pcm-{}", sample_format_name(layout.sample_format));
    info_.format = layout.format;
    if (file.size()) {
      info_.length_samples = std::min(*file.size() - layout.offset, bytes_left()) / sample_bytes_;
      check_length(*file.size());
    } else if (layout.size_bytes) {
      info_.length_samples = *layout.size_bytes / sample_bytes_;
    }
    if (layout.unexplained_bytes > 0) {
      damage_.skipped_bytes = static_cast<int64_t>(layout.unexplained_bytes);
      damage_.first_cause = "the file goes on past the length that its header states";
    }
  }

  /// Waits for no more than one sample, since a pipe may be live. Part of another is kept for the next call.
  Result<PcmBlock> read() override {
    while (held_bytes_ < sample_bytes_ && bytes_left() > 0) {
      const auto got =
          file_.read({&bytes_[held_bytes_], std::min<uint64_t>(bytes_.size() - held_bytes_, bytes_left())});
      SONE_TRY(got);
      if (*got == 0) {
        check_length(file_.position());
        break;
      }
      held_bytes_ += *got;
    }
    const size_t samples = held_bytes_ / sample_bytes_;
    const std::span pcm(pcm_.data(), samples * info_.format.channels);
    unpack_samples(bytes_.data(), layout_.sample_format, pcm);
    held_bytes_ %= sample_bytes_;
    std::memmove(bytes_.data(), bytes_.data() + samples * sample_bytes_, held_bytes_);
    return PcmBlock{info_.format, pcm};
  }

  Result<int64_t> seek(int64_t sample) override {
    sample = std::min(sample, *info_.length_samples);
    SONE_TRY(file_.seek(layout_.offset + sample * sample_bytes_));
    return sample;
  }

  Damage damage() const override { return damage_; }

 private:
  void check_length(uint64_t file_bytes) {
    if (file_bytes - layout_.offset >= layout_.size_bytes) return;
    damage_ = cut_short(static_cast<int64_t>((file_bytes - layout_.offset) / sample_bytes_),
                        static_cast<int64_t>(*layout_.size_bytes / sample_bytes_));
  }

  uint64_t bytes_left() const { return layout_.size_bytes.value_or(UINT64_MAX) - (file_.position() - layout_.offset); }

  InputFile& file_;
  PcmLayout layout_;
  size_t sample_bytes_;  ///< For all channels together.
  std::vector<uint8_t> bytes_;
  size_t held_bytes_ = 0;
  std::vector<float> pcm_;
  Damage damage_;
};

class StreamSource final : public AudioSource {
 public:
  explicit StreamSource(FileDecoder decoder) : decoder_(std::move(decoder)) {
    const StreamInfo& stream = decoder_.info();
    info_ = {std::string(name(stream.container)), {}, stream.format, stream.length_samples};
    info_.set_own_codec(stream.codec);
    info_.stream = stream;
  }

  Result<PcmBlock> read() override { return decoder_.read(); }

  Result<int64_t> seek(int64_t sample) override {
    sample = std::min(sample, info_.length_samples.value_or(sample));
    SONE_TRY(decoder_.seek(sample));
    return sample;
  }

  Damage damage() const override { return decoder_.damage(); }

 private:
  FileDecoder decoder_;
};

}  // namespace

Damage AudioSource::cut_short(int64_t samples, int64_t stated_samples) {
  Damage damage;
  damage.truncated = true;
  damage.first_cause = text("only {} of its {} samples are there", samples, stated_samples);
  return damage;
}

void drop_front(PcmBlock& block, int64_t& samples) {
  if (block.pcm.empty()) return;
  const int64_t dropped = std::min<int64_t>(samples, std::ssize(block.pcm) / block.format.channels);
  samples -= dropped;
  block.pcm = block.pcm.subspan(dropped * block.format.channels);
}

void note_cause(Damage& damage, std::string_view cause) {
  if (damage.first_cause.empty()) damage.first_cause = cause;
}

Status check_format(const PcmFormat& format) {
  if (format.channels < 1 || format.channels > kMaxChannels) {
    return limit_exceeded(text("it has {} channels; sone takes 1 to {}", format.channels, kMaxChannels));
  }
  if (format.sample_rate_hz < kMinSampleRateHz || format.sample_rate_hz > kMaxSampleRateHz) {
    return limit_exceeded(text("its sample rate is {} Hz; sone takes {} to {}", format.sample_rate_hz, kMinSampleRateHz,
                               kMaxSampleRateHz));
  }
  return {};
}

OpenedSource open_plain_pcm(InputFile& file, const PcmLayout& layout, std::string container) {
  SONE_TRY(check_format(layout.format));
  SONE_TRY(file.seek(layout.offset));
  return {std::make_unique<PlainPcmSource>(file, layout, std::move(container))};
}

OpenedSource open_stream(InputFile& file, const DecoderConfig& config) {
  SONE_TRY(file.seek(0));
  auto decoder = FileDecoder::open(file, config);
  SONE_TRY(decoder);
  return {std::make_unique<StreamSource>(std::move(*decoder))};
}

}  // namespace sone::app

// hip_*(), LAME's decoder for all three layers, and its obsolete form lame_decode*() with one decoder for the process.
#include <climits>
#include <memory>

#include "bindings/lame/boundary.h"
#include "bindings/lame/frame_finder.h"
#include "bindings/lame/stream.h"
#include "sone/decoder.h"
#include "sone/pcm.h"

namespace sone::lame {

/// LAME's mp3data_struct.
struct StreamData {
  int header_parsed;
  int channels;
  int sample_rate_hz;
  int kbps;
  int mode;
  int mode_extension;
  int frame_length;
  unsigned long total_samples;  ///< This and the next are 0 without an info frame.
  int total_frames;
  int decoded_frames;
};

/// What a hip_t points to.
class Hip {
 public:
  ReportFunction report_error = nullptr;

  void write(std::span<const uint8_t> bytes) { finder_.write(bytes); }

  /// Reads the first frame's header, and leaves its samples for later.
  void find_format() { next_audio_frame(); }

  /// Returns how many samples one frame gave, 0 if none has come in, or kFailed for a null buffer.
  int decode_frame(short* left, short* right) {
    while (const std::optional<FrameFinder::Frame> frame = next_audio_frame()) {
      if (left == nullptr || (right == nullptr && frame->info.format.channels == 2)) return kFailed;
      const Result<DecodeStep> step = decoder_.decode(frame->bytes);
      finder_.consume(*frame);
      const std::string_view damage = step ? step->cause : step.error().message;
      if (!damage.empty()) report(report_error, "sone: %.*s\n", static_cast<int>(damage.size()), damage.data());
      if (!step || step->block.pcm.empty()) continue;
      data_.decoded_frames += data_.decoded_frames < INT_MAX ? 1 : 0;
      return split(step->block, left, right);
    }
    return 0;
  }

  const StreamData& data() const { return data_; }
  /// As an info frame gives them; -1 without one.
  int encoder_delay() const { return info_.delay_samples ? *info_.delay_samples - kDecoderDelay : -1; }
  int encoder_padding() const { return info_.padding_samples ? *info_.padding_samples + kDecoderDelay : -1; }

 private:
  std::optional<FrameFinder::Frame> next_audio_frame() {
    std::optional<FrameFinder::Frame> frame;
    for (; (frame = finder_.peek()) && frame->info.info_frame; finder_.consume(*frame)) {
      if (data_.header_parsed == 0) info_ = *frame->info.info_frame;
    }
    if (frame) describe(*frame);
    return frame;
  }

  void describe(const FrameFinder::Frame& frame) {
    const MpaFrameInfo& info = frame.info;
    const int64_t free_format_bps = 8 * std::ssize(frame.bytes) * info.format.sample_rate_hz / info.frame_length;
    const int total_frames = static_cast<int>(std::min<int64_t>(info_.frames.value_or(0), INT_MAX));
    data_ = {.header_parsed = 1,
             .channels = info.format.channels,
             .sample_rate_hz = info.format.sample_rate_hz,
             .kbps = static_cast<int>(((info.bitrate_bps > 0 ? info.bitrate_bps : free_format_bps) + 500) / 1000),
             .mode = info.mode,
             .mode_extension = info.mode_extension,
             .frame_length = info.frame_length,
             .total_samples = static_cast<unsigned long>(total_frames) * info.frame_length,
             .total_frames = total_frames,
             .decoded_frames = data_.decoded_frames};
  }

  /// A concealed frame has the format of the one before, which need not be what its own header says.
  int split(const PcmBlock& block, short* left, short* right) {
    const size_t channels = block.format.channels;
    const size_t samples = std::min<size_t>(block.pcm.size() / channels, data_.frame_length);
    interleaved_.resize(block.pcm.size());
    pcm_to_s16(block.pcm, interleaved_);
    for (size_t at = 0; at < samples; ++at) {
      left[at] = interleaved_[at * channels];
      if (data_.channels == 2) right[at] = interleaved_[at * channels + channels - 1];
    }
    return static_cast<int>(samples);
  }

  FrameFinder finder_;
  PacketDecoder decoder_ = std::move(*PacketDecoder::create({}));
  InfoFrameContents info_;
  StreamData data_{};
  std::vector<int16_t> interleaved_;
};

namespace {

enum class Frames { one, all };

int decode(Hip* hip, const uint8_t* bytes, size_t size, short* left, short* right, StreamData* data, Frames frames) {
  if (hip == nullptr || (bytes == nullptr && size > 0)) return kFailed;
  const auto work = [&] {
    hip->write({bytes, size});
    // Callers look for the format with buffers that they then throw away, so the call that finds it gives no samples.
    if (data != nullptr && hip->data().header_parsed == 0) {
      hip->find_format();
      return 0;
    }
    constexpr int kMostSamples = INT_MAX / 2;
    int total = 0;
    int samples = 0;
    do {
      samples = hip->decode_frame(left + total, right == nullptr ? nullptr : right + total);
      total += std::max(samples, 0);
    } while (frames == Frames::all && samples > 0 && total < kMostSamples);
    return total > 0 ? total : samples;
  };
  const int result = guarded(work, kFailed);
  if (data != nullptr) *data = hip->data();
  return result;
}

std::unique_ptr<Hip> process_wide_hip;

size_t size_of(int length) { return std::max(length, 0); }

}  // namespace

SONE_LAME_API Hip* hip_decode_init() {
  Hip* hip = nullptr;
  guarded([&] {
    hip = new Hip;
    return kOk;
  });
  return hip;
}

SONE_LAME_API int hip_decode_exit(Hip* hip) {
  delete hip;
  return kOk;
}

/// It hears of frames that were concealed or dropped. There are no other messages.
SONE_LAME_API void hip_set_errorf(Hip* hip, ReportFunction function) {
  if (hip != nullptr) hip->report_error = function;
}
SONE_LAME_API void hip_set_debugf(Hip*, ReportFunction) {}
SONE_LAME_API void hip_set_msgf(Hip*, ReportFunction) {}

SONE_LAME_API int hip_decode(Hip* hip, const uint8_t* bytes, size_t size, short* left, short* right) {
  return decode(hip, bytes, size, left, right, nullptr, Frames::all);
}

SONE_LAME_API int hip_decode_headers(Hip* hip, const uint8_t* bytes, size_t size, short* left, short* right,
                                     StreamData* data) {
  return decode(hip, bytes, size, left, right, data, Frames::all);
}

SONE_LAME_API int hip_decode1(Hip* hip, const uint8_t* bytes, size_t size, short* left, short* right) {
  return decode(hip, bytes, size, left, right, nullptr, Frames::one);
}

SONE_LAME_API int hip_decode1_headers(Hip* hip, const uint8_t* bytes, size_t size, short* left, short* right,
                                      StreamData* data) {
  return decode(hip, bytes, size, left, right, data, Frames::one);
}

SONE_LAME_API int hip_decode1_headersB(Hip* hip, const uint8_t* bytes, size_t size, short* left, short* right,
                                       StreamData* data, int* delay, int* padding) {
  const int result = hip_decode1_headers(hip, bytes, size, left, right, data);
  if (hip != nullptr && delay != nullptr) *delay = hip->encoder_delay();
  if (hip != nullptr && padding != nullptr) *padding = hip->encoder_padding();
  return result;
}

SONE_LAME_API int lame_decode_init() {
  process_wide_hip.reset(hip_decode_init());
  return process_wide_hip ? kOk : kFailed;
}

SONE_LAME_API int lame_decode_exit() {
  process_wide_hip.reset();
  return kOk;
}

SONE_LAME_API int lame_decode(const uint8_t* bytes, int length, short* left, short* right) {
  return hip_decode(process_wide_hip.get(), bytes, size_of(length), left, right);
}

SONE_LAME_API int lame_decode_headers(const uint8_t* bytes, int length, short* left, short* right, StreamData* data) {
  return hip_decode_headers(process_wide_hip.get(), bytes, size_of(length), left, right, data);
}

SONE_LAME_API int lame_decode1(const uint8_t* bytes, int length, short* left, short* right) {
  return hip_decode1(process_wide_hip.get(), bytes, size_of(length), left, right);
}

SONE_LAME_API int lame_decode1_headers(const uint8_t* bytes, int length, short* left, short* right, StreamData* data) {
  return hip_decode1_headers(process_wide_hip.get(), bytes, size_of(length), left, right, data);
}

SONE_LAME_API int lame_decode1_headersB(const uint8_t* bytes, int length, short* left, short* right, StreamData* data,
                                        int* delay, int* padding) {
  return hip_decode1_headersB(process_wide_hip.get(), bytes, size_of(length), left, right, data, delay, padding);
}

}  // namespace sone::lame

// An encoder's life: lame_init(), lame_init_params(), the calls that encode and flush, the info frame, lame_close().
#include <climits>
#include <cmath>
#include <new>

#include "bindings/lame/plan.h"
#include "bindings/lame/session.h"

namespace sone::lame {
namespace {

constexpr float kShortScale = 32768;

/// A caller's samples. Those of a channel are `stride` apart.
template <typename Sample>
struct Input {
  const Sample* left;
  const Sample* right;
  size_t stride;
  float full_scale;
};

template <typename Sample>
Input<Sample> planar(const Sample* left, const Sample* right, float full_scale) {
  return {left, right, 1, full_scale};
}

/// As in LAME, these are pairs even if the input is said to be mono.
template <typename Sample>
Input<Sample> interleaved(const Sample* pcm, float full_scale) {
  return {pcm, pcm == nullptr ? nullptr : pcm + 1, 2, full_scale};
}

template <typename Integer>
constexpr float kIntegerScale = -static_cast<float>(std::numeric_limits<Integer>::min());

/// LAME's API has no error for a sample, so NaN becomes silence, and the rest is clipped where the encoder would.
void make_finite(std::span<float> pcm) {
  constexpr float kMost = 64;
  for (float& value : pcm) value = std::isnan(value) ? 0 : std::min(std::max(value, -kMost), kMost);
}

/// Fills `pcm` from sample `first` on: scaled, and with the output's channels.
template <typename Sample>
void convert(const Input<Sample>& input, size_t first, const Settings& settings, std::span<float> pcm) {
  const float left_gain = settings.scale * settings.left_scale / input.full_scale;
  const float right_gain = settings.scale * settings.right_scale / input.full_scale;
  const auto left = [&](size_t at) { return left_gain * static_cast<float>(input.left[(first + at) * input.stride]); };
  const auto right = [&](size_t at) {
    return right_gain * static_cast<float>(input.right[(first + at) * input.stride]);
  };
  if (settings.input_channels == 1) {
    for (size_t at = 0; at < pcm.size(); ++at) pcm[at] = left(at);
  } else if (settings.output_channels() == 1) {
    for (size_t at = 0; at < pcm.size(); ++at) pcm[at] = (left(at) + right(at)) / 2;
  } else {
    for (size_t at = 0; at < pcm.size() / 2; ++at) {
      pcm[2 * at] = left(at);
      pcm[2 * at + 1] = right(at);
    }
  }
  make_finite(pcm);
}

template <typename Sample>
Status write(Stream& stream, const Input<Sample>& input, size_t samples) {
  constexpr size_t kStepSamples = 576;
  const size_t channels = stream.settings().output_channels();
  std::array<float, 2 * kStepSamples> step;
  for (size_t first = 0; first < samples; first += kStepSamples) {
    const std::span<float> pcm = std::span(step).first(std::min(kStepSamples, samples - first) * channels);
    convert(input, first, stream.settings(), pcm);
    if (Status written = stream.write(pcm); !written) return written;
  }
  return {};
}

/// Does `work` on the stream, and hands over all the bytes that wait. A size of 0 promises that the buffer is large
/// enough. If it is too small, the bytes go on waiting for a larger one, and the work is not undone.
template <typename Work>
int give_bytes_after(Session* session, uint8_t* buffer, int size, Work work) {
  if (stream_of(session) == nullptr) return kNotInitialised;
  return guarded([&]() -> int {
    Stream& stream = *session->stream;
    if (const Status done = work(stream); !done) return session->fail(done.error(), kEncoderFailed);
    const std::span<const uint8_t> bytes = stream.waiting_bytes();
    const int room = buffer == nullptr ? 0 : size == 0 ? INT_MAX : size;
    if (std::ssize(bytes) > room) return kFailed;
    std::ranges::copy(bytes, buffer);
    stream.drop_waiting_bytes();
    return static_cast<int>(bytes.size());
  });
}

template <typename Sample>
int encode(Session* session, const Input<Sample>& input, int samples, uint8_t* buffer, int size) {
  if (stream_of(session) == nullptr) return kNotInitialised;
  if (samples < 0) return kNoMemory;
  const bool lacks_right = input.right == nullptr && session->stream->settings().input_channels == 2;
  if (samples == 0 || input.left == nullptr || lacks_right) return 0;
  return give_bytes_after(session, buffer, size, [&](Stream& stream) { return write(stream, input, samples); });
}

int start_file(Session& session) {
  const bool has_tags = session.settings.write_id3 != 0;
  const Status started =
      session.stream->start_file(has_tags ? session.tags.version_2(session.settings) : std::vector<uint8_t>());
  return started ? kOk : session.fail(started.error(), kFailed);
}

bool overwrite_placeholder(std::span<const uint8_t> info_frame, FILE* file) {
  const long end = std::ftell(file);
  std::array<uint8_t, kId3v2HeaderBytes> start{};
  return std::fseek(file, 0, SEEK_SET) == 0 && std::fread(start.data(), start.size(), 1, file) == 1 &&
         std::fseek(file, static_cast<long>(id3v2_bytes(start)), SEEK_SET) == 0 &&
         std::fwrite(info_frame.data(), info_frame.size(), 1, file) == 1 && std::fseek(file, end, SEEK_SET) == 0;
}

}  // namespace

SONE_LAME_API Session* lame_init() { return new (std::nothrow) Session; }

SONE_LAME_API int lame_close(Session* session) {
  delete session;
  return kOk;
}

SONE_LAME_API int lame_init_params(Session* session) {
  if (session == nullptr || session->stream) return kFailed;
  return guarded([&]() -> int {
    const Result<Settings> settings = resolve(session->settings);
    if (!settings) return session->fail(settings.error(), kFailed);
    Result<Stream> stream = Stream::create(*settings);
    if (!stream) return session->fail(stream.error(), kFailed);
    session->settings = *settings;
    if (settings->lowpass_hz == 0) session->settings.lowpass_hz = stream->info().bandwidth_hz;
    session->stream = std::move(*stream);
    return start_file(*session);
  });
}

SONE_LAME_API int lame_init_bitstream(Session* session) {
  if (stream_of(session) == nullptr) return kNotInitialised;
  return guarded([&] { return start_file(*session); });
}

#define SONE_LAME_ENCODE_PLANAR(name, Sample, full_scale)                                                         \
  SONE_LAME_API int name(Session* session, const Sample* left, const Sample* right, int samples, uint8_t* buffer, \
                         int size) {                                                                              \
    return encode(session, planar(left, right, full_scale), samples, buffer, size);                               \
  }

#define SONE_LAME_ENCODE_INTERLEAVED(name, Sample, full_scale)                                          \
  SONE_LAME_API int name(Session* session, const Sample* pcm, int samples, uint8_t* buffer, int size) { \
    return encode(session, interleaved(pcm, full_scale), samples, buffer, size);                        \
  }

SONE_LAME_ENCODE_PLANAR(lame_encode_buffer, short, kShortScale)
SONE_LAME_ENCODE_PLANAR(lame_encode_buffer_int, int, kIntegerScale<int>)
SONE_LAME_ENCODE_PLANAR(lame_encode_buffer_long, long, kShortScale)
SONE_LAME_ENCODE_PLANAR(lame_encode_buffer_long2, long, kIntegerScale<long>)
SONE_LAME_ENCODE_PLANAR(lame_encode_buffer_float, float, kShortScale)
SONE_LAME_ENCODE_PLANAR(lame_encode_buffer_ieee_float, float, 1)
SONE_LAME_ENCODE_PLANAR(lame_encode_buffer_ieee_double, double, 1)
SONE_LAME_ENCODE_INTERLEAVED(lame_encode_buffer_interleaved, short, kShortScale)
SONE_LAME_ENCODE_INTERLEAVED(lame_encode_buffer_interleaved_int, int, kIntegerScale<int>)
SONE_LAME_ENCODE_INTERLEAVED(lame_encode_buffer_interleaved_ieee_float, float, 1)
SONE_LAME_ENCODE_INTERLEAVED(lame_encode_buffer_interleaved_ieee_double, double, 1)

SONE_LAME_API int lame_encode_flush(Session* session, uint8_t* buffer, int size) {
  return give_bytes_after(session, buffer, size, [&](Stream& stream) {
    return stream.flush(session->settings.write_id3 != 0 ? session->tags.version_1() : std::vector<uint8_t>());
  });
}

SONE_LAME_API int lame_encode_flush_nogap(Session* session, uint8_t* buffer, int size) {
  return give_bytes_after(session, buffer, size, [](Stream& stream) { return stream.cut(); });
}

SONE_LAME_API int lame_encode_finish(Session* session, uint8_t* buffer, int size) {
  const int result = lame_encode_flush(session, buffer, size);
  lame_close(session);
  return result;
}

SONE_LAME_API size_t lame_get_lametag_frame(const Session* session, uint8_t* buffer, size_t size) {
  const Stream* stream = stream_of(session);
  return stream == nullptr ? 0 : copy_if_it_fits([&] { return stream->info_frame(); }, buffer, size);
}

SONE_LAME_API void lame_mp3_tags_fid(const Session* session, FILE* file) {
  if (stream_of(session) == nullptr || file == nullptr) return;
  guarded([&]() -> int {
    const std::vector<uint8_t> frame = session->stream->info_frame();
    if (frame.empty() || overwrite_placeholder(frame, file)) return kOk;
    return session->fail({ErrorCode::io, "cannot write the info frame: the file must allow reading and seeking"},
                         kFailed);
  });
}

}  // namespace sone::lame

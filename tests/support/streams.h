// Whole streams through the public API, by each of the ways in which bytes can travel.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "sone/decoder.h"
#include "sone/encoder.h"

namespace sone::test {

using Stream = std::vector<uint8_t>;

/// Cannot seek, and gives few bytes at a time.
class PipeSource final : public ByteSource {
 public:
  explicit PipeSource(std::span<const uint8_t> bytes, size_t most_per_read = 1000)
      : source_(bytes), most_per_read_(most_per_read) {}

  Result<size_t> read(std::span<uint8_t> bytes) override {
    return source_.read(bytes.first(std::min(bytes.size(), most_per_read_)));
  }

 private:
  MemorySource source_;
  size_t most_per_read_;
};

class PipeSink final : public ByteSink {
 public:
  Status write(std::span<const uint8_t> bytes) override { return sink_.write(bytes); }
  Stream& bytes() { return sink_.bytes(); }

 private:
  MemorySink sink_;
};

/// All that a decoder gave, up to the end or to an error.
struct Played {
  StreamInfo info;
  std::vector<float> pcm;
  std::vector<PcmFormat> formats;  ///< Each new one.
  Damage damage;
  std::optional<Error> error;

  /// Compares all but `info`, of which a pipe may know less.
  bool sounds_like(const Played& other) const;
};

/// Stops early once it has `most_values`.
Played read_rest(FileDecoder& decoder, size_t most_values = SIZE_MAX);
Played play(ByteSource& source, const DecoderConfig& config = {});
Played play(std::span<const uint8_t> stream, const DecoderConfig& config = {});
/// Through a StreamDecoder.
Played play_pushed(std::span<const uint8_t> stream, size_t chunk_bytes, const DecoderConfig& config = {});

/// Stereo at 44.1 kHz and the fastest effort, at a constant bitrate that suits the codec.
EncoderConfig quick_config(Codec codec, Container container);
/// Generated music. A failure throws.
Stream encode_music(const EncoderConfig& config, size_t samples);

}  // namespace sone::test

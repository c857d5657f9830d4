// Any audio that the program reads, as float PCM of one format.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "apps/audio/converter.h"
#include "apps/audio/file_kind.h"

namespace sone::app {

struct InputOptions {
  DecoderConfig decoder;         ///< Its `downmix` and `strict` hold for PCM files too.
  std::optional<PcmLayout> raw;  ///< For a file of bare samples.
  int sample_rate_hz = 0;        ///< To resample to; 0 keeps the file's.
  double start_seconds = 0;
  std::optional<double> duration_seconds;
  bool live = false;  ///< Never wait for the end of a pipe.
};

class AudioInput {
 public:
  /// "-" is standard input. Errors do not name the file.
  static Result<AudioInput> open(const std::string& path, const InputOptions& options = {});
  static Result<AudioInput> open(InputFile file, const InputOptions& options = {});

  const SourceInfo& source() const { return source_->info(); }
  InputFile& file() { return *file_; }
  Result<Tags> read_tags();

  /// Of what read() returns.
  const PcmFormat& format() const { return format_; }
  /// Only before the first read().
  void set_sample_rate(int sample_rate_hz);

  /// The next interleaved samples, which last until the next call; none at the end.
  Result<std::span<const float>> read();
  int64_t samples_read() const { return samples_read_; }
  double seconds_read() const { return static_cast<double>(samples_read_) / format_.sample_rate_hz; }
  /// 0 to 1, if that can be told.
  std::optional<double> fraction_read() const;

  /// Whether the stream has turned out to have more channels or a higher rate than format(), and can be read again.
  bool can_widen() const { return file_->size() && output_format(widest_) != format_; }
  /// Starts again, in a format that holds all that was seen.
  Status restart();

  /// What was concealed, skipped, missing or converted.
  std::vector<std::string> warnings() const;

 private:
  AudioInput(InputFile file, const InputOptions& options);

  Status prepare_pipe();
  Status open_source();
  void read_flac_layout();
  Status go_to_start();
  PcmFormat output_format(const PcmFormat& source) const;
  void set_format();
  Result<PcmBlock> read_source();
  Result<std::span<const float>> read_converted();

  std::unique_ptr<InputFile> file_;
  InputOptions options_;
  FileStart start_;
  std::unique_ptr<AudioSource> source_;
  PcmFormat widest_;                     ///< The most channels and the highest rate so far.
  std::optional<PcmFormat> changed_to_;  ///< The first format that differs from the source's first.
  PcmFormat format_;
  std::optional<Converter> converter_;
  int64_t samples_to_skip_ = 0;
  int64_t samples_read_ = 0;
  bool ended_ = false;
};

/// Empty if nothing was wrong.
std::string describe_damage(const Damage& damage);

/// A whole file in memory.
struct Audio {
  PcmFormat format;
  std::vector<float> pcm;
  std::vector<std::string> warnings;
};

Result<Audio> read_audio(const std::string& path, const InputOptions& options = {});

}  // namespace sone::app

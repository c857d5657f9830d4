// Any audio that the program reads, as float PCM of one format.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "apps/audio/converter.h"
#include "apps/audio/programme.h"

namespace sone::app {

class AudioInput {
 public:
  /// "-" is standard input. Errors do not name the file.
  static Result<AudioInput> open(const std::string& path, const InputOptions& options = {});
  static Result<AudioInput> open(InputFile file, const InputOptions& options = {});
  static Result<AudioInput> open(std::unique_ptr<Programme> programme, const InputOptions& options);

  const SourceInfo& source() const { return programme_->info(); }
  /// Null for parts of files.
  InputFile* file() const { return programme_->file(); }
  bool is_pipe() const { return file() != nullptr && !file()->size(); }
  /// Chapters are as in the excerpt that the options choose.
  Result<Tags> read_tags();

  /// Of what read() returns.
  const PcmFormat& format() const { return format_; }
  // These three are only for before the first read().
  void set_sample_rate(int sample_rate_hz);
  /// Fixes the rate and the channels, whatever the stream turns out to have.
  void fix_format(const PcmFormat& format);
  void set_gain(float gain) { gain_ = gain; }

  /// The next interleaved samples, which last until the next call; none at the end.
  Result<std::span<const float>> read();
  int64_t samples_read() const { return samples_read_; }
  double seconds_read() const { return static_cast<double>(samples_read_) / format_.sample_rate_hz; }
  /// What the file and the options say that read() will give in all.
  std::optional<double> expected_seconds() const;
  /// 0 to 1, if that can be told.
  std::optional<double> fraction_read() const;

  /// Whether the stream has turned out to have more channels or a higher rate than format(), and can be read again.
  bool can_widen() const { return !is_pipe() && output_format(widest_) != format_; }
  /// Starts again, in a format that holds all that was seen.
  Status restart();

  /// What was concealed, skipped, missing or converted.
  std::vector<std::string> warnings() const;
  /// Fails if the options are strict and there has been damage. At the end of the programme, read() does this itself.
  Status check_whole() const;

 private:
  AudioInput(std::unique_ptr<Programme> programme, const InputOptions& options);

  PcmFormat output_format(const PcmFormat& source) const;
  void set_format();
  Result<PcmBlock> read_source();
  Result<std::span<const float>> read_converted();

  std::unique_ptr<Programme> programme_;
  InputOptions options_;
  std::optional<PcmFormat> fixed_format_;
  PcmFormat widest_;                     ///< The most channels and the highest rate so far.
  std::optional<PcmFormat> changed_to_;  ///< The first format that differs from the source's first.
  PcmFormat format_;
  std::optional<Converter> converter_;
  float gain_ = 1;
  std::vector<float> scaled_;
  int64_t samples_read_ = 0;
  bool ended_ = false;
};

/// A whole file in memory.
struct Audio {
  PcmFormat format;
  std::vector<float> pcm;
  std::vector<std::string> warnings;
};

Result<Audio> read_audio(const std::string& path, const InputOptions& options = {});

}  // namespace sone::app

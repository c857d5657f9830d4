// A scratch folder in which shell lines can call the program as `sone`.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "apps/audio/audio_input.h"
#include "tests/support/catch.h"
#include "tests/support/test_data.h"

namespace sone::test {

inline constexpr PcmFormat kCd = {44100, 2, 0};

class Workspace {
 public:
  CommandResult run(const std::string& line) const;
  /// Requires exit status 0.
  CommandResult ok(const std::string& line) const;
  /// Requires this status, these words on standard error, and the same files as before.
  void refuses(const std::string& line, int status, const std::string& words) const;
  /// Of `sone info --json`.
  nlohmann::json info(const std::string& arguments) const;

  std::string path(const std::string& name) const { return folder_ / name; }
  std::string read(const std::string& name) const;
  /// Makes the folders that lead to it.
  void write(const std::string& name, const std::string& bytes) const;
  /// Every file below a folder, hidden ones too, sorted and with spaces between.
  std::string files(const std::string& folder = ".") const;

  app::Audio audio(const std::string& name, const app::InputOptions& options = {}) const;
  /// Runs FFmpeg quietly, with these arguments.
  CommandResult ffmpeg(const std::string& arguments) const { return ok("ffmpeg -v error -y " + arguments); }
  /// As FFmpeg finds them: "0.000 One|2.000 Two".
  std::string chapters(const std::string& name) const;
  /// 16-bit music.
  void write_music(const std::string& name, size_t samples = 5000, const PcmFormat& format = kCd) const;

 private:
  ScratchFolder folder_;
};

std::string pack(const std::vector<float>& pcm, app::SampleFormat sample_format);
std::string wav_file(const std::vector<float>& pcm, const PcmFormat& format,
                     app::SampleFormat sample_format = app::SampleFormat::s16);

}  // namespace sone::test

// Files and other programs, for tests.
#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <vector>

namespace sone::test {

/// A path below $SONE_TEST_DATA, or else ../shared. Only for cases tagged [data].
std::filesystem::path data_path(const std::string& relative);

std::vector<uint8_t> read_file(const std::filesystem::path& path);
void write_file(const std::filesystem::path& path, std::span<const uint8_t> bytes);

/// An empty folder that is removed with its contents. It lies in $SONE_TEST_SCRATCH, or the system's place for such.
class ScratchFolder {
 public:
  ScratchFolder();
  ~ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(const std::string& name) const { return path_ / name; }

 private:
  std::filesystem::path path_;
};

struct CommandResult {
  int status;  ///< The exit status, or 128 plus the signal that ended it.
  std::string out;
  std::string err;
};

/// Runs a line of POSIX shell. On Windows the shell is $SONE_TEST_SHELL, or else sh.
CommandResult run(const std::string& command);
/// A path as one word of shell.
std::string shell_word(const std::filesystem::path& path);

/// Interleaved PCM from an independent decoder; `extension` tells it the format. Any complaint of it throws.
std::vector<float> decode_with_ffmpeg(std::span<const uint8_t> stream, const std::string& extension);
std::vector<float> decode_with_mpg123(std::span<const uint8_t> stream);

}  // namespace sone::test

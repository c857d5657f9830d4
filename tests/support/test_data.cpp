#include "tests/support/test_data.h"

#include <sys/wait.h>

#include <cstdlib>
#include <cstring>
#include <fstream>
#include <stdexcept>

namespace sone::test {
namespace {

std::string read_text(const std::filesystem::path& path) {
  const std::vector<uint8_t> bytes = read_file(path);
  return {bytes.begin(), bytes.end()};
}

std::vector<float> decode_with(const std::string& before, const std::string& after, std::span<const uint8_t> stream,
                               const std::string& extension) {
  const ScratchFolder folder;
  const auto path = folder / ("stream." + extension);
  write_file(path, stream);
  const CommandResult result = run(before + " " + shell_word(path) + " " + after);
  if (result.status != 0 || !result.err.empty()) throw std::runtime_error(before + ": " + result.err);
  std::vector<float> pcm(result.out.size() / sizeof(float));
  if (!pcm.empty()) std::memcpy(pcm.data(), result.out.data(), pcm.size() * sizeof(float));
  return pcm;
}

}  // namespace

std::filesystem::path data_path(const std::string& relative) {
  const char* root = std::getenv("SONE_TEST_DATA");
  return std::filesystem::path(root != nullptr ? root : "../shared") / relative;
}

std::vector<uint8_t> read_file(const std::filesystem::path& path) {
  std::vector<uint8_t> bytes(std::filesystem::file_size(path));
  std::ifstream(path, std::ios::binary).read(reinterpret_cast<char*>(bytes.data()), std::ssize(bytes));
  return bytes;
}

void write_file(const std::filesystem::path& path, std::span<const uint8_t> bytes) {
  std::ofstream file(path, std::ios::binary);
  if (!file.write(reinterpret_cast<const char*>(bytes.data()), std::ssize(bytes)))
    throw std::runtime_error("cannot write " + path.string());
}

ScratchFolder::ScratchFolder() {
  std::string name = std::filesystem::temp_directory_path() / "sone-test-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot create " + name);
  path_ = name;
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

CommandResult run(const std::string& command) {
  const ScratchFolder folder;
  const std::string line =
      "(" + command + ") </dev/null >" + shell_word(folder / "out") + " 2>" + shell_word(folder / "err");
  const int status = std::system(line.c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), read_text(folder / "out"),
          read_text(folder / "err")};
}

std::string shell_word(const std::filesystem::path& path) {
  std::string word = "'";
  for (const char c : path.string()) word += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return word + "'";
}

std::vector<float> decode_with_ffmpeg(std::span<const uint8_t> stream, const std::string& extension) {
  return decode_with("ffmpeg -v error -err_detect crccheck+bitstream+buffer -i", "-f f32le -", stream, extension);
}

std::vector<float> decode_with_mpg123(std::span<const uint8_t> stream) {
  return decode_with("mpg123 -q -e f32 -s", "", stream, "mp3");
}

}  // namespace sone::test

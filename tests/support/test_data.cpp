#include "tests/support/test_data.h"

#ifdef _WIN32
#include <process.h>
#endif

#include <chrono>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <random>
#include <stdexcept>
#include <thread>

namespace sone::test {
namespace {

std::string read_text(const std::filesystem::path& path) {
  const std::vector<uint8_t> bytes = read_file(path);
  return {bytes.begin(), bytes.end()};
}

/// Runs a script, whose last act is to make the file `done`.
void run_script(const std::filesystem::path& script, const std::filesystem::path& done) {
#ifdef _WIN32
  // Wine can start a shell of its host, but cannot wait for it.
  const char* shell = std::getenv("SONE_TEST_SHELL");
  const std::string word = '"' + script.generic_string() + '"';
  _spawnlp(_P_NOWAIT, shell != nullptr ? shell : "sh", "sh", word.c_str(), nullptr);
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(2);
  while (!std::filesystem::exists(done) && std::chrono::steady_clock::now() < deadline) {
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
#else
  [[maybe_unused]] const int status = std::system(("sh " + shell_word(script)).c_str());
#endif
  if (!std::filesystem::exists(done)) throw std::runtime_error("sh did not run " + script.string());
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
  const char* setting = std::getenv("SONE_TEST_SCRATCH");
  const std::filesystem::path parent = setting != nullptr ? setting : std::filesystem::temp_directory_path();
  do {
    path_ = parent / ("sone-test-" + std::to_string(std::random_device()()));
  } while (!std::filesystem::create_directory(path_));
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

CommandResult run(const std::string& command) {
  const ScratchFolder folder;
  std::ofstream(folder / "script", std::ios::binary)
      << "(" << command << "\n) </dev/null >" << shell_word(folder / "out") << " 2>" << shell_word(folder / "err")
      << "\necho $? >" << shell_word(folder / "status") << "\n: >" << shell_word(folder / "done");
  run_script(folder / "script", folder / "done");
  return {std::stoi(read_text(folder / "status")), read_text(folder / "out"), read_text(folder / "err")};
}

std::string shell_word(const std::filesystem::path& path) {
  std::string word = "'";
  for (const char c : path.generic_string()) word += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return word + "'";
}

std::vector<float> decode_with_ffmpeg(std::span<const uint8_t> stream, const std::string& extension) {
  return decode_with("ffmpeg -v error -err_detect crccheck+bitstream+buffer -i", "-f f32le -", stream, extension);
}

std::vector<float> decode_with_mpg123(std::span<const uint8_t> stream) {
  return decode_with("mpg123 -q -e f32 -s", "", stream, "mp3");
}

}  // namespace sone::test

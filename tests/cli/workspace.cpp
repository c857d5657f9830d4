#include "tests/cli/workspace.h"

#include <nlohmann/json.hpp>
#include <set>

#include "apps/audio/wav.h"
#include "apps/system/text.h"
#include "codec/container/bytes.h"
#include "tests/support/signals.h"

namespace sone::test {

namespace fs = std::filesystem;

CommandResult Workspace::run(const std::string& line) const {
  return test::run("cd " + shell_word(folder_.path()) + " && PATH=" + shell_word(SONE_PROGRAM_FOLDER) + ":$PATH; " +
                   line);
}

CommandResult Workspace::ok(const std::string& line) const {
  CommandResult result = run(line);
  CAPTURE(line, result.err);
  REQUIRE(result.status == 0);
  return result;
}

void Workspace::refuses(const std::string& line, int status, const std::string& words) const {
  const std::string before = files();
  const CommandResult result = run(line);
  CAPTURE(line);
  CHECK(result.status == status);
  CHECK_THAT(result.err, Catch::Contains(words));
  CHECK(result.out.empty());
  CHECK(files() == before);
}

nlohmann::json Workspace::info(const std::string& arguments) const {
  return nlohmann::json::parse(ok("sone info --json " + arguments).out);
}

std::string Workspace::read(const std::string& name) const {
  return std::string(container::as_text(read_file(path(name))));
}

void Workspace::write(const std::string& name, const std::string& bytes) const {
  fs::create_directories((folder_ / name).parent_path());
  write_file(path(name), container::as_bytes(bytes));
}

std::string Workspace::files(const std::string& folder) const {
  std::set<std::string> names;
  for (const auto& entry : fs::recursive_directory_iterator(path(folder))) {
    if (!entry.is_directory()) names.insert(entry.path().lexically_relative(path(folder)));
  }
  std::string list;
  for (const std::string& name : names) list.append(list.empty() ? "" : " ").append(name);
  return list;
}

app::Audio Workspace::audio(const std::string& name, const app::InputOptions& options) const {
  auto audio = app::read_audio(path(name), options);
  if (!audio) FAIL(name << ": " << audio.error().message);
  return std::move(*audio);
}

std::string Workspace::chapters(const std::string& name) const {
  const auto probe = nlohmann::json::parse(ok("ffprobe -v error -of json -show_chapters " + name).out);
  std::string list;
  for (const auto& chapter : probe["chapters"]) {
    const double start = std::stod(chapter["start_time"].get<std::string>());
    list += app::text("{}{:.3f} {}", list.empty() ? "" : "|", start, chapter["tags"]["title"].get<std::string>());
  }
  return list;
}

void Workspace::write_music(const std::string& name, size_t samples, const PcmFormat& format) const {
  write(name, wav_file(music(samples, format.sample_rate_hz, format.channels), format));
}

std::string pack(const std::vector<float>& pcm, app::SampleFormat sample_format) {
  std::string bytes(pcm.size() * app::bytes_per_sample(sample_format), 0);
  app::pack_samples(pcm, sample_format, reinterpret_cast<uint8_t*>(bytes.data()));
  return bytes;
}

std::string wav_file(const std::vector<float>& pcm, const PcmFormat& format, app::SampleFormat sample_format) {
  const std::string samples = pack(pcm, sample_format);
  return app::make_wav_header(format, sample_format, samples.size()) + samples;
}

}  // namespace sone::test

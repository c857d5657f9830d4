#include "tests/fuzz/program_input.h"

#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <string>

#include "apps/audio/audio_input.h"
#include "apps/batch/list_file.h"
#include "apps/system/text.h"
#include "codec/container/bytes.h"

namespace sone::fuzz {
namespace {

/// What a pipe holds without a reader.
constexpr size_t kMostBytes = 1 << 16;
constexpr size_t kSeedValues = 64;

std::string path_of(const app::Descriptor& file) { return "/proc/self/fd/" + std::to_string(file.number()); }

/// Other kinds of file go to libsndfile, or to the library, which has targets of its own.
void read_if_wav(const std::string& path) {
  Result<app::InputFile> file = app::InputFile::open(path);
  require(static_cast<bool>(file), "the input can be opened");
  const Result<app::FileStart> start = app::inspect(*file);
  if (!start) return require(!start.error().message.empty(), "an error names its cause");
  if (!start->wav.pcm) return;
  Result<app::AudioInput> audio = app::AudioInput::open(std::move(*file));
  if (!audio) return;
  for (auto pcm = audio->read(); pcm && !pcm->empty(); pcm = audio->read()) {
    require(pcm->size() % audio->format().channels == 0, "samples are whole");
  }
}

}  // namespace

void run_program_input(Bytes input) {
  input = container::at_most(input, kMostBytes);
  const app::Descriptor file(memfd_create("input", 0));
  std::array<int, 2> ends{};
  require(file && pipe(ends.data()) == 0, "there are descriptors to spare");
  const app::Descriptor pipe_exit(ends[0]);
  require(app::write_fully(file, input) && app::write_fully(app::Descriptor(ends[1]), input), "the input is written");

  read_if_wav(path_of(file));
  read_if_wav(path_of(pipe_exit));
  if (const auto entries = app::read_list(path_of(file))) {
    for (const app::ListEntry& entry : *entries) {
      require(app::is_utf8(app::printable(entry.path)), "any name can be shown");
    }
  }
}

Input seed_program_input(Bytes stream) {
  const auto sample_format = stream.size() % 2 == 0 ? app::SampleFormat::s24 : app::SampleFormat::f32;
  const PcmFormat format = {44100, 1 + static_cast<int>(stream.size() % 4), 0};
  const Bytes samples = container::at_most(stream, kSeedValues * 3 * format.channels);
  const std::string header = app::make_wav_header(format, sample_format, samples.size());
  Input input(header.begin(), header.end());
  input.insert(input.end(), samples.begin(), samples.end());
  return input;
}

}  // namespace sone::fuzz

#include "bench/tune/judges.h"

#include <sys/mman.h>

#include <cstdio>
#include <fstream>

#include "apps/audio/wav.h"
#include "apps/system/files.h"
#include "apps/system/text.h"
#include "bench/checked.h"
#include "psycho/peaq/meter.h"
#include "psycho/stereo_image.h"

namespace sone::bench {
namespace {

/// A WAV that other programs can open, and that vanishes however this one ends.
class WavInMemory {
 public:
  WavInMemory(std::span<const float> pcm, int channels) { save_wav(path(), pcm, channels); }
  std::string path() const { return app::text("/proc/{}/fd/{}", getpid(), file_.number()); }

 private:
  app::Descriptor file_{memfd_create("wav", MFD_CLOEXEC)};
};

/// The number that follows `label` in what a program prints about the pair.
double ask(const std::string& program, const std::string& label, const Clip& clip, std::span<const float> decoded) {
  const WavInMemory reference(clip.reference, clip.audio.format.channels), test(decoded, clip.audio.format.channels);
  FILE* const pipe = popen(app::text("{} {} {}", program, reference.path(), test.path()).c_str(), "re");
  if (pipe == nullptr) throw std::runtime_error("cannot run " + program);
  std::string answer(1024, '\0');
  answer.resize(std::fread(answer.data(), 1, answer.size(), pipe));
  const size_t at = answer.find(label);
  if (pclose(pipe) != 0 || at == std::string::npos) throw std::runtime_error(program + " failed on " + clip.name);
  return std::stod(answer.substr(at + label.size()));
}

}  // namespace

double judge(const std::string& name, const Clip& clip, std::span<const float> decoded) {
  if (name == "zimtohrli") return -1000 * ask("zimtohrli", "", clip, decoded);
  if (name == "peaq-advanced") return ask("peaq --advanced", "Grade:", clip, decoded);
  if (name == "image") {
    psycho::ImageMeter meter;
    meter.write(clip.reference, decoded);
    return -meter.error().value_or(0);
  }
  return peaq_grade(clip, decoded).odg;
}

peaq::Grade peaq_grade(const Clip& clip, std::span<const float> decoded) {
  peaq::Meter meter(clip.audio.format.channels);
  meter.write(clip.reference, decoded);
  const Result<peaq::Grade> grade = meter.finish();
  if (!grade) throw std::runtime_error(clip.name + " has no grade: " + grade.error().message);
  return *grade;
}

void save_wav(const std::string& path, std::span<const float> pcm, int channels) {
  std::string samples(2 * pcm.size(), '\0');
  app::pack_samples(pcm, app::SampleFormat::s16, reinterpret_cast<uint8_t*>(samples.data()));
  std::ofstream file(path, std::ios::binary);
  file << app::make_wav_header({peaq::kSampleRateHz, channels}, app::SampleFormat::s16, samples.size()) << samples;
  if (!file.flush()) throw std::runtime_error("cannot write " + path);
}

}  // namespace sone::bench

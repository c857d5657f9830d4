// Times sone's library beside the peers' in one process, so that neither start-up nor I/O hides anything.
#include <algorithm>
#include <cmath>
#include <functional>

#include "apps/audio/audio_input.h"
#include "apps/system/terminal.h"
#include "apps/system/text.h"
#include "bench/checked.h"
#include "bench/cpu_time.h"
#include "bench/peers/contestant.h"
#include "bench/peers/live.h"
#include "bench/peers/sone.h"

namespace sone::bench {
namespace {

using app::text;

constexpr Job kJobs[] = {{Codec::aac, 128000},    {Codec::he_aac, 64000},   {Codec::he_aac_v2, 32000},
                         {Codec::aac_ld, 128000}, {Codec::aac_eld, 128000}, {Codec::mp3, 128000},
                         {Codec::mp2, 192000}};
constexpr int kEncodingRuns = 3;
constexpr int kDecodingRuns = 9;

std::vector<Contestant>& peers() {
  static std::vector<Contestant> entered;
  return entered;
}

/// sone first, then the peers that have the codec in this list.
std::vector<Contestant> field_for(Codec codec, std::vector<Codec> Contestant::*list) {
  std::vector<Contestant> field = {sone_contestant()};
  std::ranges::copy_if(peers(), std::back_inserter(field),
                       [&](const Contestant& peer) { return std::ranges::count(peer.*list, codec) > 0; });
  return field;
}

/// The contestants take turns, and each one's best run counts.
void race(const std::string& title, double audio_seconds, const std::vector<Contestant>& field, int runs,
          const std::function<void(const Contestant&)>& run) {
  std::vector<double> best_seconds(field.size(), HUGE_VAL);
  for (int turn = 0; turn < runs; ++turn) {
    for (size_t i = 0; i < field.size(); ++i) {
      const double start = thread_cpu_seconds();
      run(field[i]);
      best_seconds[i] = std::min(best_seconds[i], thread_cpu_seconds() - start);
    }
  }
  std::string line = text("{:<17} sone {:.0f}x", title, audio_seconds / best_seconds[0]);
  for (size_t i = 1; i < field.size(); ++i)
    line += text(" | {} {:.0f}x ({:.2f})", field[i].name, audio_seconds / best_seconds[i],
                 best_seconds[i] / best_seconds[0]);
  checked(app::print(line + "\n"));
}

void race_encoders(const Music& music, Job job) {
  race(text("encode {}", name(job.codec)), music.seconds(), field_for(job.codec, &Contestant::encodes), kEncodingRuns,
       [&](const Contestant& each) { each.encode(music, job); });
}

void race_decoders(const Music& music, Job job) {
  const double seconds = music.seconds();
  const Bytes stream =
      field_for(job.codec, &Contestant::encodes).back().encode(music, job);  // a peer's, if there is one
  race(text("decode {}", name(job.codec)), seconds, field_for(job.codec, &Contestant::decodes), kDecodingRuns,
       [&](const Contestant& each) {
         const double decoded_seconds = static_cast<double>(each.decode(stream, job.codec)) / kRateHz;
         if (std::abs(decoded_seconds - seconds) > 0.5) throw std::runtime_error(each.name + " did not decode it all");
       });
}

Music load_music(std::span<char*> paths) {
  app::InputOptions options;
  options.sample_rate_hz = kRateHz;
  Music music;
  for (const char* path : paths) {
    const app::Audio audio = checked(app::read_audio(path, options));
    if (audio.format.channels == kChannels) music.floats.insert(music.floats.end(), audio.pcm.begin(), audio.pcm.end());
  }
  if (music.seconds() < 1) throw std::runtime_error("the files hold less than a second of stereo");
  music.shorts.resize(music.floats.size());
  app::pack_samples(music.floats, app::SampleFormat::s16, reinterpret_cast<uint8_t*>(music.shorts.data()));
  return music;
}

}  // namespace

bool enter(Contestant contestant) {
  peers().push_back(std::move(contestant));
  return true;
}

void require(bool success, const char* call) {
  if (!success) throw std::runtime_error(text("{} failed", call));
}

}  // namespace sone::bench

int main(int argc, char** argv) try {
  using namespace sone::bench;
  const std::string_view only = argc > 1 && std::string_view(argv[1]).starts_with("--") ? argv[1] : "";
  const std::span paths = std::span(argv, argc).subspan(only.empty() ? 1 : 2);
  if (paths.empty() || !(only.empty() || only == "--decode" || only == "--live" || only == "--endurance"))
    throw std::runtime_error("usage: bench_peers [--decode | --live | --endurance] STEREO_FILE...");
  const Music music = load_music(paths);
  for (const Job job : kJobs) {
    if (only.empty()) race_encoders(music, job);
    if (only.empty() || only == "--live") race_live(music, job, field_for(job.codec, &Contestant::encodes));
    if (only.empty() || only == "--decode") race_decoders(music, job);
    if (only == "--endurance") endure(music, job);
  }
} catch (const std::exception& error) {
  sone::app::say(error.what());
  return 1;
}

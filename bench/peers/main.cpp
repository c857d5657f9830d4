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
#include "codec/format.h"
#include "sone/encoder.h"

namespace sone::bench {
namespace {

using app::text;

constexpr Job kJobs[] = {{Codec::aac, 128000},
                         {Codec::he_aac, 64000},
                         {Codec::he_aac_v2, 32000},
                         {Codec::mp3, 128000},
                         {Codec::mp2, 192000}};
constexpr int kEncodingRuns = 3;
constexpr int kDecodingRuns = 9;

std::vector<Contestant>& peers() {
  static std::vector<Contestant> entered;
  return entered;
}

Bytes encode_with_sone(const Music& music, Job job) {
  EncoderConfig config;
  config.format = {kRateHz, kChannels};
  config.codec = job.codec;
  config.container = is_mpa(job.codec) ? Container::mpa : Container::adts;
  config.rate_mode = RateMode::constant;
  config.bitrate_bps = job.bitrate_bps;
  return checked(encode_all(music.floats, config));
}

size_t decode_with_sone(std::span<const uint8_t> stream, Codec /*codec*/) {
  MemorySource source(stream);
  FileDecoder decoder = checked(FileDecoder::open(source));
  size_t values = 0;
  while (const size_t count = checked(decoder.read()).pcm.size()) values += count;
  return values / kChannels;
}

/// sone first, then the peers that have the codec in this list.
std::vector<Contestant> field_for(Codec codec, std::vector<Codec> Contestant::*list) {
  std::vector<Contestant> field = {{"sone", {}, encode_with_sone, {}, decode_with_sone}};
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

void run_job(const Music& music, Job job, bool encoding) {
  const double seconds = static_cast<double>(music.floats.size()) / kChannels / kRateHz;
  const std::vector<Contestant> encoders = field_for(job.codec, &Contestant::encodes);
  if (encoding) {
    race(text("encode {}", name(job.codec)), seconds, encoders, kEncodingRuns,
         [&](const Contestant& each) { each.encode(music, job); });
  }
  const Bytes stream = encoders.back().encode(music, job);  // a peer's, if there is one
  race(text("decode {}", name(job.codec)), seconds, field_for(job.codec, &Contestant::decodes), kDecodingRuns,
       [&](const Contestant& each) {
         const double decoded_seconds = static_cast<double>(each.decode(stream, job.codec)) / kRateHz;
         if (std::abs(decoded_seconds - seconds) > 0.5) throw std::runtime_error(each.name + " did not decode it all");
       });
}

Music load(std::span<char*> paths) {
  app::InputOptions options;
  options.sample_rate_hz = kRateHz;
  Music music;
  for (const char* path : paths) {
    const app::Audio audio = checked(app::read_audio(path, options));
    if (audio.format.channels == kChannels) music.floats.insert(music.floats.end(), audio.pcm.begin(), audio.pcm.end());
  }
  if (music.floats.empty()) throw std::runtime_error("usage: bench_peers [--decode] STEREO_FILE...");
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
  const bool only_decoding = argc > 1 && std::string_view(argv[1]) == "--decode";
  const sone::bench::Music music = sone::bench::load(std::span(argv, argc).subspan(only_decoding ? 2 : 1));
  for (const sone::bench::Job job : sone::bench::kJobs) sone::bench::run_job(music, job, !only_decoding);
} catch (const std::exception& error) {
  sone::app::say(error.what());
  return 1;
}

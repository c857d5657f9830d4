#include "bench/peers/live.h"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <numeric>

#include "apps/system/terminal.h"
#include "apps/system/text.h"
#include "bench/checked.h"
#include "bench/cpu_time.h"
#include "bench/peers/sone.h"
#include "sone/decoder.h"
#include "sone/encoder.h"

namespace sone::bench {
namespace {

using app::text;

/// An encoder does the same work on each run, so a frame's best time is free of what else the machine did.
constexpr int kRuns = 3;
constexpr int kEnduranceHours = 10;

/// Lowers each frame's time in `best_seconds` to that of this run.
void time_frames(const Music& music, Job job, const Contestant& contestant, std::vector<double>& best_seconds) {
  const FrameCoder code = contestant.start_live(music, job);
  size_t bytes = 0;
  for (size_t frame = 0; frame < best_seconds.size(); ++frame) {
    const double start = thread_cpu_seconds();
    bytes += code(frame);
    best_seconds[frame] = std::min(best_seconds[frame], thread_cpu_seconds() - start);
  }
  const double bitrate_bps = 8 * static_cast<double>(bytes) / music.seconds();
  if (bitrate_bps < 0.7 * job.bitrate_bps) throw std::runtime_error(contestant.name + " did not code it all");
}

long resident_kilobytes() {
  std::ifstream status("/proc/self/status");
  std::string word;
  while (status >> word && word != "VmRSS:") continue;
  long kilobytes = 0;
  require(static_cast<bool>(status >> kilobytes), "reading the resident size");
  return kilobytes;
}

/// Follows the level of a decoder's buffer that fills at the bitrate, by the packets' sizes alone.
class BufferWatch {
 public:
  explicit BufferWatch(Job job)
      : frame_bits_(static_cast<double>(frame_samples(job.codec)) * job.bitrate_bps / kRateHz) {}

  void take(size_t packet_bytes) {
    ++packets_;
    bits_ += 8 * packet_bytes;
    const double level = static_cast<double>(packets_) * frame_bits_ - static_cast<double>(bits_);
    lowest_ = std::min(lowest_, level);
    highest_ = std::max(highest_, level);
  }

  /// The smallest buffer that would neither have run dry nor overflowed.
  double needed_bits() const { return highest_ - lowest_ + frame_bits_; }
  double share_of_bitrate() const { return static_cast<double>(bits_) / (static_cast<double>(packets_) * frame_bits_); }

 private:
  double frame_bits_;
  uint64_t packets_ = 0;
  uint64_t bits_ = 0;
  double lowest_ = 0;
  double highest_ = 0;
};

}  // namespace

void race_live(const Music& music, Job job, std::span<const Contestant> field) {
  std::vector<const Contestant*> racers;
  for (const Contestant& contestant : field) {
    if (contestant.start_live != nullptr) racers.push_back(&contestant);
  }
  const size_t frames = music.samples() / frame_samples(job.codec);
  std::vector times(racers.size(), std::vector(frames, HUGE_VAL));
  for (int turn = 0; turn < kRuns; ++turn) {
    for (size_t i = 0; i < racers.size(); ++i) time_frames(music, job, *racers[i], times[i]);
  }

  std::string line = text("{:<17}", text("live {}", name(job.codec)));
  const auto total = [&](size_t i) { return std::reduce(times[i].begin(), times[i].end()); };
  for (size_t i = 0; i < racers.size(); ++i) {
    std::ranges::sort(times[i]);
    line += text(" {}{} {:.0f}x", i > 0 ? "| " : "", racers[i]->name, music.seconds() / total(i));
    if (i > 0) line += text(" ({:.2f})", total(i) / total(0));
    line += text(", 99.9% {:.0f} us, most {:.0f} us", 1e6 * times[i][frames * 999 / 1000], 1e6 * times[i].back());
  }
  checked(app::print(line + "\n"));
}

void endure(const Music& music, Job job) {
  EncoderConfig config = config_of(job);
  config.container = Container::raw;
  config.live = true;
  Encoder encoder = checked(Encoder::create(config));
  PacketDecoder decoder = checked(PacketDecoder::create(encoder.info().audio_specific_config, {.strict = true}));
  BufferWatch buffer(job);
  const size_t values = kChannels * frame_samples(job.codec);
  size_t frame = 0;
  const auto run_until = [&](int64_t seconds) {
    for (; encoder.input_samples() < seconds * kRateHz; frame = (frame + 1) % (music.floats.size() / values)) {
      checked(encoder.write(std::span(music.floats).subspan(frame * values, values)));
      while (const std::optional<Packet> packet = encoder.next_packet()) {
        buffer.take(packet->bytes.size());
        checked(decoder.decode(packet->bytes));
      }
    }
    return resident_kilobytes();
  };
  const long after_a_minute = run_until(60);
  const long at_the_end = run_until(kEnduranceHours * 3600);

  // ISO/IEC 13818-7, 8.2.2, and ISO/IEC 11172-3, 2.4.3.1. The strict decoder has checked Layer III's main_data_begin.
  const int buffer_bits = is_mpa(job.codec) ? 7680 : 6144 * (job.codec == Codec::he_aac_v2 ? 1 : kChannels);
  checked(app::print(
      text("{:<17} {} hours: {:.6f} of the bitrate, {:.0f} of {} bits of buffer, {} kB more than after a minute\n",
           name(job.codec), kEnduranceHours, buffer.share_of_bitrate(), buffer.needed_bits(), buffer_bits,
           at_the_end - after_a_minute)));
  require(buffer.needed_bits() <= buffer_bits, "the buffer model");
}

}  // namespace sone::bench

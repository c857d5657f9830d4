#include "apps/batch/conversion.h"

#include <cmath>

#include "apps/batch/plan.h"
#include "apps/system/text.h"
#include "codec/format.h"
#include "codec/status.h"

namespace sone::app {
namespace {

using Clock = std::chrono::steady_clock;

/// One try at writing the output. A stream that widens on the way needs a second.
class Attempt {
 public:
  Attempt(const Conversion& conversion, AudioInput& input, OutputFile& file)
      : conversion_(conversion), direction_(conversion.direction), input_(input), file_(file) {}

  /// False if the input must be widened and written again.
  Result<bool> write_all() {
    SONE_TRY(choose_tags());
    SONE_TRY(write_leading_tags(file_, direction_.tag_format, tags_));
    auto destination = direction_.open_output(input_, file_, conversion_.threads);
    SONE_TRY(destination);
    description_ = destination->description;
    if (direction_.live) file_.flush_each_write();
    if (is_recording()) SONE_TRY(begin_recording());
    const auto whole = copy_samples(*destination->output);
    if (!whole && is_recording()) return end_failed_recording(*destination->output, whole.error());
    if (!whole || !*whole) return whole;
    SONE_TRY(complete(*destination->output));
    return true;
  }

  Outcome outcome(Clock::time_point started) {
    const PcmFormat& format = input_.format();
    const double seconds = input_.seconds_read();
    std::string summary = description_;
    if (direction_.encodes && seconds > 0) summary += text(", {:.1f} kbit/s", file_.size() * 8e-3 / seconds);
    summary += text(", {} Hz", format.sample_rate_hz);
    if (const int source_hz = input_.source().format.sample_rate_hz; source_hz != format.sample_rate_hz) {
      summary += text(" (resampled from {})", source_hz);
    }
    summary += text(", {}, {}, {}, {}", describe_channels(format.channels), clock_time(seconds), describe_levels(),
                    describe_speed(seconds, started));
    for (std::string& warning : input_.warnings()) warnings_.push_back(std::move(warning));
    return {summary, warnings_, seconds};
  }

 private:
  bool is_recording() const { return direction_.live && !input_.file().size(); }

  /// The file gets its name only now that the settings have been accepted, since it may replace another.
  Status begin_recording() {
    SONE_TRY(input_.file().end_on_stop_request());
    return file_.publish();
  }

  Error end_failed_recording(AudioOutput& output, Error cause) {
    if (complete(output)) cause.message += "; the output holds what came before";
    return cause;
  }

  Status complete(AudioOutput& output) {
    SONE_TRY(output.finish());
    SONE_TRY(add_tags());
    return file_.commit();
  }

  Status choose_tags() {
    const TagFormat format = direction_.tag_format;
    if (format == TagFormat::none || (format != TagFormat::id3 && !file_.is_private())) {
      if (merge_tags({}, conversion_.requested_tags, format).empty()) return {};
      return invalid_argument(format == TagFormat::none ? "this type of output has no place for tags"
                                                        : "tags cannot go into this type of output through a pipe");
    }
    Result<Tags> carried = conversion_.options.tags.copy ? input_.read_tags() : Tags();
    if (!carried) warnings_.push_back("tags are not carried over: " + carried.error().message);
    tags_ = merge_tags(carried ? std::move(*carried) : Tags(), conversion_.requested_tags, format);
    const PcmFormat& pcm = input_.format();
    if (format == TagFormat::flac && pcm.channel_mask != 0 && pcm.channel_mask != default_channel_mask(pcm.channels)) {
      tags_.fields[kChannelMaskField] = {text("0x{:04X}", pcm.channel_mask)};
    }
    return {};
  }

  Result<bool> copy_samples(AudioOutput& output) {
    while (true) {
      const auto pcm = input_.read();
      SONE_TRY(pcm);
      if (file_.is_private() && input_.can_widen()) return false;
      if (pcm->empty()) return true;
      levels_.add(*pcm);
      SONE_TRY(output.write(*pcm));
      if (!input_.file().size()) SONE_TRY(file_.flush());  // the input may be live, and a listener waiting
      conversion_.on_progress(input_);
    }
  }

  Status add_tags() {
    constexpr uint64_t kMaxTaggedRiffBytes = UINT32_MAX - (128 << 20);  // leaves room for the tags
    const bool is_riff = direction_.tag_format == TagFormat::wav || direction_.tag_format == TagFormat::aiff;
    if (is_riff && file_.size() > kMaxTaggedRiffBytes && !tags_.empty()) {
      warnings_.emplace_back("the output is too long to have tags; FLAC can hold them");
      return {};
    }
    return write_embedded_tags(file_, direction_.tag_format, tags_);
  }

  std::string describe_levels() const {
    if (levels_.peak == 0) return "silent";
    std::string words = text("peak {:+.1f} dBFS", 20 * std::log10(levels_.peak));
    if (levels_.beyond_full_scale == 0) return words;
    return text("{}, {} {}", words, count_of(levels_.beyond_full_scale, "sample"),
                direction_.clips ? "clipped" : "beyond full scale");
  }

  const Conversion& conversion_;
  const Direction& direction_;
  AudioInput& input_;
  OutputFile& file_;
  Tags tags_;
  Levels levels_;
  std::string description_;
  std::vector<std::string> warnings_;
};

}  // namespace

Result<Outcome> Conversion::run(const Job& job) const {
  if (job.objection) return *job.objection;
  const Clock::time_point started = Clock::now();
  InputOptions input_options = options.input;
  input_options.live = direction.live;
  input_options.decoder.threads = direction.live ? 1 : threads;  // more would read seconds ahead
  auto input = AudioInput::open(job.input, input_options);
  SONE_TRY(input);
  if (job.makes_folders) SONE_TRY(make_folders_for(job.output));
  while (true) {
    auto file = OutputFile::create(job.output, options.batch.force);
    SONE_TRY(file);
    Attempt attempt(*this, *input, *file);
    const auto whole = attempt.write_all();
    SONE_TRY(whole);
    if (*whole) return attempt.outcome(started);
    SONE_TRY(input->restart());
  }
}

std::string describe_speed(double audio_seconds, Clock::time_point started) {
  const std::chrono::duration<double> taken = Clock::now() - started;
  const double speed = audio_seconds / std::max(taken.count(), 1e-6);
  return text("{:.{}f}x real time", speed, speed < 10 ? 1 : 0);
}

}  // namespace sone::app

#include "apps/audio/joined_parts.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "apps/audio/audio_file.h"
#include "apps/audio/audio_input.h"
#include "apps/system/text.h"
#include "apps/tags/chapters.h"
#include "apps/tags/fields.h"
#include "codec/status.h"

namespace sone::app {
namespace {

/// Of a part's file, and neither of an album nor of a book.
bool belongs_to_one_file(const std::string& name) {
  constexpr std::string_view kNames[] = {"TITLE",
                                         "TITLESORT",
                                         "TRACKNUMBER",
                                         "TRACKTOTAL",
                                         "ISRC",
                                         "CUESHEET",
                                         "LOG",
                                         "MUSICBRAINZ_TRACKID",
                                         "MUSICBRAINZ_RELEASETRACKID",
                                         NativeItem::kChapters};
  return std::ranges::count(kNames, usual_name(name)) > 0 ||
         (describes_level(name) && name.find("ALBUM") == std::string::npos) || name.starts_with("CUE_TRACK") ||
         name.starts_with("ACOUSTID_") || is_chapter_comment(name);
}

Error about(const Part& part, const Error& error) { return {error.code, text("{}: {}", part.path, error.message)}; }

/// Gathers the tags that the parts have in common.
class CommonTags {
 public:
  void add(Tags part) {
    use_usual_names(part);
    remove_fields(part, [](const std::string& name) { return belongs_to_one_file(name) || describes_encoding(name); });
    for (const auto& [name, values] : part.fields) {
      if (tags_.fields.try_emplace(name, values).first->second != values) disputed_.insert(name);
    }
    tags_.spellings.merge(part.spellings);
    if (tags_.pictures.empty()) tags_.pictures = std::move(part.pictures);
    left_out_.insert(part.left_out.begin(), part.left_out.end());
    for (const NativeItem& item : part.native_items) {
      if (item.fields.empty()) left_out_.insert(item.name);
    }
  }

  void leave_out(const std::string& what) { left_out_.insert(what); }

  Tags tags() const {
    Tags tags = tags_;
    remove_fields(tags, [&](const std::string& name) { return disputed_.contains(name); });
    tags.left_out.assign(left_out_.begin(), left_out_.end());
    for (const std::string& name : disputed_) tags.left_out.push_back(name + " (the parts differ)");
    return tags;
  }

 private:
  Tags tags_;
  std::set<std::string> disputed_;
  std::set<std::string> left_out_;
};

class JoinedParts final : public Programme {
 public:
  JoinedParts(std::vector<Part> parts, const InputOptions& options) : parts_(std::move(parts)) {
    part_options_.decoder = options.decoder;
    part_options_.raw = options.raw;
    part_options_.prefers_own_codecs = options.prefers_own_codecs;
  }

  Status survey() {
    for (const Part& part : parts_) {
      if (const Status surveyed = survey(part); !surveyed) return about(part, surveyed.error());
    }
    double seconds = 0;
    for (const Survey& each : surveys_) seconds += each.seconds;
    info_.length_samples = std::llround(seconds * info_.format.sample_rate_hz);
    return {};
  }

  const SourceInfo& info() const override { return info_; }

  /// The chapters' times are exact once their parts have been read.
  Result<Tags> read_tags() override {
    Tags tags = common_.tags();
    double seconds = 0;
    for (const Survey& each : surveys_) {
      for (const Chapter& chapter : each.chapters)
        tags.chapters.push_back({seconds + chapter.start_seconds, {}, chapter.title});
      seconds += each.seconds;
    }
    tidy_chapters(tags);
    return tags;
  }

  Result<PcmBlock> read() override {
    while (next_part_ < parts_.size()) {
      auto block = read_part();
      if (!block) return about(parts_[next_part_], block.error());
      drop_front(*block, samples_to_skip_);
      if (!block->pcm.empty()) return block;
    }
    return PcmBlock();
  }

  Status start_at(int64_t sample) override {
    input_.reset();
    next_part_ = 0;
    samples_to_skip_ = sample;
    warnings_.clear();
    return {};
  }

  /// Each part has been held to the options' strictness already.
  std::string describe_damage() const override { return {}; }

  std::vector<std::string> remarks() const override {
    std::vector<std::string> remarks = warnings_;
    if (input_) add_warnings(remarks);
    if (is_mixed_)
      remarks.push_back(text("the parts differ in format; all are converted to {} Hz {}", info_.format.sample_rate_hz,
                             describe_channels(info_.format.channels)));
    return remarks;
  }

 private:
  struct Survey {
    double seconds = 0;
    std::vector<Chapter> chapters;  // from the start of the part
  };

  Result<AudioInput> open_part(const Part& part) const {
    auto file = InputFile::open(part.path);
    SONE_TRY(file);
    if (!file->size()) return invalid_argument("it is a pipe, and a part is read twice");
    InputOptions options = part_options_;
    if (part.raw) options.raw = part.raw;
    auto programme = AudioFile::open(std::move(*file), options);
    SONE_TRY(programme);
    // Both ends are rounded to samples first, so that neighbours meet exactly.
    const SourceInfo& source = (*programme)->info();
    const double rate_hz = source.format.sample_rate_hz;
    const double first = std::round(part.start_seconds * rate_hz);
    if (first > 0 && source.length_samples && first >= static_cast<double>(*source.length_samples))
      return invalid_data(text("it ends before {}, where the track should start", clock_time(part.start_seconds)));
    options.start_seconds = first / rate_hz;
    if (part.end_seconds) options.duration_seconds = (std::round(*part.end_seconds * rate_hz) - first) / rate_hz;
    return AudioInput::open(std::move(*programme), options);
  }

  Status survey(const Part& part) {
    auto input = open_part(part);
    SONE_TRY(input);
    widen(input->source(), input->format());
    Survey& survey = surveys_.emplace_back();
    Result<Tags> tags = input->read_tags();
    if (!tags) common_.leave_out(tags.error().message);
    if (part.starts_chapter) survey.chapters = chapters_of(part, tags ? *tags : Tags());
    if (tags) common_.add(std::move(*tags));

    // The chapters after it need its length before any of it is encoded.
    const bool is_measured = !input->expected_seconds() && part.starts_chapter;
    for (bool has_more = is_measured; has_more;) {
      const auto pcm = input->read();
      SONE_TRY(pcm);
      has_more = !pcm->empty();
    }
    survey.seconds = is_measured ? input->seconds_read() : input->expected_seconds().value_or(0);
    return {};
  }

  static std::vector<Chapter> chapters_of(const Part& part, const Tags& tags) {
    const bool is_whole_file = part.start_seconds == 0 && !part.end_seconds;
    if (part.title.empty() && is_whole_file && tags.chapters.size() > 1) return tags.chapters;
    std::string title = part.title.empty() ? first_value(tags, "TITLE") : part.title;
    return {{0, {}, title.empty() ? std::string(stem_of(part.path)) : title}};
  }

  void widen(const SourceInfo& source, const PcmFormat& format) {
    PcmFormat& widest = info_.format;
    if (surveys_.empty()) {
      info_ = {source.container, source.codec, format, std::nullopt, source.own_codec};
      return;
    }
    if (!source.own_codec) info_ = {source.container, source.codec, widest, std::nullopt};
    is_mixed_ |= format.sample_rate_hz != widest.sample_rate_hz || format.channels != widest.channels;
    if (format.channels > widest.channels) widest = {widest.sample_rate_hz, format.channels, format.channel_mask};
    widest.sample_rate_hz = std::max(widest.sample_rate_hz, format.sample_rate_hz);
  }

  /// Gives no samples where a part ends.
  Result<PcmBlock> read_part() {
    if (!input_) {
      auto input = open_part(parts_[next_part_]);
      SONE_TRY(input);
      input_.emplace(std::move(*input));
      input_->fix_format(info_.format);
    }
    const auto pcm = input_->read();
    SONE_TRY(pcm);
    if (!pcm->empty()) return PcmBlock{info_.format, *pcm};
    SONE_TRY(input_->check_whole());
    surveys_[next_part_].seconds = input_->seconds_read();
    add_warnings(warnings_);
    input_.reset();
    ++next_part_;
    return PcmBlock();
  }

  void add_warnings(std::vector<std::string>& warnings) const {
    for (const std::string& warning : input_->warnings()) {
      const std::string line = text("{}: {}", parts_[next_part_].path, warning);
      if (warnings.empty() || warnings.back() != line) warnings.push_back(line);
    }
  }

  std::vector<Part> parts_;
  InputOptions part_options_;
  std::vector<Survey> surveys_;
  CommonTags common_;
  SourceInfo info_;
  bool is_mixed_ = false;

  size_t next_part_ = 0;
  std::optional<AudioInput> input_;  // of that part
  int64_t samples_to_skip_ = 0;
  std::vector<std::string> warnings_;
};

}  // namespace

Result<std::unique_ptr<Programme>> join_parts(std::vector<Part> parts, const InputOptions& options) {
  auto joined = std::make_unique<JoinedParts>(std::move(parts), options);
  SONE_TRY(joined->survey());
  return {std::move(joined)};
}

}  // namespace sone::app

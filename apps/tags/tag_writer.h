#pragma once

#include <optional>
#include <string>
#include <vector>

#include "apps/system/output_file.h"
#include "apps/tags/tags.h"

namespace sone::app {

/// Writes tags and chapters around the audio of one output.
class TagWriter {
 public:
  /// The file must be empty, and outlive the writer.
  TagWriter(OutputFile& file, TagFormat format, const TagOptions& options, bool is_audiobook);

  /// Whether the output has a place for tags, and can be written there.
  bool takes_tags() const { return format_ == TagFormat::id3 || (format_ != TagFormat::none && can_edit_); }

  /// Before the audio. It leaves out the tags that describe the old encoding, and spells the rest for the format.
  Status begin(Tags tags, std::optional<double> expected_seconds);
  /// After the audio. `chapters` replace those of begin(), for which the lengths of the parts were not yet certain.
  Status finish(std::vector<Chapter> chapters, double seconds);

  bool has_chapters() const { return !tags_.chapters.empty(); }
  /// Names what the output could not take; empty if there is nothing.
  std::string describe_left_out() const;

 private:
  void drop_foreign_items();
  Status finish_id3();
  Status finish_movie();
  Status write_embedded();

  OutputFile& file_;
  TagFormat format_;
  Id3Version id3_version_;
  bool has_id3v1_;
  bool is_audiobook_;
  bool can_edit_;
  Tags tags_;
  std::string id3v2_;  // as written before the audio
};

}  // namespace sone::app

#pragma once

#include <memory>
#include <optional>

#include "apps/audio/file_kind.h"
#include "apps/audio/programme.h"

namespace sone::app {

/// One file, with the reader that suits it: the program's own, libFLAC or libsndfile where they can, since they start
/// sooner, and else the media module.
class AudioFile final : public Programme {
 public:
  static Result<std::unique_ptr<AudioFile>> open(InputFile file, const InputOptions& options);
  AudioFile(InputFile file, const InputOptions& options);

  const SourceInfo& info() const override { return info_; }
  InputFile* file() const override { return file_.get(); }
  Result<Tags> read_tags() override;
  Result<PcmBlock> read() override;
  Status start_at(int64_t sample) override;
  std::string describe_damage() const override;
  std::vector<std::string> remarks() const override;

 private:
  Status prepare_pipe();
  Status open_source();
  OpenedSource open_usual_source();
  OpenedSource open_mp4();
  OpenedSource open_instead(const Error& failure);
  void read_flac_layout();

  std::unique_ptr<InputFile> file_;
  InputOptions options_;
  FileStart start_;
  std::optional<FileWindow> audio_bytes_;  ///< Without the tags that libsndfile, or a FLAC decoder, would stumble on.
  std::unique_ptr<AudioSource> source_;
  SourceInfo info_;
  bool is_at_beginning_ = true;
  int64_t samples_to_skip_ = 0;
};

/// Empty if nothing was wrong.
std::string describe_losses(const Damage& damage);

}  // namespace sone::app

#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "codec/container/input.h"
#include "codec/container/stream_reader.h"
#include "codec/format.h"
#include "decoder/batch_pipeline.h"
#include "decoder/timeline.h"
#include "sone/decoder.h"

namespace sone {

/// A stream's bytes to its samples: what FileDecoder and StreamDecoder both are.
class Playback {
 public:
  Playback(container::Input input, const DecoderConfig& config);

  container::Input& input() { return input_; }

  /// Decodes the first frames, which sets info(). False while more input is needed for that.
  Result<bool> start();
  const std::optional<StreamInfo>& info() const { return info_; }
  const Damage& damage() const { return damage_; }

  /// Starts if need be.
  Result<DecodeStep> next();
  /// Only after start().
  Status seek(int64_t sample);

 private:
  /// The length and format of the last decoded frame, which lost or skipped frames are taken to have too.
  struct FrameShape {
    container::SharedAacConfig aac;
    int coded_samples = 1;
    int length = 0;
    PcmFormat format;
    Codec codec = Codec::aac;

    FrameShape() = default;
    FrameShape(const container::Item& item, const Batch::Decoded& decoded)
        : aac(item.aac),
          coded_samples(item.samples),
          length(decoded.length),
          format(decoded.format),
          codec(decoded.codec) {}

    int length_of(const container::Item& item) const { return item.samples * length / coded_samples; }
    /// Adds SBR's delay to a container's record that leaves it out.
    container::Trim whole_trim(container::Trim stated) const {
      if (is_he_aac(codec)) stated.delay_ticks += stated.unstated_sbr_delay_ticks;
      return stated;
    }
  };
  struct Bookmark {
    std::unique_ptr<container::Demuxer> demuxer;
    Timeline timeline;
    FrameShape shape;
  };

  bool look_ahead();
  std::optional<size_t> first_good_item() const;
  Error why_nothing_decodes() const;
  bool has_seen_enough(std::optional<size_t> first) const;
  bool has_late_extension(size_t first) const;
  void describe_stream(size_t first);

  std::span<const float> take_samples();
  DecodeStep take_good_frames();
  Result<DecodeStep> take_damage();

  Status return_to_before(int64_t sample);
  void measure_shape(const container::Item& item);

  DecoderConfig config_;
  container::Input input_;
  container::StreamReader reader_;
  BatchPipeline pipeline_;
  size_t next_item_ = 0;  // in the pipeline's batch

  std::optional<StreamInfo> info_;
  Timeline timeline_;
  FrameShape shape_;
  int64_t discard_until_ = 0;
  std::vector<Bookmark> bookmarks_;  // the start, and what seeks have passed
  std::vector<float> silence_;

  Damage damage_;
  bool has_seen_gain_control_ = false;
  std::string cause_;
  std::optional<Error> failure_;
};

}  // namespace sone

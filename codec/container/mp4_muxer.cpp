#include "codec/container/mp4_muxer.h"

#include <algorithm>

#include "codec/container/mp4_movie_writer.h"
#include "codec/format.h"
#include "codec/status.h"

namespace sone::container {
namespace {

using namespace mp4;

/// Some seconds: each fragment's boxes cost about 130 bytes, and a reader waits for a whole one.
constexpr size_t kSamplesPerFragment = 128;

Movie describe(const EncoderConfig& config, const EncoderInfo& info) {
  Movie movie;
  movie.entry.format = config.format;
  movie.entry.audio_specific_config = info.audio_specific_config;
  movie.frame_length = info.frame_length;
  movie.delay_samples = info.delay_samples;
  return movie;
}

void write_ftyp(ByteWriter& writer, std::string_view compatible_brands) {
  const OpenBox ftyp(writer, "ftyp");
  writer.text("M4A ");
  writer.zeros(4);  // minor_version
  writer.text(compatible_brands);
}

/// Sixteen bytes whatever the size: a short header follows an empty box that a long one would have replaced.
void write_mdat_header(ByteWriter& writer, uint64_t body_bytes) {
  const bool is_long = body_bytes + kShortHeaderBytes > UINT32_MAX;
  if (!is_long) const OpenBox free(writer, "free");
  writer.number(is_long ? 1 : body_bytes + kShortHeaderBytes, 4);
  writer.text("mdat");
  if (is_long) writer.number(body_bytes + kLongHeaderBytes, 8);
}

void measure_bitrates(Movie& movie) {
  const std::vector<uint16_t>& sizes = movie.packet_sizes;
  const double frames_per_second = static_cast<double>(movie.entry.format.sample_rate_hz) / movie.frame_length;
  const size_t window = std::min(sizes.size(), static_cast<size_t>(frames_per_second) + 1);
  uint64_t total = 0, recent = 0, most = 0;
  for (size_t i = 0; i < sizes.size(); ++i) {
    total += sizes[i];
    recent += sizes[i] - (i >= window ? sizes[i - window] : 0);
    most = std::max(most, recent);
  }
  const auto bitrate_bps = [&](uint64_t bytes, size_t frames) {
    return static_cast<uint32_t>(8 * frames_per_second * static_cast<double>(bytes) / static_cast<double>(frames));
  };
  movie.entry.largest_packet_bytes = *std::ranges::max_element(sizes);
  movie.entry.average_bitrate_bps = bitrate_bps(total, sizes.size());
  movie.entry.peak_bitrate_bps = std::max(bitrate_bps(most, window), movie.entry.average_bitrate_bps);
}

class IndexedMuxer final : public Muxer {
 public:
  IndexedMuxer(Movie movie, Output& output) : output_(&output), movie_(std::move(movie)) {
    ByteWriter front;
    write_ftyp(front, "M4A mp42isom");
    write_mdat_header(front, 0);
    output.append(front.bytes());
    movie_.first_packet_offset = output.position();
  }

  Status write(const Packet& packet) override {
    movie_.packet_sizes.push_back(static_cast<uint16_t>(packet.bytes.size()));
    output_->append(packet.bytes);
    return {};
  }

  Status finish(int64_t input_samples) override {
    ByteWriter boxes;
    write_mdat_header(boxes, output_->position() - movie_.first_packet_offset);
    SONE_TRY(output_->overwrite(movie_.first_packet_offset - boxes.size(), boxes.bytes()));
    movie_.input_samples = input_samples;
    measure_bitrates(movie_);
    boxes.clear();
    write_movie(boxes, movie_);
    output_->append(boxes.bytes());
    return {};
  }

 private:
  Output* output_;
  Movie movie_;
};

/// The edit list comes first and can state only the delay. The last sample's duration states the length.
class FragmentMuxer final : public Muxer {
 public:
  FragmentMuxer(Movie movie, Output& output)
      : output_(&output), frame_length_(movie.frame_length), delay_samples_(movie.delay_samples) {
    movie.is_fragmented = true;
    ByteWriter front;
    write_ftyp(front, "M4A mp42isomiso6");
    write_movie(front, movie);
    output.append(front.bytes());
  }

  Status write(const Packet& packet) override {
    if (sizes_.size() == kSamplesPerFragment) write_fragment(std::nullopt);
    sizes_.push_back(packet.bytes.size());
    data_.append(packet.bytes);
    return {};
  }

  Status finish(int64_t input_samples) override {
    write_fragment(delay_samples_ + input_samples);
    return {};
  }

 private:
  /// Only the last fragment is given the media's duration.
  void write_fragment(std::optional<int64_t> media_duration) {
    boxes_.clear();
    size_t data_offset_field = 0;
    {
      const OpenBox moof(boxes_, "moof");
      write_counter("mfhd", 0, 0, ++sequence_number_);
      const OpenBox traf(boxes_, "traf");
      write_counter("tfhd", 0, tfhd::kDefaultBaseIsMoof, kTrackId);
      write_counter("tfdt", 1, 0, decode_time_);
      data_offset_field = write_trun(media_duration);
      write_roll_group_members(boxes_, sizes_.size());
    }
    boxes_.number(kShortHeaderBytes + data_.size(), 4);
    boxes_.text("mdat");
    boxes_.patch(data_offset_field, boxes_.size(), 4);
    output_->append(boxes_.bytes());
    output_->append(data_.bytes());
    sizes_.clear();
    data_.clear();
  }

  /// A full box with one field, which version 1 makes wide.
  void write_counter(std::string_view type, int version, uint32_t flags, uint64_t value) {
    const OpenBox box(boxes_, type, version, flags);
    boxes_.number(value, version == 1 ? 8 : 4);
  }

  /// Returns where its data_offset is.
  size_t write_trun(std::optional<int64_t> media_duration) {
    const OpenBox run(boxes_, "trun", 0,
                      trun::kDataOffset | trun::kSampleSize | (media_duration ? trun::kSampleDuration : 0));
    boxes_.number(sizes_.size(), 4);
    const size_t data_offset_field = boxes_.size();
    boxes_.zeros(4);
    for (const size_t size : sizes_) {
      if (media_duration) boxes_.number(std::min<int64_t>(frame_length_, *media_duration - decode_time_), 4);
      boxes_.number(size, 4);
      decode_time_ += frame_length_;
    }
    return data_offset_field;
  }

  Output* output_;
  int frame_length_;
  int delay_samples_;
  uint32_t sequence_number_ = 0;
  int64_t decode_time_ = 0;
  std::vector<size_t> sizes_;
  ByteWriter data_;
  ByteWriter boxes_;
};

}  // namespace

std::unique_ptr<Muxer> make_mp4_muxer(const EncoderConfig& config, const EncoderInfo& info, Output& output) {
  Movie movie = describe(config, info);
  if (!output.can_overwrite()) return std::make_unique<FragmentMuxer>(std::move(movie), output);
  if (has_sbr(config.codec) && info.delay_samples % 2 == 0) movie.samples_per_tick = 2;
  return std::make_unique<IndexedMuxer>(std::move(movie), output);
}

}  // namespace sone::container

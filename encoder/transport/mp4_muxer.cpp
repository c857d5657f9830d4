#include "encoder/transport/mp4_muxer.h"

#include <algorithm>
#include <cmath>

#include "codec/container/mp4_fragment_writer.h"
#include "codec/container/mp4_movie_writer.h"
#include "codec/format.h"
#include "codec/status.h"
#include "encoder/chain/settings.h"
#include "encoder/transport/framing.h"
#include "encoder/transport/rate_meter.h"

namespace sone::transport {
namespace {

using namespace container;
using namespace container::mp4;

// A reader waits for a whole fragment, and the boxes of each cost about 130 bytes: 2 kbit/s in a live stream.
constexpr int kLiveFragmentMs = 500;
constexpr size_t kPacketsPerFileFragment = 128;

double packets_per_second(const Movie& movie) {
  return static_cast<double>(movie.entry.format.sample_rate_hz) / movie.frame_length;
}

size_t packets_per_fragment(const EncoderConfig& config, const Movie& movie) {
  if (config.fragment_ms == 0 && !config.live) return kPacketsPerFileFragment;
  const int length_ms = config.fragment_ms > 0 ? config.fragment_ms : kLiveFragmentMs;
  return std::max(1L, std::lround(packets_per_second(movie) * length_ms / 1000));
}

/// What can be said before the first packet: the bitrate that was asked for, and bounds that the stream cannot pass.
Rates promised_rates(const EncoderConfig& config, const aac::AudioSpecificConfig& stream, const Movie& movie) {
  Rates rates;
  rates.largest_packet_bytes = max_block_bytes(config, stream);
  rates.peak_bps = static_cast<uint32_t>(std::ceil(8 * packets_per_second(movie) * rates.largest_packet_bytes));
  if (config.rate_mode != RateMode::quality) rates.average_bps = config.bitrate_bps;
  if (config.rate_mode == RateMode::constant) {
    rates.peak_bps = std::min(rates.peak_bps, rates.average_bps + 8 * rates.largest_packet_bytes);  // a full reservoir
  }
  return rates;
}

/// Players such as MediaInfo take a peak above the average to mean a variable bitrate. A constant one is that of the
/// buffer model, which the reservoir may pass for a second. Only a live stream's can have changed on the way.
Rates final_rates(const EncoderConfig& config, const RateMeter& meter) {
  Rates rates = meter.rates();
  if (config.rate_mode == RateMode::constant && !config.live) rates.peak_bps = rates.average_bps = config.bitrate_bps;
  return rates;
}

/// Always 16 bytes, so that it can be patched later: a header with a 64-bit size, or an empty box and a header with a
/// 32-bit size.
void write_mdat_header(ByteWriter& writer, uint64_t body_bytes) {
  const bool is_long = body_bytes + kShortHeaderBytes > UINT32_MAX;
  if (!is_long) const OpenBox free(writer, "free");
  writer.number(is_long ? 1 : body_bytes + kShortHeaderBytes, 4);
  writer.text("mdat");
  if (is_long) writer.number(body_bytes + kLongHeaderBytes, 8);
}

class IndexedMuxer final : public Muxer {
 public:
  IndexedMuxer(Movie movie, const EncoderConfig& config, Output& output)
      : output_(&output), config_(config), movie_(std::move(movie)), meter_(packets_per_second(movie_)) {
    ByteWriter front;
    write_file_type(front, movie_);
    write_mdat_header(front, 0);
    output.append(front.bytes());
    movie_.first_packet_offset = output.position();
  }

  Status write(const Packet& packet) override {
    meter_.add(packet.bytes.size());
    movie_.packet_sizes.push_back(static_cast<uint16_t>(packet.bytes.size()));
    output_->append(packet.bytes);
    return {};
  }

  void set_length(int64_t input_samples) override { movie_.input_samples = input_samples; }

  Status finish() override {
    ByteWriter boxes;
    write_mdat_header(boxes, output_->position() - movie_.first_packet_offset);
    SONE_TRY(output_->overwrite(movie_.first_packet_offset - boxes.size(), boxes.bytes()));
    movie_.entry.rates = final_rates(config_, meter_);
    boxes.clear();
    write_movie(boxes, movie_);
    output_->append(boxes.bytes());
    return {};
  }

 private:
  Output* output_;
  EncoderConfig config_;
  Movie movie_;
  RateMeter meter_;
};

/// The edit list comes first and can state only the delay. The last sample's duration states the length.
class FragmentMuxer final : public Muxer {
 public:
  FragmentMuxer(Movie movie, const EncoderConfig& config, Output& output)
      : output_(&output),
        config_(config),
        movie_(std::move(movie)),
        meter_(packets_per_second(movie_)),
        packets_per_fragment_(packets_per_fragment(config, movie_)) {
    fragment_.frame_length = movie_.frame_length;
    write_front();
    output.append(boxes_.bytes());
    if (config.live) reserve();
  }

  Status write(const Packet& packet) override {
    meter_.add(packet.bytes.size());
    fragment_.packet_sizes.push_back(static_cast<uint16_t>(packet.bytes.size()));
    packets_.append(packet.bytes);
    if (fragment_.packet_sizes.size() == packets_per_fragment_) end_fragment();
    return {};
  }

  void prepare_join_point() override { end_fragment(); }

  void set_length(int64_t input_samples) override { fragment_.media_duration = movie_.delay_samples + input_samples; }

  Status finish() override {
    end_fragment();
    if (!output_->can_overwrite()) return {};
    movie_.entry.rates = final_rates(config_, meter_);
    write_front();
    return output_->overwrite(0, boxes_.bytes());
  }

 private:
  void reserve() {
    const size_t header_bytes = most_fragment_header_bytes(packets_per_fragment_);
    const size_t packet_bytes = packets_per_fragment_ * movie_.entry.rates.largest_packet_bytes;
    fragment_.packet_sizes.reserve(packets_per_fragment_);
    boxes_.reserve(header_bytes);
    packets_.reserve(packet_bytes);
    output_->reserve(output_->position() + header_bytes + packet_bytes);
  }

  void write_front() {
    boxes_.clear();
    write_file_type(boxes_, movie_);
    write_movie(boxes_, movie_);
  }

  void end_fragment() {
    if (fragment_.packet_sizes.empty()) return;
    boxes_.clear();
    write_fragment_header(boxes_, fragment_);
    output_->append(boxes_.bytes());
    output_->append(packets_.bytes());
    ++fragment_.sequence_number;
    fragment_.decode_time = fragment_.end_time();
    fragment_.packet_sizes.clear();
    packets_.clear();
  }

  Output* output_;
  EncoderConfig config_;
  Movie movie_;
  RateMeter meter_;
  size_t packets_per_fragment_;
  FragmentHeader fragment_;
  ByteWriter packets_;
  ByteWriter boxes_;
};

}  // namespace

Result<std::unique_ptr<Muxer>> make_mp4_muxer(const EncoderConfig& config, const EncoderInfo& info,
                                              const aac::AudioSpecificConfig& stream, Output& output) {
  Movie movie;
  movie.entry = {config.format, info.audio_specific_config};
  movie.frame_length = info.frame_length;
  movie.delay_samples = info.delay_samples;
  movie.is_fragmented = config.live || config.fragment_ms > 0 || !output.can_overwrite();
  movie.pre_roll_packets = config.codec == Codec::aac_eld ? aac::kEldOverlapFrames : 1;
  if (has_sbr(config)) movie.pre_roll_packets += sbr_header_period(config);
  if (is_he_aac(config.codec) && config.aac.apple_delay) movie.unstated_delay_samples = 2 * kSbrDelayCoreSamples;
  if (movie.is_fragmented) {
    if (movie.unstated_delay_samples > 0)
      return invalid_argument("Apple's delay cannot be declared in fragments, which live streams and pipes have");
    movie.entry.rates = promised_rates(config, stream, movie);
    return {std::make_unique<FragmentMuxer>(std::move(movie), config, output)};
  }
  if (is_he_aac(config.codec) && info.delay_samples % 2 == 0) movie.samples_per_tick = 2;
  return {std::make_unique<IndexedMuxer>(std::move(movie), config, output)};
}

}  // namespace sone::transport

#include "encoder/mpa/stream_header.h"

#include <algorithm>
#include <string>

#include "codec/mpa/layer12_frame.h"
#include "codec/status.h"

namespace sone::mpa {
namespace {

using std::to_string;

constexpr int kLeastFreeFormatBps = 8000;

Mode mode_for(const EncoderConfig& config) {
  if (config.format.channels == 1) return Mode::single_channel;
  if (config.mpa.channel_mode == MpaChannelMode::dual_channel) return Mode::dual_channel;
  const bool has_joint_tool = config.tools.intensity_stereo || (config.codec == Codec::mp3 && config.tools.mid_side);
  return config.mpa.channel_mode == MpaChannelMode::stereo || !has_joint_tool ? Mode::stereo : Mode::joint_stereo;
}

Emphasis emphasis_for(const MpaOptions& options) {
  constexpr Emphasis kFields[] = {Emphasis::none, Emphasis::us_50_15, Emphasis::ccitt_j17};
  return kFields[static_cast<int>(options.emphasis)];
}

int bitrate_at(Header header, int bitrate_index) {
  header.bitrate_index = bitrate_index;
  return header.bitrate_bps();
}

bool has_room_for_silence(const Header& header, int bitrate_bps) {
  const int bytes = header.frame_bytes_at(bitrate_bps);
  if (header.layer == 3) return bytes > header.main_data_offset();
  return 8 * bytes >= 8 * header.audio_data_offset() + SubbandLayout(header).allocation_bits();
}

/// The fraction of a slot that an unpadded frame is too short by, in units of 1 / sample rate.
int64_t slot_remainder(const Header& header, int bitrate_bps) {
  return int64_t{bitrate_bps} * (header.samples_per_frame() / 8 / header.slot_bytes()) % header.sample_rate_hz();
}

int longest_frame_bytes(Header header, int bitrate_bps) {
  header.padding_bit = slot_remainder(header, bitrate_bps) != 0;
  return header.frame_bytes_at(bitrate_bps);
}

std::string kbps_text(int bitrate_bps) {
  std::string fraction = to_string(1000 + bitrate_bps % 1000);
  fraction.front() = '.';
  fraction.erase(fraction.find_last_not_of(".0") + 1);
  return to_string(bitrate_bps / 1000) + fraction;
}

/// Such as "mp2 in mono at 48000 Hz".
std::string describe(const Header& header) {
  constexpr const char* kModes[] = {"stereo", "joint stereo", "dual channel", "mono"};
  return std::string(name(header.codec())) + " in " + kModes[static_cast<int>(header.mode)] + " at " +
         to_string(header.sample_rate_hz()) + " Hz";
}

/// Names the nearest sample rate that has the bitrate, if any does.
std::string other_sample_rate(const Header& header, const EncoderConfig& config) {
  int best_hz = 0;
  for (const int hz : sample_rates_hz(header.layer)) {
    Header other = header;
    other.version = header_for(header.layer, hz)->version;
    other.sampling_frequency = header_for(header.layer, hz)->sampling_frequency;
    const auto has_bitrate = [&](int index) { return bitrate_at(other, index) == config.bitrate_bps; };
    const bool is_nearer =
        best_hz == 0 || std::abs(hz - header.sample_rate_hz()) < std::abs(best_hz - header.sample_rate_hz());
    if (is_nearer && std::ranges::any_of(usable_bitrate_indices(other, config), has_bitrate)) best_hz = hz;
  }
  if (best_hz == 0) return "";
  return "; " + kbps_text(config.bitrate_bps) + " kbit/s is legal at " + to_string(best_hz) + " Hz";
}

Error no_such_bitrate(const Header& header, const EncoderConfig& config, const BitrateIndices& indices) {
  std::string legal;
  int below = 0;
  int above = 0;
  for (const int index : indices) {
    const int bitrate = bitrate_at(header, index);
    legal += (legal.empty() ? "" : ", ") + kbps_text(bitrate);
    if (bitrate < config.bitrate_bps) below = bitrate;
    if (bitrate > config.bitrate_bps && above == 0) above = bitrate;
  }
  const bool is_between = below != 0 && above != 0;
  const std::string nearest =
      is_between ? "are " + kbps_text(below) + " and " + kbps_text(above) : "is " + kbps_text(below + above);
  const std::string cap =
      config.max_packet_bytes == 0 ? "" : " in frames of up to " + to_string(config.max_packet_bytes) + " bytes";
  return invalid_argument(describe(header) + " has no bitrate of " + kbps_text(config.bitrate_bps) + " kbit/s" + cap +
                          "; the nearest " + nearest + " (of " + legal + ")" + other_sample_rate(header, config) +
                          (is_between ? "; an average bitrate or free format can lie between them" : ""));
}

Error no_usable_frame(const Header& header, const EncoderConfig& config) {
  std::string needs = config.max_packet_bytes == 0 ? "" : " fits " + to_string(config.max_packet_bytes) + " bytes";
  if (config.rate_mode != RateMode::constant && config.mpa.min_bitrate_bps > 0)
    needs += (needs.empty() ? " has " : " and has ") + kbps_text(config.mpa.min_bitrate_bps) + " kbit/s or more";
  return invalid_argument("no frame of " + describe(header) + needs);
}

Result<Header> free_format_header(Header header, const EncoderConfig& config) {
  header.bitrate_index = 0;
  // Decoders measure a free-format frame up to the next like header, so Layers I and II keep one stereo mode in free
  // format.
  if (header.layer != 3 && header.mode == Mode::joint_stereo && config.mpa.channel_mode == MpaChannelMode::automatic)
    header.mode = Mode::stereo;
  const int most_bytes =
      config.max_packet_bytes == 0 ? kMaxFrameBytes : std::min(config.max_packet_bytes, kMaxFrameBytes);
  int least_bps = kLeastFreeFormatBps;
  while (!has_room_for_silence(header, least_bps)) least_bps += 1000;
  int most_bps = bitrate_at(header, 14) * (header.layer == 3 ? 2 : 1);  // decoders commonly take that much Layer III
  while (most_bps > least_bps && longest_frame_bytes(header, most_bps) > most_bytes) most_bps -= 1000;
  if (config.bitrate_bps >= least_bps && config.bitrate_bps <= most_bps &&
      longest_frame_bytes(header, config.bitrate_bps) <= most_bytes) {
    return header;
  }
  return invalid_argument(describe(header) + " takes " + kbps_text(least_bps) + " to " + kbps_text(most_bps) +
                          " kbit/s in free format, not " + kbps_text(config.bitrate_bps));
}

}  // namespace

Result<Header> stream_header(const EncoderConfig& config) {
  if (config.psy_model == PsyModel::tgpp || config.search == Search::tgpp)
    return invalid_argument("the 3gpp model and search are for AAC only; MPEG audio has iso1, iso2 and two-loop");
  if (config.mpa.channel_mode == MpaChannelMode::mid_side && (config.codec != Codec::mp3 || !config.tools.mid_side))
    return invalid_argument("the channel mode mid/side needs mp3, with the mid/side tool left on");
  if (config.mpa.min_bitrate_bps < 0) return invalid_argument("the least bitrate cannot be negative");
  const int layer = config.codec == Codec::mp1 ? 1 : config.codec == Codec::mp2 ? 2 : 3;
  Header header = *header_for(layer, config.format.sample_rate_hz);
  header.mode = mode_for(config);
  header.has_crc = config.crc;
  header.copyright = config.mpa.copyright;
  header.original = config.mpa.original;
  header.private_bit = config.mpa.private_bit;
  header.emphasis = emphasis_for(config.mpa);

  const BitrateIndices indices = usable_bitrate_indices(header, config);
  if (indices.empty()) return no_usable_frame(header, config);
  if (config.rate_mode != RateMode::constant) {
    if (config.mpa.free_format) return invalid_argument("free format needs a constant bitrate");
    header.bitrate_index = indices[indices.size() - 1];
    const int least_bps = bitrate_at(header, indices[0]);
    if (config.rate_mode == RateMode::quality ||
        std::clamp(config.bitrate_bps, least_bps, header.bitrate_bps()) == config.bitrate_bps)
      return header;
    return invalid_argument(describe(header) + " can average " + kbps_text(least_bps) + " to " +
                            kbps_text(header.bitrate_bps()) + " kbit/s, not " + kbps_text(config.bitrate_bps));
  }
  for (const int index : indices) {
    header.bitrate_index = index;
    if (header.bitrate_bps() == config.bitrate_bps) return header;
  }
  if (config.mpa.free_format) return free_format_header(header, config);
  return no_such_bitrate(header, config, indices);
}

Result<Header> changed_stream_header(const Header& old_header, int old_bitrate_bps, const EncoderConfig& config) {
  if (old_header.is_free_format()) {
    if (config.bitrate_bps == old_bitrate_bps) return old_header;
    return invalid_argument("decoders measure a free-format stream's frames once, so it must stay at " +
                            kbps_text(old_bitrate_bps) + " kbit/s");
  }
  EncoderConfig indexed = config;
  indexed.mpa.free_format = false;
  return stream_header(indexed);
}

BitrateIndices usable_bitrate_indices(const Header& header, const EncoderConfig& config) {
  BitrateIndices indices;
  Header candidate = header;
  for (candidate.bitrate_index = 1; candidate.bitrate_index < std::ssize(bitrates_kbps(header));
       ++candidate.bitrate_index) {
    const int bitrate = candidate.bitrate_bps();
    const bool fits =
        config.max_packet_bytes == 0 || longest_frame_bytes(candidate, bitrate) <= config.max_packet_bytes;
    const bool is_enough = config.rate_mode == RateMode::constant || bitrate >= config.mpa.min_bitrate_bps;
    if (fits && is_enough && is_bitrate_allowed(candidate) && has_room_for_silence(candidate, bitrate))
      indices.push_back(candidate.bitrate_index);
  }
  return indices;
}

bool needs_padding(const Header& header, int bitrate_bps, int64_t frame_index) {
  const int64_t rest = slot_remainder(header, bitrate_bps);
  return (frame_index * rest % header.sample_rate_hz()) + rest >= header.sample_rate_hz();
}

}  // namespace sone::mpa

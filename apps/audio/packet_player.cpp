#include "apps/audio/packet_player.h"

#include <algorithm>

#include "apps/audio/audio_source.h"
#include "codec/container/adts.h"
#include "codec/status.h"
#include "sone/mpa_frame.h"

namespace sone::app {

PacketPlayer::PacketPlayer(Payload payload, const DecoderConfig& config) : payload_(payload), config_(config) {
  config_.strict = false;  // the caller judges the damage of the container and of the packets together
}

/// AAC is in ADTS frames if there is no configuration, and in some AVI and Matroska files in spite of one.
Status PacketPlayer::configure(const MediaPiece& piece) {
  const container::Bytes config = payload_ == Payload::aac ? piece.audio_specific_config : container::Bytes();
  if (decoder_ && (is_framed_ || std::ranges::equal(config, audio_specific_config_))) return {};
  const bool is_adts = payload_ == Payload::aac && (config.empty() || container::parse_adts_header(piece.packet));
  is_framed_ = is_adts || payload_ == Payload::loas;
  auto decoder = is_framed_ ? PacketDecoder::create_for_frames(is_adts ? Container::adts : Container::latm, config_)
                            : PacketDecoder::create(config, config_);
  SONE_TRY(decoder);
  decoder_ = std::move(*decoder);
  audio_specific_config_.assign(config.begin(), config.end());
  return {};
}

Result<PcmBlock> PacketPlayer::play(const MediaPiece& piece, Damage& damage) {
  SONE_TRY(configure(piece));
  pcm_.clear();
  SONE_TRY(payload_ == Payload::mpeg_audio ? decode_mpeg_audio(piece.packet, damage)
           : is_framed_                    ? decode_framed(piece.packet, damage)
                                           : decode(piece.packet, damage));
  if (const auto aac = decoder_->aac_configuration()) damage.doubtful_profile = aac->doubtful_profile;
  PcmBlock block{format_, pcm_};
  if (!config_.gapless) return block;
  samples_to_drop_ += piece.delay_samples;
  drop_front(block, samples_to_drop_);
  block.pcm = block.pcm.first(block.pcm.size() -
                              std::min<uint64_t>(piece.padding_samples * format_.channels, block.pcm.size()));
  return block;
}

/// A packet is one frame as a rule. The first of a capture may begin inside another, and a few muxers put in several.
Status PacketPlayer::decode_mpeg_audio(container::Bytes packet, Damage& damage) {
  while (!packet.empty()) {
    const std::optional<MpaFrameInfo> frame = inspect_mpa_frame(packet);
    const size_t size = !frame ? 1 : frame->bytes > 0 ? frame->bytes : packet.size();
    if (frame && !frame->info_frame) SONE_TRY(decode(container::at_most(packet, size), damage));
    if (!frame && packet[0] != 0) {
      ++damage.skipped_bytes;
      note_cause(damage, "a packet has bytes that belong to no frame");
    }
    packet = container::after(packet, size);
  }
  return {};
}

Status PacketPlayer::decode_framed(container::Bytes packet, Damage& damage) {
  pending_.insert(pending_.end(), packet.begin(), packet.end());
  container::Bytes rest = pending_;
  do {
    SONE_TRY(decode(rest, damage));
    rest = container::after(rest, decoder_->used_bytes());
  } while (!rest.empty() && decoder_->used_bytes() > 0);
  pending_.erase(pending_.begin(), pending_.end() - std::ssize(rest));
  return {};
}

Status PacketPlayer::decode(container::Bytes bytes, Damage& damage) {
  const Result<DecodeStep> step = decoder_->decode(bytes);
  if (!step && step.error().code == ErrorCode::unsupported && format_.channels == 0) return step.error();
  if (!step || step->event == DecodeEvent::skipped_junk) {
    damage.skipped_bytes += static_cast<int64_t>(decoder_->used_bytes());
    note_cause(damage, step ? "a packet has bytes that belong to no frame" : step.error().message);
  } else if (step->event == DecodeEvent::concealed) {
    ++damage.concealed_frames;
    note_cause(damage, step->cause);
  }
  if (!step || step->block.pcm.empty()) return {};
  if (step->block.format != format_) pcm_.clear();
  format_ = step->block.format;
  pcm_.insert(pcm_.end(), step->block.pcm.begin(), step->block.pcm.end());
  codec_ = *decoder_->codec();
  return {};
}

}  // namespace sone::app

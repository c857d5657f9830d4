/* Both ends of a live link. Every 10 ms a block of 16-bit samples goes into the encoder, and each packet that comes out
 * is decoded at once. The packets are LATM without LOAS, as Bluetooth carries them. Halfway, the link gets worse and
 * the sender halves its bitrate. */
#include <sone/sone.h>
#include <stdio.h>

enum { kRate = 48000, kChannels = 2, kBlockSamples = 480, kBlocksPerSecond = kRate / kBlockSamples, kSeconds = 4 };

typedef struct {
  sone_encoder* sender;
  sone_packet_decoder* receiver;
  size_t bytes_sent;
  size_t samples_played;
  sone_error error;
} audio_link;

/* Stands in for a microphone: a sawtooth in one channel, and noise in the other. */
static void capture(int16_t* pcm) {
  static uint32_t noise = 1;
  for (int i = 0; i < kBlockSamples; ++i) {
    noise = noise * 1664525 + 1013904223;
    pcm[kChannels * i] = (int16_t)((i % 120 - 60) * 100);
    pcm[kChannels * i + 1] = (int16_t)((int)(noise >> 20) - 2048);
  }
}

static sone_status open_link(audio_link* link) {
  sone_encoder_config config = sone_default_encoder_config();
  config.format = (sone_format){.sample_rate_hz = kRate, .channels = kChannels};
  config.container = SONE_LATM_IN_BAND;
  config.rate_mode = SONE_CONSTANT_BITRATE;
  config.bitrate_bps = 192000;
  config.live = 1;
  const sone_status status = sone_encoder_open_packets(&config, &link->sender, &link->error);
  return status != SONE_OK ? status : sone_packet_decoder_open_latm(NULL, 0, NULL, &link->receiver, &link->error);
}

static sone_status send_packets(audio_link* link) {
  sone_status status;
  sone_packet packet;
  while ((status = sone_encoder_next_packet(link->sender, &packet, &link->error)) == SONE_OK && packet.size > 0) {
    sone_block block;
    status = sone_packet_decoder_decode(link->receiver, packet.bytes, packet.size, &block, &link->error);
    if (status != SONE_OK) break;
    link->bytes_sent += packet.size;
    link->samples_played += block.samples;
  }
  return status;
}

static sone_status run_for_a_second(audio_link* link) {
  const size_t bytes_before = link->bytes_sent;
  sone_status status = SONE_OK;
  for (int i = 0; i < kBlocksPerSecond && status == SONE_OK; ++i) {
    int16_t pcm[kBlockSamples * kChannels];
    capture(pcm);
    status = sone_encoder_write_s16(link->sender, pcm, kBlockSamples, &link->error);
    if (status == SONE_OK) status = send_packets(link);
  }
  printf("%zu kbit/s\n", (link->bytes_sent - bytes_before) * 8 / 1000);
  return status;
}

/* The receiver has the encoder's delay before the first sample, and its padding after the last. */
static int has_all_arrived(const audio_link* link) {
  const sone_encoder_details details = sone_encoder_get_details(link->sender);
  const int64_t sent =
      sone_encoder_get_info(link->sender).delay_samples + details.input_samples + details.padding_samples;
  printf("no sample waited more than %d ms\n", details.max_wait_samples * 1000 / kRate);
  return (int64_t)link->samples_played == sent;
}

int main(void) {
  audio_link link = {.error = {"samples were lost"}};
  sone_status status = open_link(&link);
  for (int second = 0; second < kSeconds && status == SONE_OK; ++second) {
    if (second == kSeconds / 2) status = sone_encoder_set_bitrate(link.sender, 96000, &link.error);
    if (status == SONE_OK) status = run_for_a_second(&link);
  }
  if (status == SONE_OK) status = sone_encoder_finish(link.sender, &link.error);
  if (status == SONE_OK) status = send_packets(&link);

  const int succeeded = status == SONE_OK && has_all_arrived(&link);
  if (!succeeded) fprintf(stderr, "%s\n", link.error.message);
  sone_encoder_close(link.sender);
  sone_packet_decoder_close(link.receiver);
  return succeeded ? 0 : 1;
}

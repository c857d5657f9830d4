/* Encodes a second of a sawtooth to AAC in a temporary MP4 file and decodes it again, a block at a time. */
#include <sone/sone.h>
#include <stdio.h>

enum { kRate = 48000, kBlockSamples = 480 };

static int write_bytes(void* file, const uint8_t* bytes, size_t size) { return fwrite(bytes, 1, size, file) != size; }

static int seek_to(void* file, uint64_t offset) { return fseek(file, (long)offset, SEEK_SET); }

static int overwrite_bytes(void* file, uint64_t offset, const uint8_t* bytes, size_t size) {
  return seek_to(file, offset) || write_bytes(file, bytes, size) || fseek(file, 0, SEEK_END);
}

static int64_t read_bytes(void* file, uint8_t* bytes, size_t size) {
  const size_t count = fread(bytes, 1, size, file);
  return ferror(file) ? -1 : (int64_t)count;
}

static sone_status encode(FILE* file, sone_error* error) {
  sone_encoder_config config = sone_default_encoder_config();
  config.format = (sone_format){.sample_rate_hz = kRate, .channels = 1};
  config.rate_mode = SONE_CONSTANT_BITRATE;
  config.bitrate_bps = 64000;

  float pcm[kBlockSamples];
  for (int i = 0; i < kBlockSamples; ++i) pcm[i] = (float)(i % 120 - 60) / 200;

  sone_encoder* encoder;
  sone_status status = sone_encoder_open(&config, (sone_sink){file, write_bytes, overwrite_bytes}, &encoder, error);
  for (int done = 0; status == SONE_OK && done < kRate; done += kBlockSamples)
    status = sone_encoder_write(encoder, pcm, kBlockSamples, error);
  if (status == SONE_OK) status = sone_encoder_finish(encoder, error);
  sone_encoder_close(encoder);
  return status;
}

static sone_status count_samples(FILE* file, uint64_t size_bytes, size_t* samples, sone_error* error) {
  sone_decoder* decoder;
  sone_block block;
  sone_status status = sone_decoder_open((sone_source){file, read_bytes, seek_to, size_bytes}, NULL, &decoder, error);
  while (status == SONE_OK && (status = sone_decoder_read(decoder, &block, error)) == SONE_OK && block.samples > 0)
    *samples += block.samples;
  sone_decoder_close(decoder);
  return status;
}

int main(void) {
  sone_error error = {"cannot make a temporary file"};
  FILE* file = tmpfile();
  if (file != NULL && encode(file, &error) == SONE_OK) {
    const long size_bytes = ftell(file);
    size_t samples = 0;
    rewind(file);
    if (count_samples(file, (uint64_t)size_bytes, &samples, &error) == SONE_OK) {
      printf("%d samples -> %ld bytes -> %zu samples\n", kRate, size_bytes, samples);
      return samples == kRate ? 0 : 1;
    }
  }
  fprintf(stderr, "%s\n", error.message);
  return 1;
}

// Encodes a second of a tone to AAC in MP4 and decodes it again, all in memory.
#include <sone/decoder.h>
#include <sone/encoder.h>

#include <cmath>
#include <cstdio>
#include <vector>

int report(const sone::Error& error) {
  std::fprintf(stderr, "%s\n", error.message.c_str());
  return 1;
}

int main() {
  sone::EncoderConfig config;
  config.format = {.sample_rate_hz = 44100, .channels = 1};
  config.codec = sone::Codec::aac;
  config.container = sone::Container::mp4;
  config.quality = 6;

  std::vector<float> pcm(44100);
  for (size_t i = 0; i < pcm.size(); ++i) pcm[i] = 0.5F * std::sin(0.06F * static_cast<float>(i));

  const auto stream = sone::encode_all(pcm, config);
  if (!stream) return report(stream.error());
  const auto decoded = sone::decode_all(*stream);
  if (!decoded) return report(decoded.error());

  std::printf("%zu samples -> %zu bytes -> %zu samples\n", pcm.size(), stream->size(), decoded->pcm.size());
  return decoded->pcm.size() == pcm.size() ? 0 : 1;
}

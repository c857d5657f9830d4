#include <neaacdec.h>

#include <memory>

#include "bench/peers/contestant.h"

namespace sone::bench {
namespace {

size_t decode(std::span<const uint8_t> stream, Codec /*codec*/) {
  const std::unique_ptr<void, decltype(&NeAACDecClose)> decoder(NeAACDecOpen(), NeAACDecClose);
  NeAACDecConfiguration* const config = NeAACDecGetCurrentConfiguration(decoder.get());
  config->outputFormat = FAAD_FMT_FLOAT;
  NeAACDecSetConfiguration(decoder.get(), config);
  auto* const bytes = const_cast<uint8_t*>(stream.data());
  unsigned long rate_hz = 0;
  unsigned char channels = 0;
  require(NeAACDecInit(decoder.get(), bytes, stream.size(), &rate_hz, &channels) >= 0, "NeAACDecInit");
  size_t values = 0;
  NeAACDecFrameInfo frame{};
  for (size_t at = 0; at < stream.size(); at += frame.bytesconsumed) {
    NeAACDecDecode(decoder.get(), &frame, bytes + at, stream.size() - at);
    require(frame.error == 0, "NeAACDecDecode");
    values += frame.samples;
  }
  return values / kChannels;
}

const bool kEntered = enter({"libfaad", {}, nullptr, {Codec::aac, Codec::he_aac, Codec::he_aac_v2}, decode});

}  // namespace
}  // namespace sone::bench

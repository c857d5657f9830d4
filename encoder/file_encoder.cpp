#include "codec/status.h"
#include "sone/encoder.h"

namespace sone {

struct FileEncoder::State {
  Encoder encoder;
};

Result<FileEncoder> FileEncoder::create(const EncoderConfig& config, ByteSink& /*sink*/) {
  return unsupported("there is no writer for the container " + std::string(name(config.container)));
}

FileEncoder::FileEncoder(FileEncoder&&) noexcept = default;
FileEncoder& FileEncoder::operator=(FileEncoder&&) noexcept = default;
FileEncoder::~FileEncoder() = default;

const EncoderInfo& FileEncoder::info() const { return state_->encoder.info(); }
Status FileEncoder::write(std::span<const float> pcm) { return state_->encoder.write(pcm); }
Status FileEncoder::finish() { return state_->encoder.flush(); }

}  // namespace sone

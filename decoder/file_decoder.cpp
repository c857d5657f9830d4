#include "codec/status.h"
#include "sone/decoder.h"

namespace sone {

struct FileDecoder::State {
  StreamInfo info;
  Damage damage;
};

Result<FileDecoder> FileDecoder::open(ByteSource& /*source*/, const DecoderConfig& /*config*/) {
  return unsupported("there is no reader for this container");
}

FileDecoder::FileDecoder(FileDecoder&&) noexcept = default;
FileDecoder& FileDecoder::operator=(FileDecoder&&) noexcept = default;
FileDecoder::~FileDecoder() = default;

const StreamInfo& FileDecoder::info() const { return state_->info; }
const Damage& FileDecoder::damage() const { return state_->damage; }
Result<PcmBlock> FileDecoder::read() { return PcmBlock{}; }
Status FileDecoder::seek(int64_t /*sample*/) { return unsupported("there is no reader for this container"); }

}  // namespace sone

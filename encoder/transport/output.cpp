#include "encoder/transport/output.h"

#include "codec/status.h"

namespace sone::transport {

Status Output::flush() {
  if (pending_.size() == 0) return {};
  Status written = sink_->write(pending_.bytes());
  flushed_ += pending_.size();
  pending_.clear();
  return written;
}

Status Output::overwrite(uint64_t offset, container::Bytes bytes) {
  SONE_TRY(flush());
  return sink_->overwrite(offset, bytes);
}

}  // namespace sone::transport

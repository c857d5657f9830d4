#include "codec/container/stream_reader.h"

#include "codec/status.h"

namespace sone::container {

Result<bool> StreamReader::open() {
  if (!demuxer_ && input_->resume()) {
    auto opened = detector_.open();
    if (!input_->failure()) {
      SONE_TRY(opened);
      demuxer_ = std::move(*opened);
    }
  }
  if (input_->failure()) return *input_->failure();
  return demuxer_ != nullptr;
}

Result<Item> StreamReader::next() {
  const Result<bool> is_open = open();
  SONE_TRY(is_open);
  if (!*is_open || !input_->resume()) return Item();
  Result<Item> item = demuxer_->next();
  if (input_->failure()) return *input_->failure();
  return item;
}

}  // namespace sone::container

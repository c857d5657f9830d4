#include "bindings/c/boundary.h"

#include <algorithm>

namespace sone::capi {

static_assert(SONE_IO == static_cast<int>(ErrorCode::io) + 1);

sone_status report(sone_status status, std::string_view message, sone_error* error) {
  if (error != nullptr) error->message[message.copy(error->message, sizeof error->message - 1)] = '\0';
  return status;
}

void refuse(std::string message) { throw Error{ErrorCode::invalid_argument, std::move(message)}; }

void check_known(std::span<const int> reserved, int flags, int last_flag) {
  if (std::ranges::any_of(reserved, [](int value) { return value != 0; })) {
    refuse("the config's reserved fields must be zeros");
  }
  if (flags < 0 || flags >= 2 * last_flag) {
    refuse("flags is " + std::to_string(flags) + ", which is no sum of its constants");
  }
}

sone_block to_c(const PcmBlock& block, bool concealed) {
  const size_t samples = block.pcm.empty() ? 0 : block.pcm.size() / block.format.channels;
  return {to_c(block.format), block.pcm.data(), samples, concealed ? 1 : 0};
}

}  // namespace sone::capi

#include "capi/boundary.h"

namespace sone::capi {

static_assert(SONE_HE_AAC_V2 == static_cast<int>(Codec::he_aac_v2) && SONE_LATM == static_cast<int>(Container::latm));
static_assert(SONE_IO == static_cast<int>(ErrorCode::io) + 1);

sone_status report(sone_status status, std::string_view message, sone_error* error) {
  if (error != nullptr) error->message[message.copy(error->message, sizeof error->message - 1)] = '\0';
  return status;
}

sone_status report(const Status& status, sone_error* error) {
  if (status) return SONE_OK;
  return report(static_cast<sone_status>(static_cast<int>(status.error().code) + 1), status.error().message, error);
}

Status check_reserved(std::span<const int> reserved) {
  if (std::ranges::all_of(reserved, [](int value) { return value == 0; })) return {};
  return invalid_argument("the config's reserved fields must be zeros");
}

}  // namespace sone::capi

const char* sone_version() { return SONE_VERSION; }

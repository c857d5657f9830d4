// The encoders of 3GPP TS 26.403 and of ISO/IEC 13818-7, Annex C, against which sone's own is measured. Either model
// goes with either search. Their state runs through the whole stream, so they use one thread.
#pragma once

#include "encoder/aac/core_method.h"

namespace sone::aac::baseline {

extern const CoreMethod kMethod;

}  // namespace sone::aac::baseline

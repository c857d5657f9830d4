// Which settings suit which container, and the muxer of each.
#pragma once

#include <memory>

#include "encoder/transport/muxer.h"

namespace sone::transport {

/// For a config whose enumerations hold legal values.
Status check_container(const EncoderConfig& config);

/// The writer of `config.container`. The output must outlive it.
Result<std::unique_ptr<Muxer>> make_muxer(const EncoderConfig& config, const EncoderInfo& info, Output& output);

}  // namespace sone::transport

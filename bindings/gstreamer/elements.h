// The GObject types of the elements. Each may be registered once.
#pragma once

#include <gst/gst.h>

#include "bindings/gstreamer/encoder_kinds.h"

namespace sone::gst {

GType register_encoder_type(const EncoderKind& kind);
GType register_decoder_type();

}  // namespace sone::gst

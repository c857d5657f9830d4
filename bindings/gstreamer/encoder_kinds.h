// All that the two encoders differ in: their names and their caps.
#pragma once

#include <gst/gst.h>

#include "sone/encoder.h"

namespace sone::gst {

struct EncoderKind {
  const char* type_name;
  const char* title;
  const char* sink_caps;
  /// In the order of preference.
  const char* source_caps;
  /// Sets the codec and the container that fixed source caps name.
  void (*read_caps)(const GstStructure* caps, EncoderConfig& config);
  /// Adds to those caps what only the encoder knows.
  void (*complete_caps)(const EncoderConfig& config, const EncoderInfo& info, GstStructure* caps);
  bool has_aac_properties = false;
};

extern const EncoderKind kAacEncoder;
extern const EncoderKind kMpaEncoder;

}  // namespace sone::gst

#include "bindings/gstreamer/elements.h"
#include "bindings/gstreamer/support.h"

#define PACKAGE "sone"

GST_DEBUG_CATEGORY(sone_debug);

namespace {

/// The elements have no rank, so that installing them changes no pipeline that does not ask for them.
gboolean register_elements(GstPlugin* plugin) {
  using namespace sone::gst;
  GST_DEBUG_CATEGORY_INIT(sone_debug, "sone", 0, "sone's encoders and decoder");
  return gst_element_register(plugin, "soneaacenc", GST_RANK_NONE, register_encoder_type(kAacEncoder)) &&
         gst_element_register(plugin, "sonempaenc", GST_RANK_NONE, register_encoder_type(kMpaEncoder)) &&
         gst_element_register(plugin, "sonedec", GST_RANK_NONE, register_decoder_type());
}

}  // namespace

GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, sone, "MPEG audio, AAC and HE-AAC encoders and decoder",
                  register_elements, SONE_VERSION, "MIT/X11", PACKAGE, PACKAGE)

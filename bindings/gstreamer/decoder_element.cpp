// A Decoding as a GstAudioDecoder.
#include "bindings/gstreamer/decoding.h"
#include "bindings/gstreamer/elements.h"

namespace sone::gst {
namespace {

constexpr char kTitle[] = "sone MPEG audio, AAC and HE-AAC decoder";
constexpr char kSinkCaps[] =
    "audio/mpeg, mpegversion=1, layer=[1, 3], parsed=true;"
    "audio/mpeg, mpegversion=(int){4, 2}, stream-format=raw;"
    "audio/mpeg, mpegversion=(int){4, 2}, stream-format={adts, loas}, framed=true";
constexpr char kSourceCaps[] = SONE_PCM_CAPS ", channels=[1, 48], rate=[1, MAX]";

struct DecoderElement {
  GstAudioDecoder base;
  Decoding* decoding;
};

Decoding& decoding_of(void* element) { return *static_cast<DecoderElement*>(element)->decoding; }

void init_class(void* type_class, void* /*data*/) {
  gst_element_class_set_static_metadata(GST_ELEMENT_CLASS(type_class), kTitle, "Codec/Decoder/Audio", kTitle,
                                        "The sone authors");
  add_pad_templates(GST_ELEMENT_CLASS(type_class), kSinkCaps, kSourceCaps);
  G_OBJECT_CLASS(type_class)->finalize = [](GObject* self) {
    delete &decoding_of(self);
    G_OBJECT_CLASS(g_type_class_peek(GST_TYPE_AUDIO_DECODER))->finalize(self);
  };

  GstAudioDecoderClass* decoder = GST_AUDIO_DECODER_CLASS(type_class);
  decoder->set_format = [](GstAudioDecoder* self, GstCaps* caps) -> gboolean {
    return decoding_of(self).set_format(caps);
  };
  // The caps of HE-AAC may give the core's rate and channels, so what downstream allows says nothing about them.
  decoder->getcaps = [](GstAudioDecoder* self, GstCaps* filter) {
    Caps all(gst_pad_get_pad_template_caps(GST_AUDIO_DECODER_SINK_PAD(self)));
    return filter == nullptr ? all.release() : gst_caps_intersect_full(filter, all.get(), GST_CAPS_INTERSECT_FIRST);
  };
  decoder->handle_frame = [](GstAudioDecoder* self, GstBuffer* packet) { return decoding_of(self).decode(packet); };
  // A soft flush comes at any discontinuity, where the frames before are still the best guess at the overlap.
  decoder->flush = [](GstAudioDecoder* self, gboolean is_hard) {
    if (is_hard) decoding_of(self).flush();
  };
  decoder->start = [](GstAudioDecoder* self) -> gboolean {
    gst_audio_decoder_set_plc_aware(self, TRUE);  // the base class forgets it at each start
    return TRUE;
  };
  decoder->stop = [](GstAudioDecoder* self) -> gboolean {
    decoding_of(self).stop();
    return TRUE;
  };
}

void init_instance(GTypeInstance* instance, void* /*type_class*/) {
  auto* self = reinterpret_cast<DecoderElement*>(instance);
  self->decoding = new Decoding(&self->base);
  gst_audio_decoder_set_drainable(&self->base, FALSE);  // nothing is held back
  gst_audio_decoder_set_needs_format(&self->base, TRUE);
  gst_audio_decoder_set_use_default_pad_acceptcaps(&self->base, TRUE);
  GST_PAD_SET_ACCEPT_TEMPLATE(GST_AUDIO_DECODER_SINK_PAD(self));
}

}  // namespace

GType register_decoder_type() {
  return g_type_register_static_simple(GST_TYPE_AUDIO_DECODER, "GstSoneDec", sizeof(GstAudioDecoderClass), init_class,
                                       sizeof(DecoderElement), init_instance, {});
}

}  // namespace sone::gst

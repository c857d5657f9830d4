// An Encoding as a GstAudioEncoder with properties.
#include "bindings/gstreamer/elements.h"
#include "bindings/gstreamer/encoding.h"

namespace sone::gst {
namespace {

struct EncoderElement {
  GstAudioEncoder base;
  Encoding* encoding;
};

struct EncoderClass {
  GstAudioEncoderClass base;
  const EncoderKind* kind;
};

enum Property : guint { kBitrate = 1, kQuality, kEffort, kReservoir, kFrameLength, kEldSbr };

Encoding& encoding_of(void* element) { return *static_cast<EncoderElement*>(element)->encoding; }

GType effort_type() {
  static constexpr GEnumValue kValues[] = {{static_cast<int>(Effort::fast), "Least processor time", "fast"},
                                           {static_cast<int>(Effort::normal), "The usual search", "normal"},
                                           {static_cast<int>(Effort::best), "The widest search", "best"},
                                           {}};
  static const GType type = g_enum_register_static("GstSoneEffort", kValues);
  return type;
}

GType eld_sbr_type() {
  static constexpr GEnumValue kValues[] = {{static_cast<int>(EldSbr::none), "No SBR", "none"},
                                           {static_cast<int>(EldSbr::dual_rate), "A core at half the rate", "dual"},
                                           {static_cast<int>(EldSbr::single_rate), "A core at the same rate", "single"},
                                           {}};
  static const GType type = g_enum_register_static("GstSoneEldSbr", kValues);
  return type;
}

void set_property(GObject* element, guint id, const GValue* value, GParamSpec* /*spec*/) {
  GST_OBJECT_LOCK(element);
  EncoderSettings settings = encoding_of(element).settings();
  if (id == kBitrate) settings.bitrate_bps = g_value_get_int(value);
  if (id == kQuality) settings.quality = g_value_get_float(value);
  if (id == kEffort) settings.effort = static_cast<Effort>(g_value_get_enum(value));
  if (id == kReservoir) settings.reservoir_bits = g_value_get_int(value);
  if (id == kFrameLength) settings.frame_length = g_value_get_int(value);
  if (id == kEldSbr) settings.eld_sbr = static_cast<EldSbr>(g_value_get_enum(value));
  encoding_of(element).set_settings(settings);
  GST_OBJECT_UNLOCK(element);
}

void get_property(GObject* element, guint id, GValue* value, GParamSpec* /*spec*/) {
  const EncoderSettings settings = encoding_of(element).settings();
  if (id == kBitrate) g_value_set_int(value, settings.bitrate_bps);
  if (id == kQuality) g_value_set_float(value, settings.quality);
  if (id == kEffort) g_value_set_enum(value, static_cast<int>(settings.effort));
  if (id == kReservoir) g_value_set_int(value, settings.reservoir_bits);
  if (id == kFrameLength) g_value_set_int(value, settings.frame_length);
  if (id == kEldSbr) g_value_set_enum(value, static_cast<int>(settings.eld_sbr));
}

void add_properties(GObjectClass* object, const EncoderKind& kind) {
  const auto flags = [](int changeable) {
    return static_cast<GParamFlags>(G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | changeable);
  };
  const EncoderSettings defaults;
  object->set_property = set_property;
  object->get_property = get_property;
  g_object_class_install_property(
      object, kBitrate,
      g_param_spec_int("bitrate", "Bitrate", "Constant bitrate in bit/s, or 0 for a constant quality", 0, G_MAXINT,
                       defaults.bitrate_bps, flags(GST_PARAM_MUTABLE_PLAYING)));
  g_object_class_install_property(
      object, kQuality,
      g_param_spec_float("quality", "Quality", "Constant quality if the bitrate is 0; higher is better", 0, 10,
                         defaults.quality, flags(GST_PARAM_MUTABLE_PLAYING)));
  g_object_class_install_property(
      object, kEffort,
      g_param_spec_enum("effort", "Effort", "Processor time to spend on the sound", effort_type(),
                        static_cast<int>(defaults.effort), flags(GST_PARAM_MUTABLE_READY)));
  g_object_class_install_property(
      object, kReservoir,
      g_param_spec_int("reservoir", "Reservoir", "A cap on the bit reservoir in bits, or -1 for the codec's usual", -1,
                       G_MAXINT, defaults.reservoir_bits, flags(GST_PARAM_MUTABLE_READY)));
  if (!kind.has_aac_properties) return;
  g_object_class_install_property(
      object, kFrameLength,
      g_param_spec_int("frame-length", "Frame length", "960, or 480 in the profiles ld and eld; 0 for 1024 or 512", 0,
                       1024, defaults.frame_length, flags(GST_PARAM_MUTABLE_READY)));
  g_object_class_install_property(
      object, kEldSbr,
      g_param_spec_enum("eld-sbr", "ELD SBR", "Spectral band replication in the profile eld", eld_sbr_type(),
                        static_cast<int>(defaults.eld_sbr), flags(GST_PARAM_MUTABLE_READY)));
}

void add_stream_methods(GstAudioEncoderClass* encoder) {
  encoder->set_format = [](GstAudioEncoder* self, GstAudioInfo* audio) -> gboolean {
    return encoding_of(self).set_format(*audio);
  };
  encoder->handle_frame = [](GstAudioEncoder* self, GstBuffer* pcm) {
    return pcm == nullptr ? encoding_of(self).drain() : encoding_of(self).encode(pcm);
  };
  encoder->pre_push = [](GstAudioEncoder* self, GstBuffer** packet) {
    encoding_of(self).correct_duration(*packet);
    return GST_FLOW_OK;
  };
  encoder->flush = [](GstAudioEncoder* self) { encoding_of(self).discard(); };
  encoder->stop = [](GstAudioEncoder* self) -> gboolean {
    encoding_of(self).discard();
    return TRUE;
  };
}

void init_class(void* type_class, void* data) {
  const EncoderKind* kind = static_cast<EncoderClass*>(type_class)->kind = static_cast<const EncoderKind*>(data);
  gst_element_class_set_static_metadata(GST_ELEMENT_CLASS(type_class), kind->title, "Codec/Encoder/Audio", kind->title,
                                        "The sone authors");
  add_pad_templates(GST_ELEMENT_CLASS(type_class), kind->sink_caps, kind->source_caps);
  add_properties(G_OBJECT_CLASS(type_class), *kind);
  add_stream_methods(GST_AUDIO_ENCODER_CLASS(type_class));
  G_OBJECT_CLASS(type_class)->finalize = [](GObject* self) {
    delete &encoding_of(self);
    G_OBJECT_CLASS(g_type_class_peek(GST_TYPE_AUDIO_ENCODER))->finalize(self);
  };
}

void init_instance(GTypeInstance* instance, void* type_class) {
  auto* self = reinterpret_cast<EncoderElement*>(instance);
  self->encoding = new Encoding(&self->base, *static_cast<EncoderClass*>(type_class)->kind);
}

}  // namespace

GType register_encoder_type(const EncoderKind& kind) {
  GTypeInfo info{};
  info.class_size = sizeof(EncoderClass);
  info.class_init = init_class;
  info.class_data = &kind;
  info.instance_size = sizeof(EncoderElement);
  info.instance_init = init_instance;
  return g_type_register_static(GST_TYPE_AUDIO_ENCODER, kind.type_name, &info, {});
}

}  // namespace sone::gst

#include "sone/encoder.h"

#include "module.h"

namespace sone::python {
namespace {

nb::bytes to_python(std::span<const uint8_t> bytes) { return nb::bytes(bytes.data(), bytes.size()); }

/// Keeps the output until Python takes it, so that the encoder never waits for Python's lock.
class HoldingSink final : public ByteSink {
 public:
  explicit HoldingSink(bool can_overwrite) : can_overwrite_(can_overwrite) {}

  Status write(std::span<const uint8_t> bytes) override {
    appended_.insert(appended_.end(), bytes.begin(), bytes.end());
    return {};
  }
  bool can_overwrite() const override { return can_overwrite_; }
  Status overwrite(uint64_t offset, std::span<const uint8_t> bytes) override {
    patches_.emplace_back(offset, std::vector(bytes.begin(), bytes.end()));
    return {};
  }

  nb::bytes take_bytes() {
    nb::bytes bytes = to_python(appended_);
    appended_.clear();
    return bytes;
  }

  nb::list patches() const {
    nb::list list;
    for (const auto& [offset, bytes] : patches_) list.append(nb::make_tuple(offset, to_python(bytes)));
    return list;
  }

 private:
  bool can_overwrite_;
  std::vector<uint8_t> appended_;
  std::vector<std::pair<uint64_t, std::vector<uint8_t>>> patches_;
};

struct HoldingEncoder {
  HoldingEncoder(const EncoderConfig& config, bool can_overwrite)
      : sink(can_overwrite), encoder(value_of(FileEncoder::create(config, sink))) {}

  HoldingSink sink;
  FileEncoder encoder;
};

/// Binds an enumeration's values under the names that the library gives them.
template <typename Enum>
void bind_names(nb::enum_<Enum> type, std::initializer_list<Enum> values) {
  for (const Enum value : values) type.value(name(value).data(), value);
}

void bind_config(nb::module_& module) {
  bind_names<Codec>({module, "Codec"}, {Codec::aac, Codec::he_aac, Codec::he_aac_v2, Codec::aac_ld, Codec::aac_eld,
                                        Codec::aac_main, Codec::aac_ssr, Codec::mp3, Codec::mp2, Codec::mp1});
  bind_names<Container>({module, "Container"},
                        {Container::mp4, Container::adts, Container::adif, Container::latm, Container::mpa});
  nb::enum_<RateMode>(module, "RateMode")
      .value("quality", RateMode::quality)
      .value("constant", RateMode::constant)
      .value("average", RateMode::average);
  nb::enum_<Effort>(module, "Effort")
      .value("fast", Effort::fast)
      .value("normal", Effort::normal)
      .value("best", Effort::best);

  nb::enum_<EldSbr>(module, "EldSbr").value("dual", EldSbr::dual_rate).value("single", EldSbr::single_rate);

  nb::class_<EncoderConfig>(module, "EncoderConfig")
      .def(nb::init())
      .def_rw("format", &EncoderConfig::format)
      .def_rw("codec", &EncoderConfig::codec)
      .def_rw("container", &EncoderConfig::container)
      .def_rw("rate_mode", &EncoderConfig::rate_mode)
      .def_rw("bitrate_bps", &EncoderConfig::bitrate_bps)
      .def_rw("quality", &EncoderConfig::quality)
      .def_rw("effort", &EncoderConfig::effort)
      .def_rw("threads", &EncoderConfig::threads)
      .def_rw("bandwidth_hz", &EncoderConfig::bandwidth_hz)
      .def_rw("live", &EncoderConfig::live)
      .def(
          "set_reservoir", [](EncoderConfig& self, int bits) { self.max_reservoir_bits = bits; }, nb::arg("bits"))
      .def(
          "set_frame_length", [](EncoderConfig& self, int samples) { self.aac.frame_length = samples; },
          nb::arg("samples"))
      .def(
          "set_eld_sbr", [](EncoderConfig& self, EldSbr kind) { self.aac.eld_sbr = kind; }, nb::arg("kind"));
}

}  // namespace

void bind_encoder(nb::module_& module) {
  bind_config(module);
  nb::class_<HoldingEncoder>(module, "Encoder")
      .def(nb::init<const EncoderConfig&, bool>(), nb::arg("config"), nb::arg("can_overwrite"))
      .def(
          "write",
          [](HoldingEncoder& self, const PcmArray& pcm) {
            check(blaming_arguments(self.encoder.write(values_of(pcm))));
          },
          nb::arg("pcm").noconvert(), WithoutLock())
      .def(
          "finish", [](HoldingEncoder& self) { check(self.encoder.finish()); }, WithoutLock())
      .def("take_bytes", [](HoldingEncoder& self) { return self.sink.take_bytes(); })
      .def("patches", [](const HoldingEncoder& self) { return self.sink.patches(); })
      .def_prop_ro("delay", [](const HoldingEncoder& self) { return self.encoder.info().delay_samples; });
}

}  // namespace sone::python

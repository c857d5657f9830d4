#include "decoder/sbr/element_decoder.h"
#include "codec/scratch.h"

#include <algorithm>
#include <vector>

#include "codec/dsp/denormals.h"
#include "codec/format.h"
#include "codec/ps/frame.h"
#include "decoder/ps/stereo_decoder.h"
#include "decoder/sbr/channel_decoder.h"
#include "decoder/sbr/parameter_decoder.h"

namespace sone::sbr {

static_assert(kEnvelopeDelaySlots >= ps::kHybridReach, "the hybrid filters look into the delayed slots");

namespace {

FrameReader make_reader(const ElementConfig& config) {
  const TimeBase time_base = time_base_of(config.core_length);
  std::optional<LowDelaySyntax> low_delay;
  if (time_base.is_low_delay) low_delay = {time_base.time_slots, config.first_header, config.has_crc};
  return {2 * config.core_rate_hz, config.channels, config.ignore_crc, low_delay};
}

}  // namespace

class ElementDecoder::State {
 public:
  /// The reader and `stereo_header` bring the headers that are in force.
  State(const ElementConfig& config, const FrameReader& reader, const std::optional<ps::Header>& stereo_header)
      : config_(config),
        slots_(config.core_length / kCoreBands),
        parameters_(reader, config.channels, time_base_of(config.core_length).time_slots),
        stereo_parameters_(slots_, stereo_header) {
    config_.parametric_stereo &= config.channels == 1;
    config_.mono_downmix &= config.channels == 2;
    const auto kind = time_base_of(config.core_length).is_low_delay ? dsp::QmfKind::low_delay
                      : config.low_power                            ? dsp::QmfKind::real
                                                                    : dsp::QmfKind::complex;
    const int count = config_.mono_downmix ? 1 : config.channels;
    channels_.assign(count, ChannelDecoder(slots_, kind));
    synthesis_.assign(count, dsp::QmfSynthesis(output_bands(), kind, 1 / kFullScale));
    if (config_.mono_downmix) mean_core_.resize(config.core_length);
  }

  int output_channels() const { return config_.parametric_stereo ? 2 : static_cast<int>(channels_.size()); }
  int output_length() const { return slots_ * output_bands(); }
  bool found_parametric_stereo() const { return found_parametric_stereo_; }

  Status read(BitReader& payload) {
    const Status sbr_status = parameters_.decode(payload);
    const Status ps_status = decode_stereo_parameters();
    return sbr_status ? ps_status : sbr_status;
  }

  void render(CorePlanes core, OutputPlanes output) {
    const dsp::FlushDenormals flush_denormals;
    const float* mean = config_.mono_downmix ? average(core) : nullptr;
    extend_bandwidth(config_.mono_downmix ? CorePlanes(&mean, 1) : core);
    if (stereo_parameters_.active()) return render_parametric_stereo(output);
    for (size_t i = 0; i < channels_.size(); ++i) synthesis_[i].synthesise(channels_[i].output(), slots_, output[i]);
    if (config_.parametric_stereo) std::copy_n(output[0], output_length(), output[1]);
  }

  void conceal(CorePlanes core, OutputPlanes output) {
    parameters_.conceal();
    stereo_parameters_.conceal();
    render(core, output);
  }

  std::unique_ptr<State> restarted() const {
    auto fresh = std::make_unique<State>(config_, parameters_.reader(), stereo_parameters_.header());
    fresh->found_parametric_stereo_ = found_parametric_stereo_;
    for (size_t i = 0; i < channels_.size(); ++i) fresh->channels_[i].keep_phases_of(channels_[i]);
    return fresh;
  }

  void skip(int64_t frames) {
    for (ChannelDecoder& channel : channels_) channel.skip(frames);
  }

  bool operator==(const State&) const = default;

 private:
  int output_bands() const { return config_.downsampled ? kCoreBands : dsp::kQmfBands; }

  Status decode_stereo_parameters() {
    const bool present = config_.channels == 1 && ps::holds_ps_data(parameters_.extended_data());
    found_parametric_stereo_ |= present;
    if (!config_.parametric_stereo || config_.low_power) return {};
    if (present) return stereo_parameters_.decode(parameters_.extended_data());
    stereo_parameters_.conceal();
    return {};
  }

  const float* average(CorePlanes core) {
    for (int i = 0; i < config_.core_length; ++i) mean_core_[i] = (core[0][i] + core[1][i]) / 2;
    return mean_core_.data();
  }

  void extend_bandwidth(CorePlanes core) {
    if (!parameters_.active()) {
      for (size_t i = 0; i < channels_.size(); ++i) channels_[i].pass_through(core[i]);
      return;
    }
    if (config_.mono_downmix) {
      parameters_.dequantise_downmix(dequantised_[0]);
    } else {
      parameters_.dequantise(dequantised_);
    }
    for (size_t i = 0; i < channels_.size(); ++i) channels_[i].replicate(core[i], dequantised_[i], parameters_.setup());
  }

  void render_parametric_stereo(OutputPlanes output) {
    if (stereo_.empty()) {
      stereo_.emplace_back(slots_);
      synthesis_.push_back(synthesis_[0]);  // the right bank starts with the history of the mono one
    }
    const int occupied_bands = parameters_.active() ? parameters_.setup().tables.k2 : kCoreBands;
    stereo_[0].upmix(channels_[0].output(), occupied_bands, stereo_parameters_.parameters());
    for (int i = 0; i < 2; ++i) synthesis_[i].synthesise(stereo_[0].output(i), slots_, output[i]);
  }

  ElementConfig config_;
  int slots_;
  ParameterDecoder parameters_;
  ps::ParameterDecoder stereo_parameters_;
  bool found_parametric_stereo_ = false;
  std::vector<ChannelDecoder> channels_;
  std::vector<ps::StereoDecoder> stereo_;  // one, from the first frame with PS on
  std::vector<dsp::QmfSynthesis> synthesis_;
  Scratch<std::array<ChannelParameters, 2>> dequantised_;
  std::vector<float> mean_core_;
};

ElementDecoder::ElementDecoder(const ElementConfig& config)
    : state_(std::make_unique<State>(config, make_reader(config), std::nullopt)) {}
ElementDecoder::ElementDecoder(const ElementDecoder& other) : state_(std::make_unique<State>(*other.state_)) {}
ElementDecoder& ElementDecoder::operator=(const ElementDecoder& other) { return *this = ElementDecoder(other); }
ElementDecoder::ElementDecoder(ElementDecoder&&) noexcept = default;
ElementDecoder& ElementDecoder::operator=(ElementDecoder&&) noexcept = default;
ElementDecoder::~ElementDecoder() = default;

int ElementDecoder::output_channels() const { return state_->output_channels(); }
int ElementDecoder::output_length() const { return state_->output_length(); }
bool ElementDecoder::found_parametric_stereo() const { return state_->found_parametric_stereo(); }

Status ElementDecoder::decode(std::span<const uint8_t> payload, CorePlanes core, OutputPlanes output) {
  BitReader reader(payload);
  Status status = read(reader);
  render(core, output);
  return status;
}

Status ElementDecoder::read(BitReader& payload) { return state_->read(payload); }
void ElementDecoder::render(CorePlanes core, OutputPlanes output) { state_->render(core, output); }

void ElementDecoder::conceal(CorePlanes core, OutputPlanes output) { state_->conceal(core, output); }
void ElementDecoder::reset_like(const ElementDecoder& model) { state_ = model.state_->restarted(); }
void ElementDecoder::skip(int64_t frames) { state_->skip(frames); }
bool ElementDecoder::operator==(const ElementDecoder& other) const { return *state_ == *other.state_; }

}  // namespace sone::sbr

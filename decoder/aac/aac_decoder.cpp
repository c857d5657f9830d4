// Follows a stream's structure, which its blocks may state or change, and hands the blocks to a ProgramDecoder.
#include "decoder/aac/aac_decoder.h"

#include <algorithm>
#include <numbers>
#include <utility>

#include "codec/aac/layout.h"
#include "codec/aac/low_delay_extensions.h"
#include "codec/aac/syntax.h"
#include "codec/aac/tables.h"
#include "codec/dsp/denormals.h"
#include "codec/format.h"
#include "codec/status.h"
#include "decoder/aac/block_contents.h"
#include "decoder/aac/program_decoder.h"
#include "decoder/frame/downmix.h"

namespace sone::aac {
namespace {

/// The gain A of the surround channels, by matrix_mixdown_idx (ISO/IEC 13818-7, Table 39).
constexpr float kMatrixMixdownGains[] = {1 / std::numbers::sqrt2_v<float>, 0.5F, 0.5F / std::numbers::sqrt2_v<float>,
                                         0};
/// SBR is defined for output rates up to twice this.
constexpr int kMaxSbrCoreRateHz = 48000;

class AacDecoder final : public FrameDecoder {
 public:
  AacDecoder(const AudioSpecificConfig& stream, const Layout& layout, const DecoderConfig& options)
      : stream_(stream),
        context_(stream.parameters(), options),
        downmixer_(options.downmix),
        layout_(layout),
        program_config_(stream.program),
        sbr_(stream.sbr.value_or(false)) {
    rebuild();
  }

  Status decode(const CodedFrame& frame, DecodedFrame& decoded) override {
    const dsp::FlushDenormals flush_denormals;
    if (program_ && frame.index != frame_index_) program_->skip(frame.index - frame_index_);
    frame_index_ = frame.index;
    Status sbr_status;
    if (is_low_delay(stream_.object_type)) {
      SONE_TRY(read_low_delay_frame(frame, sbr_status));
    } else {
      SONE_TRY(read_block(frame));
      SONE_TRY(follow_program_config());
      SONE_TRY(follow_elements());
      follow_implicit_sbr();
    }
    follow_dynamic_range();
    const Status status = program_->decode(contents_, frame_index_++);
    started_ = true;
    get_output(decoded);
    decoded.is_suspect = suspect_frames_ > 0;
    decoded.has_gain_control = stream_.object_type == ObjectType::ssr && has_gain_control();
    decoded.ancillary_data = contents_.ancillary_data;
    if (!status || !sbr_status) decoded.partial_damage = (status ? sbr_status : status).error();
    return {};
  }

  /// Prediction makes a frame's spectrum depend on the lost one, but its levels are still a better guess than a fade.
  void preview(std::span<const uint8_t> next_frame) override {
    if (!program_) return;
    BitReader reader(next_frame);
    const Status status = is_low_delay(stream_.object_type)
                              ? read_low_delay_elements(reader, context_.parameters, layout_, block_)
                              : read_raw_data_block(reader, context_.parameters, block_);
    if (!status) return;
    contents_.assign(block_);
    if (contents_.arrange(layout_, stream_.channel_configuration == 0 && program_config_))
      next_.emplace(context_, layout_, std::nullopt).decode_spectra(contents_, frame_index_ + 1);
  }

  void conceal(DecodedFrame& decoded) override {
    const dsp::FlushDenormals flush_denormals;
    decoded.length = 0;
    if (!program_) return;
    program_->conceal(frame_index_++, next_ ? &*next_ : nullptr);
    next_.reset();
    get_output(decoded);
  }

  void reset_like(const FrameDecoder& model) override {
    const auto& known = static_cast<const AacDecoder&>(model);
    if (layout_ != known.layout_ || sbr_ != known.sbr_) {
      layout_ = known.layout_;
      sbr_ = known.sbr_;
      rebuild();
    }
    program_config_ = known.program_config_;
    started_ = known.started_;
    frame_index_ = known.frame_index_;
    if (program_) program_->reset_like(*known.program_);
    suspected_layout_.reset();
    suspected_sbr_ = false;
    suspect_frames_ = 0;
  }

  std::optional<int> memory_frames() const override {
    const ObjectType type = stream_.object_type;
    const bool may_predict = type == ObjectType::main || type == ObjectType::ltp || type == ObjectType::ld;
    if (may_predict || wants_range_control()) return std::nullopt;
    if (type == ObjectType::eld)
      return sbr_ ? std::nullopt : std::optional(Concealment::kFadeFrames + kEldOverlapFrames);
    return sbr_ ? sbr::ElementDecoder::kUsualMemoryFrames : Concealment::kFadeFrames + 1;
  }

  LastingState lasting_state() const override { return program_ ? program_->lasting_state() : LastingState(); }

 private:
  const DecoderConfig& options() const { return context_.options; }
  bool wants_range_control() const { return options().drc_cut > 0 || options().drc_boost > 0; }

  Status read_block(const CodedFrame& frame) {
    BitReader reader(frame.bytes);
    std::optional<BlockCrc> crc = options().ignore_crc ? std::nullopt : frame.crc;
    SONE_TRY(read_raw_data_block(reader, context_.parameters, block_, crc ? &crc->so_far : nullptr));
    if (crc && crc->so_far.value() != crc->expected) return invalid_data("an AAC frame's CRC is wrong");
    // A block that ends before its frame does may have had foreign bytes put into it. Its window overlaps the next
    // frame, so that one is suspect too.
    suspect_frames_ = (reader.position() + 7) / 8 < frame.bytes.size() ? 2 : std::max(suspect_frames_ - 1, 0);
    contents_.assign(block_);
    return {};
  }

  /// The configuration fixes the structure of such a frame. Bad SBR data does not fail it.
  Status read_low_delay_frame(const CodedFrame& frame, Status& sbr_status) {
    BitReader reader(frame.bytes);
    SONE_TRY(read_low_delay_elements(reader, context_.parameters, layout_, block_));
    if (sbr_) sbr_status = program_->read_sbr(reader);
    read_low_delay_extensions(reader, block_);
    contents_.assign(block_);
    return {};
  }

  bool has_gain_control() const {
    return std::ranges::any_of(contents_.channels, [](const Extended<ChannelElement>& each) {
      return std::ranges::any_of(std::span(each.element->streams).first(each.element->channels()),
                                 [](const ChannelStream& stream) { return stream.gain_control.has_value(); });
    });
  }

  /// Of several programs, the first that is seen is decoded. Beside a channel configuration, a program_config_element
  /// only gives the mixdown.
  Status follow_program_config() {
    for (const ProgramConfig* program : contents_.programs) {
      if (program_config_ && (program->tag != program_config_->tag || *program == *program_config_)) continue;
      if (stream_.channel_configuration == 0) {
        const Result<Layout> layout = layout_of(*program);
        SONE_TRY(layout);
        if (!contents_.arrange(*layout, /*by_tag=*/true)) continue;
        change_layout(*layout);
      }
      program_config_ = *program;
    }
    return {};
  }

  /// A frame whose elements contradict the layout changes it, if it is the stream's first or if the frame before had
  /// the same elements. A single such frame is taken to be damaged.
  Status follow_elements() {
    if (contents_.channels.empty()) return invalid_data("an AAC frame has no audio element");
    const bool by_program = stream_.channel_configuration == 0 && program_config_;
    const std::optional<Layout> suspected = suspected_layout_;
    suspected_layout_.reset();
    if (program_ && contents_.arrange(layout_, by_program) &&
        (by_program || contents_.channels.size() == layout_.elements.size())) {
      return {};
    }
    const Result<Layout> found = implicit_layout(block_);
    SONE_TRY(found);
    if (started_ && suspected != *found) {
      suspected_layout_ = *found;
      return invalid_data("an AAC frame's elements do not match the channel configuration");
    }
    change_layout(*found);
    contents_.assign(block_);  // back in the block's order, which is the new layout's
    return {};
  }

  /// Likewise, SBR data that the configuration did not announce counts in the first frame, or twice running.
  void follow_implicit_sbr() {
    if (sbr_ || stream_.sbr.has_value()) return;
    const bool suspected = std::exchange(suspected_sbr_, contents_.has_sbr);
    if (!contents_.has_sbr || (started_ && !suspected)) return;
    sbr_ = true;
    rebuild();
  }

  void follow_dynamic_range() {
    if (!wants_range_control()) return;
    for (const DynamicRangeInfo& info : contents_.dynamic_ranges) {
      const bool other_program = info.program_tag && program_config_ && *info.program_tag != program_config_->tag;
      if (!other_program) program_->set_dynamic_range(info, contents_);
    }
  }

  void change_layout(const Layout& layout) {
    if (layout == layout_) return;
    layout_ = layout;
    rebuild();
  }

  void rebuild() {
    program_.reset();
    if (!layout_.elements.empty())
      program_.emplace(context_, layout_, sbr_ ? std::optional(sbr_config()) : std::nullopt, stream_.sbr_headers);
  }

  bool sbr_is_downsampled() const {
    return options().downsampled_sbr || (stream_.sbr == true ? stream_.sbr_sample_rate_hz <= stream_.sample_rate_hz
                                                             : stream_.sample_rate_hz > kMaxSbrCoreRateHz);
  }

  bool may_have_ps() const { return sbr_ && layout_.channels == 1 && stream_.ps != false; }

  sbr::ElementConfig sbr_config() const {
    const bool mono = options().downmix == Downmix::mono;
    return {.core_rate_hz = kRateParameters[nearest_rate_index(stream_.sample_rate_hz)].sample_rate_hz,
            .core_length = stream_.frame_length,
            .low_power = options().low_power_sbr,
            .downsampled = sbr_is_downsampled(),
            .parametric_stereo = may_have_ps() && !mono && !options().low_power_sbr,
            .mono_downmix = mono && layout_.elements.size() == 1 && layout_.channels == 2,
            .ignore_crc = options().ignore_crc,
            .has_crc = stream_.sbr_crc};
  }

  void get_output(DecodedFrame& decoded) {
    program_->get_output(decoded);
    const bool ps = may_have_ps() && (stream_.ps == true || program_->found_parametric_stereo());
    // PS may start late. If the configuration could have denied it and has not, the output is stereo from the start.
    // Otherwise, as in ADTS, it is mono until PS shows.
    const bool could_deny_ps = stream_.sbr.has_value() && !stream_.hierarchical;
    if (may_have_ps() && !ps && !could_deny_ps) decoded.format = {0, 1, default_channel_mask(1)};
    decoded.codec = codec_of(stream_.object_type, sbr_, ps);
    decoded.format.sample_rate_hz = stream_.sample_rate_hz * (decoded.length / stream_.frame_length);
    decoded.partial_damage.reset();

    const bool has_matrix = program_config_ && program_config_->matrix_mixdown;
    downmixer_.apply(decoded, has_matrix ? kMatrixMixdownGains[program_config_->matrix_mixdown->index]
                                         : Downmixer::kDefaultSurroundGain);
  }

  const AudioSpecificConfig stream_;
  CoreContext context_;
  Downmixer downmixer_;

  // The structure so far.
  Layout layout_;
  std::optional<ProgramConfig> program_config_;
  bool sbr_;
  bool started_ = false;
  std::optional<Layout> suspected_layout_;
  bool suspected_sbr_ = false;

  std::optional<ProgramDecoder> program_;  // unset while the layout is unknown
  std::optional<ProgramDecoder> next_;     // between preview() and conceal()
  int64_t frame_index_ = 0;
  int suspect_frames_ = 0;  // from the latest one on
  RawDataBlock block_;
  BlockContents contents_;
};

}  // namespace

Result<std::unique_ptr<FrameDecoder>> make_decoder(const AudioSpecificConfig& labelled, const DecoderConfig& options) {
  AudioSpecificConfig stream = labelled;
  if (options.ssr_as_lc && stream.object_type == ObjectType::ssr) stream.object_type = ObjectType::lc;
  if (options.ssr_bands < 1 || options.ssr_bands > kPqfBands) return invalid_argument("ssr_bands must be 1 to 4");
  for (const float amount : {options.drc_cut, options.drc_boost}) {
    if (!(amount >= 0 && amount <= 1)) return invalid_argument("drc_cut and drc_boost must be 0 to 1");
  }
  if (stream.object_type == ObjectType::ssr && stream.frame_length != kFrameLength) {
    return unsupported("the SSR profile has no 960-sample frames");
  }
  const Result<Layout> layout = layout_of(stream);
  SONE_TRY(layout);
  return std::unique_ptr<FrameDecoder>(std::make_unique<AacDecoder>(stream, *layout, options));
}

}  // namespace sone::aac

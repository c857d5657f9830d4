#include "encoder/mpa/layer12/iso_allocator.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

#include "codec/format.h"
#include "encoder/chain/ring.h"
#include "encoder/mpa/layer12/quantiser.h"
#include "psycho/iso/subband_model2.h"

namespace sone::mpa::layer12 {
namespace {

/// The standard knows constant bitrates only. For the others, lambda stands for a mask-to-noise ratio: this one at
/// quality 5, and 3 dB more at half the lambda.
constexpr float kMiddleQualityMnrDb = 3;

/// One run of samples in the bitstream, before it has bits.
struct Signal {
  alignas(dsp::kVectorAlignment) Slot samples[kMaxSlotsPerFrame];
  Scalefactors scalefactors;
  int side_bits[kSubbands];  // scfsi and scalefactors
  Slot smr_db;
};

/// The lowest value of ISO/IEC 11172-3, Table B.1 that is larger than the peak (C.1.5.1.4).
uint8_t scalefactor_above(float peak) {
  uint8_t index = kMaxScalefactor;
  while (index > 0 && kFullScale * scalefactor_value(index) <= peak) --index;
  return index;
}

void calculate_scalefactors(int parts, Signal& signal) {
  Slot peaks[3] = {};
  for (int part = 0; part < parts; ++part) measure_peaks(signal.samples + part * kPartSlots, peaks[part]);
  for (int sb = 0; sb < kSubbands; ++sb) {
    std::array<uint8_t, 3> scf;
    for (int part = 0; part < 3; ++part) scf[part] = scalefactor_above(peaks[part % parts][sb]);
    scf = transmission_pattern(scf);
    for (int part = 0; part < 3; ++part) signal.scalefactors[part][sb] = scf[part];
    signal.side_bits[sb] = scalefactor_bits(parts, 1 + (scf[0] != scf[1]) + (scf[1] != scf[2]));
  }
}

class IsoAllocator final : public Allocator {
 public:
  explicit IsoAllocator(const StreamPlan& plan)
      : plan_(plan), header_(plan.header), subbands_(plan.subbands()), parts_(SubbandLayout(header_).parts) {
    const EncoderConfig& config = plan.config;
    const int bitrate_bps = config.rate_mode == RateMode::quality ? header_.bitrate_bps() : config.bitrate_bps;
    if (config.psy_model == PsyModel::iso1) {
      model1_.emplace(header_.layer, header_.sample_rate_hz(), bitrate_bps / header_.channels());
    } else {
      for (int ch = 0; ch < header_.channels(); ++ch) models2_[ch].emplace(header_.sample_rate_hz());
    }
  }

  void start(const Segment& segment) override {
    segment_ = segment;
    model2_smr_db_.restart(segment.first_frame, segment.view_size());
  }

  void analyse(int64_t index) override {
    for (int ch = 0; !model1_ && ch < header_.channels(); ++ch) model2_smr_db_[index][ch] = run_model2(index, ch);
  }

  search::BitDemand demand(int64_t index, const SubbandSamples& samples) override {
    prepare(index, samples);
    search::BitDemand demand;
    for (int point = 0; point < search::BitDemand::kPoints; ++point) {
      const float halvings = plan_.log2_lambda_of(5) - search::BitDemand::log2_lambda_at(point);
      demand.bits[point] =
          static_cast<float>(required_bits(SubbandLayout(header_), kMiddleQualityMnrDb + 3 * halvings));
    }
    return demand;
  }

  void fill(int64_t index, const SubbandSamples& samples, int frame_bytes, Layer12Frame& frame) override {
    prepare(index, samples);
    if (frame.header.mode == Mode::joint_stereo) frame.header = choose_stereo(frame.header, frame_bytes);
    const SubbandLayout layout(frame.header);
    allocate_bits(layout, available_bits(frame.header, frame_bytes), frame);
    for (int ch = 0; ch < layout.channels; ++ch) {
      for (int sb = 0; sb < layout.sblimit; ++sb) {
        if (sb >= layout.bound) frame.allocation[ch][sb] = frame.allocation[0][sb];
        for (int part = 0; part < parts_ && frame.allocation[ch][sb] != 0; ++part)
          frame.scalefactor[ch][part][sb] = signals_[ch].scalefactors[part][sb];
      }
    }
    select_scfsi(frame);
    if (layout.bound < layout.sblimit) add_channels_above(layout.bound);
    for (int ch = 0; ch < layout.channels; ++ch) quantise(signals_[ch].samples, signals_[ch].scalefactors, ch, frame);
  }

 private:
  /// Where a frame starts, in step with its subband samples.
  const float* pcm_of(int64_t index, int ch) const {
    return segment_.pcm->at(ch, index * header_.samples_per_frame() - kAnalysisLagSamples);
  }

  /// Layer II runs the model twice a frame, and takes the more stringent ratios (ISO/IEC 11172-3, D.2.1).
  Slot run_model2(int64_t index, int ch) {
    const int calls = header_.layer;
    const int iblen = header_.samples_per_frame() / calls;
    Slot highest;
    highest.fill(std::numeric_limits<float>::lowest());
    for (int call = index == segment_.first_frame ? -psycho::iso::SubbandModel2::kMemoryCalls : 0; call < calls;
         ++call) {
      const Slot ratios = models2_[ch]->signal_to_mask_db(pcm_of(index, ch) + call * iblen + iblen / 2);
      for (int sb = 0; call >= 0 && sb < kSubbands; ++sb) highest[sb] = std::max(highest[sb], ratios[sb]);
    }
    return highest;
  }

  Slot run_model1(int64_t index, int ch) {
    const auto& [first, second, third] = signals_[ch].scalefactors;
    Slot scf_max;
    for (int sb = 0; sb < kSubbands; ++sb)
      scf_max[sb] = scalefactor_value(std::min({first[sb], second[sb], third[sb]}));
    model1_->analyse(pcm_of(index, ch) + header_.samples_per_frame() / 2);
    return model1_->signal_to_mask_db(scf_max);
  }

  void prepare(int64_t index, const SubbandSamples& samples) {
    for (int ch = 0; ch < header_.channels(); ++ch) {
      std::ranges::copy(samples.slots[ch], signals_[ch].samples);
      calculate_scalefactors(parts_, signals_[ch]);
      signals_[ch].smr_db = model1_ ? run_model1(index, ch) : model2_smr_db_[index][ch];
    }
  }

  /// Shared samples must serve the more demanding channel.
  float mnr_db(const SubbandLayout& layout, int ch, int sb, int allocation) const {
    const float smr_db = signals_[ch].smr_db[sb];
    return layout.quantiser(sb, allocation).snr_db -
           (sb < layout.bound ? smr_db : std::max(smr_db, signals_[1].smr_db[sb]));
  }

  int bits_of(const SubbandLayout& layout, int ch, int sb, int allocation) const {
    if (allocation == 0) return 0;
    return layout.sample_bits(layout.quantiser(sb, allocation)) + signals_[ch].side_bits[sb] +
           (sb < layout.bound ? 0 : signals_[1].side_bits[sb]);
  }

  int required_bits(const SubbandLayout& layout, float least_mnr_db) const {
    int bits = 0;
    for (int sb = 0; sb < std::min(layout.sblimit, subbands_); ++sb) {
      for (int ch = 0; ch < layout.coded_channels(sb); ++ch) {
        int allocation = 0;
        while (allocation + 1 < layout.choices(sb).count && mnr_db(layout, ch, sb, allocation) < least_mnr_db)
          ++allocation;
        bits += bits_of(layout, ch, sb, allocation);
      }
    }
    return bits;
  }

  /// ISO/IEC 11172-3, G.1: the bound comes down until the bits suffice to mask all noise.
  Header choose_stereo(const Header& header, int frame_bytes) const {
    for (int choice = kNoIntensity; choice > 0; --choice) {
      const Header candidate = with_stereo_choice(header, choice);
      if (is_possible(candidate, frame_bytes) &&
          required_bits(SubbandLayout(candidate), 0) <= available_bits(candidate, frame_bytes))
        return candidate;
    }
    return with_stereo_choice(header, 0);
  }

  /// ISO/IEC 11172-3, C.1.5.1.6 and C.1.5.2.7: the subband with the lowest mask-to-noise ratio gets the next quantiser,
  /// while any fits.
  void allocate_bits(const SubbandLayout& layout, int adb, Layer12Frame& frame) const {
    while (true) {
      uint8_t* neediest = nullptr;
      float lowest_mnr_db = std::numeric_limits<float>::infinity();
      int its_bits = 0;
      for (int sb = 0; sb < std::min(layout.sblimit, subbands_); ++sb) {
        for (int ch = 0; ch < layout.coded_channels(sb); ++ch) {
          uint8_t& allocation = frame.allocation[ch][sb];
          if (allocation + 1 == layout.choices(sb).count || mnr_db(layout, ch, sb, allocation) >= lowest_mnr_db)
            continue;
          const int bits = bits_of(layout, ch, sb, allocation + 1) - bits_of(layout, ch, sb, allocation);
          if (bits > adb) continue;
          neediest = &allocation;
          lowest_mnr_db = mnr_db(layout, ch, sb, allocation);
          its_bits = bits;
        }
      }
      if (neediest == nullptr) return;
      ++*neediest;
      adb -= its_bits;
    }
  }

  /// ISO/IEC 11172-3, G.1: the sum is scaled in the normal way, though the channels' own scalefactors are sent.
  void add_channels_above(int bound) {
    for (int s = 0; s < parts_ * kPartSlots; ++s) {
      for (int sb = bound; sb < kSubbands; ++sb)
        signals_[0].samples[s][sb] = (signals_[0].samples[s][sb] + signals_[1].samples[s][sb]) / 2;
    }
    calculate_scalefactors(parts_, signals_[0]);
  }

  const StreamPlan& plan_;
  const Header header_;
  const int subbands_;
  const int parts_;
  std::optional<psycho::iso::Model1> model1_;
  std::optional<psycho::iso::SubbandModel2> models2_[2];

  Segment segment_;
  Ring<std::array<Slot, 2>> model2_smr_db_;
  Signal signals_[2] = {};
};

}  // namespace

std::array<uint8_t, 3> transmission_pattern(std::array<uint8_t, 3> scf) {
  // "Scalefactors used in encoder", by the classes of the two differences; 4 is the largest of the three.
  constexpr const char* kUsed[5][5] = {{"123", "122", "122", "133", "123"},
                                       {"113", "111", "111", "444", "113"},
                                       {"111", "111", "111", "333", "113"},
                                       {"222", "222", "222", "333", "123"},
                                       {"123", "122", "122", "133", "123"}};
  const auto class_of = [](int dscf) { return dscf <= -3 ? 0 : dscf < 0 ? 1 : dscf == 0 ? 2 : dscf < 3 ? 3 : 4; };
  const char* used = kUsed[class_of(scf[0] - scf[1])][class_of(scf[1] - scf[2])];
  const uint8_t candidates[] = {scf[0], scf[1], scf[2], std::ranges::min(scf)};
  return {candidates[used[0] - '1'], candidates[used[1] - '1'], candidates[used[2] - '1']};
}

std::unique_ptr<Allocator> make_iso_allocator(const StreamPlan& plan) { return std::make_unique<IsoAllocator>(plan); }

}  // namespace sone::mpa::layer12

#include "encoder/aac/element_coder.h"

#include <limits>

#include "encoder/aac/block_writer.h"
#include "encoder/aac/pulses.h"
#include "encoder/aac/quick_search.h"

namespace sone::aac {

ElementCoder::ElementCoder(const StreamPlan& plan, const LayoutElement& element)
    : plan_(plan), parameters_(plan.stream.parameters()), pricing_(plan, element.id), stereo_(plan) {
  element_.id = element.id;
  element_.tag = element.tag;
  element_.common_window = element.id == ElementId::cpe;
  if (parameters_.object_type == ObjectType::main && element.id != ElementId::lfe) {
    prediction_ = std::make_unique<PredictionCoder>(parameters_, element.channels());
  }
}

/// Where the left channel has been dropped there is nothing to derive the right from, and it is dropped too.
void ElementCoder::drop_unfounded_intensity(const BandLayout& layout) {
  ChannelTarget& right = targets_[kRight];
  int band = 0;
  for_each_band(layout.info, [&](int slot) {
    if (right.intensity_position[band] && element_.streams[kLeft].codebook[slot] == kZeroCodebook) {
      right.intensity_position[band].reset();
      right.terms.weight[band] = 0;
      right.terms.substitution_price[band] = search::kNoSubstitution;
    }
    ++band;
  });
}

void ElementCoder::reset() {
  stereo_.reset();
  for (ChannelStream& stream : element_.streams) stream.codebook.fill(kEscapeCodebook);
  for (search::BandValues& energies : last_long_energies_) energies.fill(std::numeric_limits<float>::infinity());
  if (prediction_) prediction_->reset();
}

void ElementCoder::commit() {
  for (int channel = 0; channel < analysed_->channels && !analysed_->layout.info.is_short(); ++channel)
    last_long_energies_[channel] = analysed_->sums[channel].energy;
  if (prediction_) prediction_->update(element_);
}

/// Leans each band of a long window towards what was done with it in the frame before. Noise is kept out of bursts and
/// is slow to enter a hole: a lone frame of it flickers, and comes out at another level in each decoder.
void ElementCoder::add_hysteresis(int channel, const BandLayout& layout) {
  if (layout.info.is_short()) return;
  const Tuning& tuning = plan_.tuning;
  search::BandTerms& terms = targets_[channel].terms;
  for (int band = 0; band < layout.count(); ++band) {
    const bool bursts =
        analysed_->sums[channel].energy[band] > tuning.aac_noise_burst * last_long_energies_[channel][band];
    terms.substitution_price[band] = bursts ? search::kNoSubstitution : terms.substitution_price[band];
  }
  const ChannelStream& last = element_.streams[channel];
  for (int band = 0; band < layout.count() && !last.info.is_short(); ++band) {
    const bool was_dropped = last.codebook[band] == kZeroCodebook;
    terms.weight[band] *= was_dropped ? tuning.aac_drop_memory : 1;
    terms.substitution_price[band] *= was_dropped ? tuning.aac_noise_entry_price : 1;
    terms.substitution_price[band] *= last.codebook[band] == kNoiseCodebook ? tuning.aac_noise_memory : 1;
  }
}

void ElementCoder::code_channel(int channel, const BandLayout& layout, const SearchSettings& settings,
                                Trellis& trellis) {
  add_hysteresis(channel, layout);
  const ChannelTarget& target = targets_[channel];
  if (plan_.config.effort == Effort::fast) {
    quick_search(target, layout, settings.log2_lambda, settings.tuning, coding_);
  } else {
    trellis_search(target, layout, settings, trellis, coding_);
  }
  if (plan_.config.effort == Effort::best) element_.streams[channel].pulse = extract_pulses(layout, coding_);
  store_channel(target.lines, layout, parameters_.bands(layout.info.window_sequence), coding_,
                element_.streams[channel]);
}

const ChannelElement& ElementCoder::code(const ElementSpectrum& analysed, float log2_lambda, Trellis& trellis) {
  analysed_ = &analysed;
  if (log2_lambda >= search::kLog2LambdaOfSilence) {
    for (ChannelStream& stream : element_.streams) {
      stream.codebook.fill(kZeroCodebook);
      stream.pulse = {};
      stream.gain_control.reset();
    }
    complete_element(analysed.layout.info, element_);
    return element_;
  }
  const ElementSpectrum& spectrum = prediction_ ? prediction_->subtract(analysed, pricing_, log2_lambda) : analysed;
  const BandLayout& layout = spectrum.layout;
  const bool is_best = plan_.config.effort == Effort::best;
  const SearchSettings settings{plan_.tuning, log2_lambda, is_best};
  const bool is_pair = spectrum.channels == 2;
  if (is_pair) {
    stereo_.choose(spectrum, pricing_, log2_lambda, targets_, element_);
  } else {
    targets_[kLeft].lines = spectrum.lines[kLeft];
    pricing_.fill_terms(spectrum, kLeft, targets_[kLeft].terms);
  }
  code_channel(kLeft, layout, settings, trellis);
  if (is_pair) {
    drop_unfounded_intensity(layout);
    code_channel(kRight, layout, settings, trellis);
  }
  for (ChannelStream& stream : element_.streams) {
    stream.tns = spectrum.tns;
    stream.gain_control = spectrum.gain_control;
  }
  complete_element(layout.info, element_);
  return element_;
}

}  // namespace sone::aac

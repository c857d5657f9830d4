#include "encoder/aac/element_coder.h"

#include <algorithm>
#include <limits>

#include "encoder/aac/block_writer.h"
#include "encoder/aac/envelope_rounding.h"
#include "encoder/aac/pulses.h"
#include "encoder/aac/quick_search.h"

namespace sone::aac {

ElementCoder::ElementCoder(const StreamPlan& plan, const LayoutElement& element)
    : plan_(plan), parameters_(plan.stream.parameters()), pricing_(plan, element.id), stereo_(plan) {
  element_.id = element.id;
  element_.tag = element.tag;
  element_.common_window = element.id == ElementId::cpe;
  if (plan.config.effort == Effort::best) rounder_ = std::make_unique<search::EnvelopeRounder>(plan.tuning);
  if (parameters_.object_type == ObjectType::main && element.id != ElementId::lfe) {
    prediction_ = std::make_unique<PredictionCoder>(parameters_, element.channels());
  }
}

void ElementCoder::start() {
  stereo_.start();
  for (ChannelHistory& history : history_) {
    history.long_codebooks.reset();
    history.long_energies.fill(std::numeric_limits<float>::infinity());
  }
  prepare_join_point();
}

void ElementCoder::prepare_join_point() {
  if (prediction_) prediction_->reset();
}

void ElementCoder::decide(const ElementSpectrum& spectrum, float log2_lambda) {
  spectrum_ = prediction_ ? &prediction_->subtract(spectrum, pricing_, log2_lambda) : &spectrum;
  if (spectrum.channels == 2) {
    stereo_.choose(*spectrum_, pricing_, log2_lambda, targets_, element_);
  } else {
    targets_[kLeft].lines = spectrum_->lines[kLeft];
    pricing_.fill_terms(*spectrum_, pricing_.unmasking(*spectrum_), kLeft, targets_[kLeft].terms);
  }
  for (int channel = 0; channel < spectrum.channels && !spectrum.layout.info.is_short(); ++channel)
    add_hysteresis(channel);
}

/// Leans each band of a long window towards what was done with it in the frame before. Noise is kept out of bursts and
/// is slow to enter a hole: a lone frame of it flickers, and comes out at another level in each decoder.
void ElementCoder::add_hysteresis(int channel) {
  const Tuning& tuning = plan_.tuning;
  const ChannelHistory& history = history_[channel];
  search::BandTerms& terms = targets_[channel].terms;
  for (int band = 0; band < terms.count; ++band) {
    const bool bursts = spectrum_->own_energy(channel)[band] > tuning.aac_noise_burst * history.long_energies[band];
    terms.substitution_price[band] = bursts ? search::kNoSubstitution : terms.substitution_price[band];
  }
  if (!history.long_codebooks) return;
  for (int band = 0; band < terms.count; ++band) {
    const int codebook = (*history.long_codebooks)[band];
    terms.weight[band] *= codebook == kZeroCodebook ? tuning.aac_drop_memory : 1;
    terms.substitution_price[band] *= codebook == kZeroCodebook ? tuning.aac_noise_entry_price : 1;
    terms.substitution_price[band] *= codebook == kNoiseCodebook ? tuning.aac_noise_memory : 1;
  }
}

const ChannelElement& ElementCoder::quantise(float log2_lambda, Trellis& trellis) {
  if (log2_lambda >= search::kLog2LambdaOfSilence) {
    silence();
    return element_;
  }
  search_channel(kLeft, targets_[kLeft], log2_lambda, trellis);
  if (spectrum_->channels == 2) search_channel(kRight, right_target(), log2_lambda, trellis);
  if (plan_.config.effort == Effort::best) refine(log2_lambda);
  const BandLayout& layout = spectrum_->layout;
  for (int channel = 0; channel < spectrum_->channels; ++channel) {
    store_channel(targets_[channel].lines, layout, parameters_.bands(layout.info.window_sequence), codings_[channel],
                  element_.streams[channel]);
  }
  for (ChannelStream& stream : element_.streams) {
    stream.tns = spectrum_->tns;
    stream.gain_control = spectrum_->gain_control;
  }
  complete_element(spectrum_->layout.info, element_);
  return element_;
}

void ElementCoder::silence() {
  for (ChannelStream& stream : element_.streams) {
    stream.codebook.fill(kZeroCodebook);
    stream.pulse = {};
    stream.gain_control.reset();
  }
  complete_element(spectrum_->layout.info, element_);
}

void ElementCoder::search_channel(int channel, const ChannelTarget& target, float log2_lambda, Trellis& trellis) {
  const BandLayout& layout = spectrum_->layout;
  if (plan_.config.effort == Effort::fast) {
    quick_search(target, layout, log2_lambda, plan_.tuning, codings_[channel]);
  } else {
    trellis_search(target, layout, log2_lambda, plan_.tuning, trellis, codings_[channel]);
  }
}

void ElementCoder::refine(float log2_lambda) {
  const float line_hz =
      static_cast<float>(plan_.stream.sample_rate_hz) / static_cast<float>(2 * parameters_.frame_length);
  if (!spectrum_->layout.info.prediction)  // predicted lines are residuals, with another envelope
    round_envelopes(*spectrum_, targets_, element_.ms_used, line_hz, log2_lambda, *rounder_, codings_);
  for (int channel = 0; channel < spectrum_->channels; ++channel) {
    choose_sections(spectrum_->layout, codings_[channel]);  // rounding may have let a smaller codebook in
    if (!plan_.is_low_delay())  // AAC-ELD has no pulses, and no decoder of AAC-LD is known to have been tried on them
      element_.streams[channel].pulse = extract_pulses(spectrum_->layout, codings_[channel]);
  }
}

/// Where the left channel has been dropped, intensity stereo has nothing to derive the right from, and drops it too.
const ChannelTarget& ElementCoder::right_target() {
  const ChannelTarget* target = &targets_[kRight];
  for (int band = 0; band < spectrum_->layout.count(); ++band) {
    if (target->intensity_position[band] && codings_[kLeft].bands[band].codebook == kZeroCodebook) {
      if (target != &thinned_right_) target = &(thinned_right_ = *target);
      thinned_right_.intensity_position[band].reset();
      thinned_right_.terms.weight[band] = 0;
      thinned_right_.terms.substitution_price[band] = search::kNoSubstitution;
    }
  }
  return *target;
}

void ElementCoder::commit() {
  const IcsInfo& info = spectrum_->layout.info;
  for (int channel = 0; channel < spectrum_->channels; ++channel) {
    ChannelHistory& history = history_[channel];
    history.long_codebooks.reset();
    if (info.is_short()) continue;
    // Bands beyond the bandwidth count as dropped, should a live stream widen it.
    std::copy_n(element_.streams[channel].codebook.begin(), info.max_sfb, history.long_codebooks.emplace().begin());
    std::copy_n(spectrum_->own_energy(channel).begin(), info.max_sfb, history.long_energies.begin());
  }
  stereo_.commit();
  if (prediction_) prediction_->update(element_);
}

}  // namespace sone::aac

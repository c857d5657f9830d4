#include "decoder/sbr/channel_decoder.h"

#include <algorithm>

#include "codec/sbr/hf_generator.h"

namespace sone::sbr {

void ChannelDecoder::replicate(const float* core, const ChannelParameters& parameters, const FrameSetup& setup) {
  const FrequencyTables& tables = setup.tables;
  const int first = parameters.grid.first_slot(0);
  const int end = parameters.grid.first_slot(parameters.grid.envelopes);
  analyse(core, tables.kx);
  start_output(std::min(overhang_slots_, first));
  chirp_.update(parameters.invf_mode, tables.noise.count);
  const bool needs_predictors = !chirp_.all_zero() || adjuster_.reduces_aliasing();
  if (needs_predictors) fit_predictors(low_band(), slots_ + delay_slots_, tables.k0, predictors_);
  generate_high_band(low_band() + first, end - first, tables, predictors_, chirp_, &output_[first]);
  adjuster_.adjust(parameters, setup, predictors_, first_slot_, output_);
  overhang_slots_ = end - slots_;
  skip(1);
}

void ChannelDecoder::pass_through(const float* core) {
  analyse(core, kCoreBands);
  start_output(overhang_slots_);
  overhang_slots_ = 0;
  skip(1);
}

void ChannelDecoder::keep_phases_of(const ChannelDecoder& model) {
  first_slot_ = model.first_slot_;
  adjuster_.keep_phases_of(model.adjuster_);
}

/// When the crossover rises, the slots from the last frame stay empty in the bands that were not the core's then.
void ChannelDecoder::analyse(const float* core, int kx) {
  const int history_slots = delay_slots_ + kPredictorOrder;
  dsp::copy_low_bands(&low_[slots_], history_slots, kx_, low_.data());
  analysis_.analyse(core, slots_, &low_[history_slots]);
  kx_ = kx;
}

/// The slots that the last frame's envelopes covered are kept; the others get the core's bands and nothing above.
void ChannelDecoder::start_output(int kept_slots) {
  std::copy_n(&output_[slots_], kept_slots, output_.begin());
  dsp::copy_low_bands(low_band() + kept_slots, slots_ + delay_slots_ - kept_slots, kx_, &output_[kept_slots]);
}

}  // namespace sone::sbr

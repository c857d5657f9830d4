#include "encoder/aac/element_coder.h"

#include <algorithm>

namespace sone::aac {
namespace {

/// The bands up to the highest that any group of the element codes.
int used_sfbs(const ChannelElement& element, const IcsInfo& info) {
  int count = 0;
  for (int channel = 0; channel < element.channels(); ++channel) {
    for (int group = 0; group < info.num_window_groups(); ++group) {
      int sfb = info.max_sfb;
      while (sfb > count && element.streams[channel].codebook[band_index(group, sfb - 1)] == kZeroCodebook) --sfb;
      count = sfb;
    }
  }
  return count;
}

}  // namespace

ElementCoder::ElementCoder(const StreamPlan& plan, const LayoutElement& element)
    : plan_(plan), parameters_(plan.stream.parameters()), pricing_(plan, element.id) {
  element_.id = element.id;
  element_.tag = element.tag;
  element_.common_window = element.id == ElementId::cpe;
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

void ElementCoder::trim_bands(const ElementSpectrum& spectrum, int max_sfb) {
  const Bands& bands = parameters_.bands(spectrum.layout.info.window_sequence);
  const bool reaches_tns = !spectrum.tns.empty() && max_sfb > bands.count() - spectrum.tns[0].length;
  for (ChannelStream& stream : element_.streams) {
    stream.info = spectrum.layout.info;
    stream.info.max_sfb = static_cast<uint8_t>(max_sfb);
    stream.tns = reaches_tns ? spectrum.tns : TnsData{};
  }
}

void ElementCoder::choose_ms_mask() {
  bool none = true;
  bool all = true;
  for_each_band(element_.streams[kLeft].info, [&](int slot) {
    const int right = element_.streams[kRight].codebook[slot];
    if (element_.streams[kLeft].codebook[slot] == kZeroCodebook && right == kZeroCodebook) return;
    none = none && !element_.ms_used[slot];
    all = all && element_.ms_used[slot] && !is_intensity(right);  // decoders disagree on "all" with intensity
  });
  element_.ms_mask = none ? MsMask::none : all ? MsMask::all : MsMask::per_band;
}

const ChannelElement& ElementCoder::code(const ElementSpectrum& spectrum, float log2_lambda, Trellis& trellis) {
  if (log2_lambda >= search::kLog2LambdaOfSilence) {
    trim_bands(spectrum, 0);
    element_.ms_mask = MsMask::none;
    return element_;
  }
  const BandLayout& layout = spectrum.layout;
  const Bands& bands = parameters_.bands(layout.info.window_sequence);
  const SearchSettings settings{plan_.tuning, log2_lambda, plan_.config.effort != Effort::fast};
  const bool is_pair = spectrum.channels == 2;
  if (is_pair) {
    stereo_.choose(spectrum, pricing_, log2_lambda, targets_, element_);
  } else {
    targets_[kLeft].lines = spectrum.lines[kLeft];
    pricing_.fill_terms(spectrum, kLeft, targets_[kLeft].terms);
  }
  search_channel(targets_[kLeft], layout, bands, settings, trellis, element_.streams[kLeft]);
  if (is_pair) {
    drop_unfounded_intensity(layout);
    search_channel(targets_[kRight], layout, bands, settings, trellis, element_.streams[kRight]);
  }
  trim_bands(spectrum, used_sfbs(element_, layout.info));
  if (is_pair) choose_ms_mask();
  return element_;
}

}  // namespace sone::aac

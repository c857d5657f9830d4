#include "encoder/mpa/layer3/analyser.h"

#include <algorithm>

namespace sone::mpa::layer3 {
namespace {

BlockType block_type_of(search::WindowSlopes slopes) {
  constexpr BlockType kTypes[2][2] = {{BlockType::normal, BlockType::start},
                                      {BlockType::stop, BlockType::short_windows}};
  return kTypes[slopes.rise][slopes.fall];
}

}  // namespace

search::Slope last_slope(const FrameSpectra& granules) {
  const BlockType type = granules[granules.size() - 1]->block_type;
  return type == BlockType::start || type == BlockType::short_windows ? search::kShortSlope : search::kLongSlope;
}

Analyser::Analyser(const StreamPlan& plan, const search::WindowRule& rule)
    : BlockSpectra(rule), plan_(plan), filterbank_(plan), pricing_(plan) {}

void Analyser::start(const Segment& segment) {
  segment_ = segment;
  const int64_t first = segment.first_in_view() * plan_.header.granules();
  const size_t count = segment.view_size() * plan_.header.granules();
  filterbank_.start(first, count);
  restart(first, count);
  start_model(first, count);
}

void Analyser::analyse(int64_t frame, int64_t last_frame) {
  filterbank_.split(*segment_.pcm, (last_frame + 1) * plan_.header.granules());
  run_model(frame * plan_.header.granules());
}

FrameSpectra Analyser::choose_block_types(int64_t frame, std::optional<search::Slope> rise) {
  const int granules = plan_.header.granules();
  const search::BlockView view = search::view_of(segment_, frame, granules);
  FrameSpectra spectra;
  for (int gr = 0; gr < granules; ++gr) {
    const search::WindowSlopes slopes = search::choose_window(*this, frame * granules + gr, rise, view);
    spectra.push_back(&spectrum(frame * granules + gr, slopes));
    rise = slopes.fall;
  }
  return spectra;
}

FrameSpectra Analyser::likeliest_spectra(int64_t frame) {
  const int granules = plan_.header.granules();
  FrameSpectra spectra;
  for (int gr = 0; gr < granules; ++gr) spectra.push_back(&likeliest_spectrum(frame * granules + gr));
  return spectra;
}

void Analyser::transform(int64_t granule, search::WindowSlopes slopes, GranuleSpectrum& spectrum) {
  spectrum.block_type = block_type_of(slopes);
  spectrum.pieces = &filterbank_.pieces(spectrum.block_type);
  for (int channel = 0; channel < plan_.header.channels(); ++channel) {
    filterbank_.transform(granule, channel, spectrum.block_type, spectrum.lines[channel]);
    weigh(granule, channel, spectrum);
  }
  pricing_.estimate(spectrum);
}

float Analyser::estimate(const GranuleSpectrum& spectrum) {
  return std::min(spectrum.left_right_cost, spectrum.mid_side_cost);
}

}  // namespace sone::mpa::layer3

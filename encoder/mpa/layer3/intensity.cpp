#include "encoder/mpa/layer3/intensity.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "codec/mpa/tables.h"
#include "encoder/mpa/layer3/scalefactors.h"

namespace sone::mpa::layer3 {
namespace {

constexpr float kTiny = 1e-10F;
constexpr float kPositionBits = 2;
/// At low sample rates: steps of 3 dB, in at most four bits. Some decoders take position 7 for illegal there too.
constexpr int kLsfIntensityScale = 1;
constexpr int kLsfPositions = 15;

/// The band whose position a piece takes.
int position_band(const GranuleSpectrum& spectrum, int piece) {
  return std::min((*spectrum.pieces)[piece].band, Intensity::kLastBand);
}

}  // namespace

Intensity::Intensity(const StreamPlan& plan) : plan_(plan), pricing_(plan) {
  terms_.substitution_price.fill(search::kNoSubstitution);
  const int16_t* edges = kLongBandEdges[plan.header.rate_index()];
  const float line_hz = static_cast<float>(plan.header.sample_rate_hz()) / (2 * kGranuleLines);
  while (first_band_ < kLastBand &&
         static_cast<float>(edges[first_band_]) * line_hz < plan.tuning.mp3_intensity_start_hz)
    ++first_band_;
  for (int is_pos = 0; is_pos < (plan.header.is_lsf() ? kLsfPositions : kIllegalIsPos); ++is_pos) {
    const IntensityGains gains =
        plan.header.is_lsf() ? lsf_intensity_gains(is_pos, kLsfIntensityScale) : mpeg1_intensity_gains(is_pos);
    if (is_pos != kIllegalIsPos) positions_.push_back({is_pos, gains, gains.left / (gains.left + gains.right)});
  }
}

/// Each band takes the position that is nearest to the ratio of its two amplitudes.
void Intensity::choose_positions(const GranuleSpectrum& spectrum) {
  std::array<std::array<float, kLastBand + 1>, 2> energies{};
  for (int piece = 0; piece < spectrum.pieces->count(); ++piece) {
    for (const Signal channel : {kLeft, kRight})
      energies[channel][position_band(spectrum, piece)] += spectrum.sums[channel].energy[piece];
  }
  for (int band = 0; band <= kLastBand; ++band) {
    const float left = std::sqrt(energies[kLeft][band] + kTiny);
    const float share = left / (left + std::sqrt(energies[kRight][band] + kTiny));
    chosen_[band] = &*std::ranges::min_element(
        positions_, {}, [&](const Position& position) { return std::abs(position.left_share - share); });
  }
}

/// The coded signal is the projection of left and right on the position, raised to the energy of the two.
void Intensity::price(const GranuleSpectrum& spectrum) {
  constexpr float kMostCancellation = 4;  // the most loss of energy that is made up for
  choose_positions(spectrum);
  for (int piece = 0; piece < spectrum.pieces->count(); ++piece) {
    const auto [left_gain, right_gain] = chosen_[position_band(spectrum, piece)]->gains;
    const float left = spectrum.sums[kLeft].energy[piece];
    const float right = spectrum.sums[kRight].energy[piece];
    const float product = (spectrum.sums[kMid].energy[piece] - spectrum.sums[kSide].energy[piece]) / 2;
    const float gain_energy = left_gain * left_gain + right_gain * right_gain;
    const float projected =
        left_gain * left_gain * left + right_gain * right_gain * right + 2 * left_gain * right_gain * product;
    const float boost = std::min(kMostCancellation, (left + right) * gain_energy / (std::max(projected, 0.0F) + kTiny));
    const float scale = std::sqrt(boost) / gain_energy;
    mix_.product[piece] = product;
    mix_.gain[kLeft][piece] = left_gain;
    mix_.gain[kRight][piece] = right_gain;
    mix_.mix[kLeft][piece] = scale * left_gain;
    mix_.mix[kRight][piece] = scale * right_gain;
  }
  for (const Signal channel : {kLeft, kRight}) pricing_.fill_terms(spectrum, channel, own_terms_[channel]);
  mix_.unmasking = spectrum.unmasking.of(kLeft);
  if (!plan_.unmasks()) mix_.unmasking.fill(1);
  search::fill_intensity_terms(own_terms_[kLeft], own_terms_[kRight], mix_, plan_.tuning.mp3_intensity_price,
                               plan_.tuning, terms_);
}

void Intensity::estimate(const GranuleSpectrum& spectrum, search::BandValues& costs) {
  price(spectrum);
  search::estimate_costs(terms_, plan_.log2_lambda, plan_.tuning, costs);
  for (int piece = first_band_; piece <= kLastBand; ++piece) costs[piece] += kPositionBits;
}

void Intensity::silence(int bound, ChannelTarget& right) {
  for (int piece = bound; piece < right.pieces->count(); ++piece) {
    if ((*right.pieces)[piece].band >= bound) right.terms.energy[piece] = right.terms.weight[piece] = 0;
  }
}

void Intensity::apply(const Header& header, const GranuleSpectrum& spectrum, CodedChannel& right, ChannelTarget& left) {
  price(spectrum);
  const Pieces& pieces = *spectrum.pieces;
  const auto last_line =
      std::ranges::find_if(right.data.is.rbegin(), right.data.is.rend(), [](int is) { return is != 0; });
  const auto used_lines = right.data.is.rend() - last_line;
  const int huffman_bits = right.info.part2_3_length - right.part2_bits;
  if (header.is_lsf() &&
      std::exchange(right.info.preflag, false)) {  // this channel's scalefac_compress cannot imply it
    for (int band = 0; band <= kLastBand; ++band) right.data.scalefac[band] += kPretab[band];
  }

  Scalefactors room = right.data.scalefac;
  for (int piece = 0; piece < pieces.count(); ++piece) {
    if (pieces.layout.bands[pieces[piece].band].start < used_lines) continue;
    const int band = position_band(spectrum, piece);
    const Position& position = *chosen_[band];
    right.data.scalefac[band] = static_cast<uint8_t>(position.is_pos);
    room[band] =
        static_cast<uint8_t>(position.is_pos + (header.is_lsf() ? 1 : 0));  // there the highest value is illegal
    search::copy_band(terms_, piece, left.terms);
    for (int i = pieces.edges[piece]; i < pieces.edges[piece + 1]; ++i) {
      left.lines[i] =
          mix_.mix[kLeft][piece] * spectrum.lines[kLeft][i] + mix_.mix[kRight][piece] * spectrum.lines[kRight][i];
    }
  }
  right.part2_bits = *fit_scalefac_compress(header, 1, room, {}, right.info);
  if (header.is_lsf()) right.info.scalefac_compress += kLsfIntensityScale;
  right.info.part2_3_length = right.part2_bits + huffman_bits;
}

}  // namespace sone::mpa::layer3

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

/// The sum of left times right.
float product_of(const GranuleSpectrum& spectrum, int piece) {
  return (spectrum.sums[kMid].energy[piece] - spectrum.sums[kSide].energy[piece]) / 2;
}

}  // namespace

Intensity::Intensity(const StreamPlan& plan) : plan_(plan) {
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

const Intensity::Position& Intensity::position_of(const GranuleSpectrum& spectrum, int band) const {
  float left = kTiny;
  float right = kTiny;
  for (int piece = band; piece < spectrum.pieces->count(); ++piece) {
    if (std::min((*spectrum.pieces)[piece].band, kLastBand) != band) continue;
    left += spectrum.sums[kLeft].energy[piece];
    right += spectrum.sums[kRight].energy[piece];
  }
  const float share = std::sqrt(left) / (std::sqrt(left) + std::sqrt(right));
  return *std::ranges::min_element(positions_, {},
                                   [&](const Position& position) { return std::abs(position.left_share - share); });
}

float Intensity::fill_terms(const GranuleSpectrum& spectrum, int piece, const Position& position,
                            search::BandTerms& terms) const {
  const std::array<float, 2> gains = {position.gains.left, position.gains.right};
  const std::array<float, 2> energies = {spectrum.sums[kLeft].energy[piece], spectrum.sums[kRight].energy[piece]};
  // Each channel's sum of products with the projection, and the projection's energy.
  const std::array<float, 2> products = {gains[0] * energies[0] + gains[1] * product_of(spectrum, piece),
                                         gains[1] * energies[1] + gains[0] * product_of(spectrum, piece)};
  const float projected = std::max(gains[0] * products[0] + gains[1] * products[1], 0.0F);
  const float wanted = (energies[0] + energies[1]) / (gains[0] * gains[0] + gains[1] * gains[1]);
  constexpr float kMostBoost = 4;  // in energy, for channels that cancel
  const float energy =
      std::min(wanted, kMostBoost * projected / std::pow(gains[0] * gains[0] + gains[1] * gains[1], 2.0F));
  const float scale = std::sqrt(energy / (projected + kTiny));

  const float exponent = plan_.tuning.noise_exponent;
  float weight = kTiny;
  float distortion = 0;
  for (int ch = 0; ch < 2; ++ch) {
    const float decoded = gains[ch] * gains[ch] * energy;
    const float error = std::max(energies[ch] + decoded - 2 * gains[ch] * scale * products[ch], 0.0F);
    const float hole = std::sqrt(energies[ch]) - std::sqrt(decoded);
    weight += spectrum.weights[ch][piece] * std::pow(gains[ch], 2 * exponent);
    distortion +=
        spectrum.weights[ch][piece] *
        std::pow(plan_.tuning.mp3_intensity_price * error + spectrum.pieces->hole_price[piece] * hole * hole, exponent);
  }
  const int louder = energies[1] > energies[0] ? kRight : kLeft;
  terms.companded_sum[piece] =
      spectrum.sums[louder].companded_sum[piece] * std::pow(energy / (energies[louder] + kTiny), 3.0F / 8);
  terms.energy[piece] = energy;
  terms.weight[piece] = weight;
  terms.cover[piece] = 0;
  terms.fixed_noise[piece] = std::pow(distortion / weight, 1 / exponent);
  return scale;
}

void Intensity::estimate(const GranuleSpectrum& spectrum, search::BandValues& costs) {
  const Pieces& pieces = *spectrum.pieces;
  Pricing::fill_own_terms(spectrum, kLeft, terms_);
  const Position* position = &positions_.front();
  for (int piece = first_band_; piece < pieces.count(); ++piece) {
    if (pieces[piece].band <= kLastBand) position = &position_of(spectrum, pieces[piece].band);
    fill_terms(spectrum, piece, *position, terms_);
  }
  search::estimate_costs(terms_, plan_.log2_lambda, plan_.tuning, costs);
  for (int piece = first_band_; piece <= kLastBand; ++piece) costs[piece] += kPositionBits;
}

void Intensity::silence(int bound, ChannelTarget& right) {
  for (int piece = bound; piece < right.pieces->count(); ++piece) {
    if ((*right.pieces)[piece].band >= bound) right.terms.energy[piece] = right.terms.weight[piece] = 0;
  }
}

void Intensity::apply(const Header& header, const GranuleSpectrum& spectrum, CodedChannel& right,
                      ChannelTarget& left) const {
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
    const int band = std::min(pieces[piece].band, kLastBand);
    const Position& position = position_of(spectrum, band);
    right.data.scalefac[band] = static_cast<uint8_t>(position.is_pos);
    room[band] =
        static_cast<uint8_t>(position.is_pos + (header.is_lsf() ? 1 : 0));  // there the highest value is illegal
    const float scale = fill_terms(spectrum, piece, position, left.terms);
    for (int i = pieces.edges[piece]; i < pieces.edges[piece + 1]; ++i) {
      left.lines[i] =
          scale * (position.gains.left * spectrum.lines[kLeft][i] + position.gains.right * spectrum.lines[kRight][i]);
    }
  }
  right.part2_bits = *fit_scalefac_compress(header, 1, room, {}, right.info);
  if (header.is_lsf()) right.info.scalefac_compress += kLsfIntensityScale;
  right.info.part2_3_length = right.part2_bits + huffman_bits;
}

}  // namespace sone::mpa::layer3

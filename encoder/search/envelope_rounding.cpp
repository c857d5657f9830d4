#include "encoder/search/envelope_rounding.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "encoder/search/rounding.h"

namespace sone::search {
namespace {

/// A bound on the work of a band. It is seldom reached.
constexpr int kMostMoves = 24;
/// A move of more bits than this never pays.
constexpr float kMostMoveBits = 100;
/// Lines further apart than this share no codeword.
constexpr int kCodewordReach = 3;
constexpr float kTinyEnergy = 1e-3F;

float power_43(int magnitude) {
  static const auto table = [] {
    std::array<float, kMaxQuantised + 1> powers{};
    for (size_t i = 0; i < powers.size(); ++i) powers[i] = static_cast<float>(std::pow(i, 4.0 / 3));
    return powers;
  }();
  return table[magnitude];
}

/// Glasberg and Moore's equivalent rectangular bandwidth.
float erb_hz(float hz) { return 24.7F + 0.108F * hz; }

}  // namespace

EnvelopeRounder::LagValues EnvelopeRounder::Ear::effect_of(int line, float change) const {
  const float* at = decoded() + line;
  LagValues effect;
#pragma omp simd
  for (int lag = 0; lag < kLags; ++lag) effect[lag] = change * (at[lag] + at[-lag] + (lag == 0 ? change : 0));
  return effect;
}

float EnvelopeRounder::Ear::cost_of(int line, float change) const {
  const LagValues effect = effect_of(line, change);
  float cost = 0;
#pragma omp simd reduction(+ : cost)
  for (int lag = 0; lag < kLags; ++lag) cost += prices[lag] * effect[lag] * (effect[lag] + 2 * errors[lag]);
  return cost + noise_price * change * (change + 2 * (decoded()[line] - original()[line]));
}

void EnvelopeRounder::Ear::move(int line, float change) {
  const LagValues effect = effect_of(line, change);
  for (int lag = 0; lag < kLags; ++lag) errors[lag] += effect[lag];
  padded_decoded[kLags + line] += change;
}

void EnvelopeRounder::round(const RoundingBlock& block, float log2_lambda, const LineBits& bits) {
  decode(block);
  for (Ear& ear : ears_) ear.errors = {};
  for (int index = 0; index < std::ssize(block.bands); ++index) {
    const RoundingBand& band = block.bands[index];
    if (band.gain[0] == 0 && band.gain[1] == 0) {
      for (Ear& ear : ears_) ear.errors = {};
      continue;
    }
    const LagValues prices = lag_prices(band, block.line_hz);
    for (int channel = 0; channel < block.channels; ++channel) {
      if (block.line_hz == 0) ears_[channel].errors = {};  // the band before is of another window
      measure(band, band.weight[channel], prices, log2_lambda, ears_[channel]);
    }
    list_moves(block, index, bits);
    for (int moves = 0; moves < kMostMoves && make_best_move(block, band, bits); ++moves) continue;
  }
}

void EnvelopeRounder::decode(const RoundingBlock& block) {
  const auto count = static_cast<int>(block.bands.size());
  for (int signal = 0; signal < 2; ++signal) {
    for (int index = 0; index < count; ++index) step_sizes_[signal][index] = block.bands[index].gain[signal];
    step_sizes_[signal] = step_sizes(step_sizes_[signal], count);
  }
  for (Ear& ear : ears_) ear.padded_original = ear.padded_decoded = {};
  for (int index = 0; index < count; ++index) {
    const RoundingBand& band = block.bands[index];
    for (int line = band.first_line; line < band.end_line; ++line) {
      std::array<float, 2> values{};
      for (int signal = 0; signal < block.channels; ++signal) {
        if (band.gain[signal] == 0) continue;
        values[signal] = std::copysign(step_sizes_[signal][index] * power_43(block.magnitudes[signal][line]),
                                       block.signal_lines[signal][line]);
      }
      for (int channel = 0; channel < block.channels; ++channel) {
        ears_[channel].padded_original[kLags + line] = block.channel_lines[channel][line];
        ears_[channel].padded_decoded[kLags + line] =
            band.mix[channel][0] * values[0] + band.mix[channel][1] * values[1];
      }
    }
  }
}

/// Against noise, for errors that are squared and divided by four times the band's energy.
EnvelopeRounder::LagValues EnvelopeRounder::lag_prices(const RoundingBand& band, float line_hz) const {
  LagValues prices{tuning_.envelope_mean_price * band.hole_price};
  if (line_hz == 0) return prices;
  const float hz = line_hz * static_cast<float>(band.first_line + band.end_line) / 2;
  const float fastest_lag = std::min(tuning_.envelope_fastest_hz, tuning_.envelope_fastest_erb * erb_hz(hz)) / line_hz;
  // A harmonic is there at a positive and a negative lag. The prices fall as exp(-(lag / fastest_lag)^2).
  float price = 2 * tuning_.envelope_price * std::pow(hz / 4000, tuning_.envelope_price_slope);
  const float first_fall = std::exp(-1 / (fastest_lag * fastest_lag));
  float fall = first_fall;
  for (int lag = 1; lag < kLags; ++lag, fall *= first_fall * first_fall) prices[lag] = price *= fall;
  return prices;
}

/// The ear comes with what the band before has left of its errors.
void EnvelopeRounder::measure(const RoundingBand& band, float weight, const LagValues& lag_prices, float log2_lambda,
                              Ear& ear) const {
  LagValues errors{};
  float energy = kTinyEnergy;
  float noise = kTinyEnergy;
  for (int line = band.first_line; line < band.end_line; ++line) {
    const float* original = ear.original() + line;
    const float* decoded = ear.decoded() + line;
    const float error = *decoded - *original;
    energy += *original * *original;
    noise += error * error;
#pragma omp simd
    for (int lag = 0; lag < kLags; ++lag)
      errors[lag] += error / 2 * (original[lag] + decoded[lag] + original[-lag] + decoded[-lag]);
  }

  const float roots = std::sqrt(energy) + std::sqrt(std::max(energy + errors[0], 0.0F));
  const float per_squared_error = 1 / (roots * roots);
  const float total = noise + band.hole_price * errors[0] * errors[0] * per_squared_error;
  const auto lines = static_cast<float>(band.end_line - band.first_line);
  const float exponent = tuning_.noise_exponent;
  ear.noise_price = exponent * weight * std::exp2(exponent * std::log2(total / lines) - log2_lambda) / total;
  const float carry = weight > 0 ? tuning_.envelope_carry * energy / std::max(energy, ear.energy) : 0;
  ear.energy = energy;
  for (int lag = 0; lag < kLags; ++lag) {
    ear.prices[lag] = ear.noise_price * lag_prices[lag] * per_squared_error;
    ear.errors[lag] = weight > 0 ? errors[lag] + carry * ear.errors[lag] : 0;
  }
}

void EnvelopeRounder::list_moves(const RoundingBlock& block, int index, const LineBits& bits) {
  const RoundingBand& band = block.bands[index];
  moves_.clear();
  for (int signal = 0; signal < block.channels; ++signal) {
    for (int line = band.first_line; line < band.end_line && band.gain[signal] > 0; ++line) {
      const float value = block.signal_lines[signal][line];
      const int present = block.magnitudes[signal][line];
      const float root = std::sqrt(std::abs(value));
      const float distance = root * std::sqrt(root) * band.gain[signal] - static_cast<float>(present);
      const int other = present + (distance > 0 ? 1 : -1);
      if (std::abs(distance) <= tuning_.envelope_doubt || other > kMaxQuantised) continue;
      const float more_bits = bits.more_bits(signal, band.index, line, other);
      if (more_bits > kMostMoveBits) continue;
      const float growth = step_sizes_[signal][index] * (power_43(other) - power_43(present));
      moves_.push_back({signal, line, other, std::signbit(value) ? -growth : growth, more_bits});
    }
  }
}

bool EnvelopeRounder::make_best_move(const RoundingBlock& block, const RoundingBand& band, const LineBits& bits) {
  Move* best = nullptr;
  float least = 0;
  for (Move& move : moves_) {
    float cost = tuning_.envelope_bit_price * move.bits;
    for (int channel = 0; channel < block.channels; ++channel) {
      const float share = band.mix[channel][move.signal];
      if (share != 0) cost += ears_[channel].cost_of(move.line, share * move.change);
    }
    if (cost < least && move.bits <= kMostMoveBits) {
      least = cost;
      best = &move;
    }
  }
  if (best == nullptr) return false;

  const Move made = std::exchange(*best, moves_.take_last());
  block.magnitudes[made.signal][made.line] = made.magnitude;
  for (int channel = 0; channel < block.channels; ++channel)
    ears_[channel].move(made.line, band.mix[channel][made.signal] * made.change);
  for (Move& move : moves_) {
    if (move.signal == made.signal && std::abs(move.line - made.line) <= kCodewordReach)
      move.bits = bits.more_bits(move.signal, band.index, move.line, move.magnitude);
  }
  return true;
}

}  // namespace sone::search

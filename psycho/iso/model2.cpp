#include "psycho/iso/model2.h"

#include <algorithm>
#include <cmath>

#include "psycho/scales.h"

namespace sone::psycho::iso {
namespace {

constexpr float kTiny = 1e-20F;

float magnitude(std::complex<float> value) { return std::sqrt(std::norm(value)); }

/// cos f + j sin f
std::complex<float> phasor(std::complex<float> value) {
  const float r = magnitude(value);
  return r > kTiny ? value / r : 1;
}

}  // namespace

SpectrumHistory::SpectrumHistory(int fft_size)
    : fft_(fft_size), energy_(fft_size / 2 + 1), unpredictability_(energy_.size()) {
  for (Spectrum& spectrum : spectra_) spectrum.resize(energy_.size());
}

void SpectrumHistory::advance(const float* centre) {
  std::rotate(spectra_, spectra_ + 2, spectra_ + 3);
  const auto& [now, last, before] = spectra_;
  fft_.transform(centre, spectra_[0]);
  for (size_t w = 0; w < now.size(); ++w) {
    const float predicted_r = 2 * magnitude(last[w]) - magnitude(before[w]);
    const std::complex<float> last_phasor = phasor(last[w]);
    const std::complex<float> predicted = predicted_r * last_phasor * last_phasor * std::conj(phasor(before[w]));
    energy_[w] = std::norm(now[w]);
    unpredictability_[w] = magnitude(now[w] - predicted) / (magnitude(now[w]) + std::abs(predicted_r) + kTiny);
  }
}

double spreading_function(Spreading kind, double from_bark, double to_bark) {
  // The texts give the steeper slope to j >= i. Table C.7's norms, like the ear, have it towards lower frequencies.
  const double slope = kind == Spreading::layers_1_2 ? 1.05 : to_bark >= from_bark ? 1.5 : 3;
  const double tmpx = slope * (to_bark - from_bark);
  const double x = 8 * std::min(std::pow(tmpx - 0.5, 2) - 2 * (tmpx - 0.5), 0.0);
  const double tmpy = 15.811389 + 7.5 * (tmpx + 0.474) - 17.5 * std::hypot(1.0, tmpx + 0.474);
  return tmpy < (kind == Spreading::layers_1_2 ? -100 : -60) ? 0 : std::pow(10.0, (x + tmpy) / 10);
}

std::vector<Partition> partitions_by_rule(int sample_rate_hz, int fft_size) {
  const auto bark_of = [&](double line) { return bark(line * sample_rate_hz / fft_size); };
  std::vector<Partition> partitions;
  for (int first = 0; first <= fft_size / 2; first += partitions.back().lines) {
    int lines = 1;
    while (first + lines <= fft_size / 2 && bark_of(first + lines + 0.5) - bark_of(first) < 1.0 / 3) ++lines;
    partitions.push_back({lines, static_cast<float>(bark_of(first + (lines - 1) / 2.0)), 0, 0, 0});
  }
  return partitions;
}

std::vector<Partition> partitions_for(const std::span<const Partition> (&tables)[3], int sample_rate_hz, int fft_size) {
  if (const auto table = table_index(sample_rate_hz)) return {tables[*table].begin(), tables[*table].end()};
  std::vector<Partition> partitions = partitions_by_rule(sample_rate_hz, fft_size);
  for (Partition& partition : partitions) {
    const auto distance = [&](const Partition& other) { return std::abs(other.bval - partition.bval); };
    const Partition& model = *std::ranges::min_element(tables[*table_index(44100)], {}, distance);
    partition.minval_db = model.minval_db;
    partition.tmn_db = model.tmn_db;
    partition.qthr = model.qthr * static_cast<float>(partition.lines) / static_cast<float>(model.lines);
  }
  return partitions;
}

PartitionThresholds::PartitionThresholds(std::vector<Partition> partitions, Spreading spreading, float nmt_db)
    : partitions_(std::move(partitions)),
      nmt_db_(nmt_db),
      energy_(partitions_.size()),
      weighted_unpredictability_(partitions_.size()),
      threshold_(partitions_.size()) {
  for (const Partition& to : partitions_) {
    double total = 0;
    for (const Partition& from : partitions_) total += spreading_function(spreading, from.bval, to.bval);
    for (const Partition& from : partitions_)
      spreading_.push_back(static_cast<float>(spreading_function(spreading, from.bval, to.bval) / total));
  }
}

void PartitionThresholds::compute(std::span<const float> line_energy, std::span<const float> unpredictability) {
  const size_t count = partitions_.size();
  for (size_t b = 0, w = 0; b < count; ++b) {
    energy_[b] = weighted_unpredictability_[b] = 0;
    for (const size_t end = w + partitions_[b].lines; w < end; ++w) {
      energy_[b] += line_energy[w];
      weighted_unpredictability_[b] += line_energy[w] * unpredictability[w];
    }
  }
  for (size_t b = 0; b < count; ++b) {
    float en = 0;
    float ct = 0;
    for (size_t bb = 0; bb < count; ++bb) {
      en += energy_[bb] * spreading_[b * count + bb];
      ct += weighted_unpredictability_[bb] * spreading_[b * count + bb];
    }
    const float tb = std::clamp(-0.299F - 0.43F * std::log((ct + kTiny) / (en + kTiny)), 0.0F, 1.0F);
    const float snr_db = std::max(partitions_[b].minval_db, std::lerp(nmt_db_, partitions_[b].tmn_db, tb));
    threshold_[b] = en * std::pow(10.0F, -snr_db / 10);
  }
}

void PartitionThresholds::spread_over_lines(std::span<const float> by_partition, std::span<float> by_line) const {
  auto line = by_line.begin();
  for (size_t b = 0; b < partitions_.size(); ++b)
    line = std::fill_n(line, partitions_[b].lines, by_partition[b] / static_cast<float>(partitions_[b].lines));
  std::fill(line, by_line.end(), line[-1]);
}

}  // namespace sone::psycho::iso

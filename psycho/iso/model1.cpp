#include "psycho/iso/model1.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "codec/format.h"
#include "psycho/iso/tables.h"
#include "psycho/scales.h"

namespace sone::psycho::iso {
namespace {

float to_db(float power) { return 10 * std::log10(power + 1e-20F); }
float to_power(float db) { return std::pow(10.0F, db / 10); }

/// Step 6: the higher the line, the more are skipped.
std::vector<Model1::Line> subsampled_lines(int fft_size, int sample_rate_hz, float quiet_offset_db) {
  const double top_hz = std::min(20250.0, sample_rate_hz * 15.0 / 32);
  const double line_hz = static_cast<double>(sample_rate_hz) / fft_size;
  std::vector<Model1::Line> lines;
  for (int k = 1; k * line_hz <= top_hz; k += k < 48 ? 1 : k < 96 ? 2 : k < 192 || fft_size == 512 ? 4 : 8) {
    const auto quiet_db = static_cast<float>(absolute_threshold_db(k * line_hz)) + quiet_offset_db;
    lines.push_back({k, static_cast<float>(bark(k * line_hz)), quiet_db, quiet_db});
  }
  return lines;
}

/// ISO/IEC 11172-3, Table D.2, or else a band for each Bark.
std::vector<int> critical_band_tops(int layer, int sample_rate_hz, std::span<const Model1::Line> lines) {
  std::vector<int> tops;
  if (const auto table = table_index(sample_rate_hz)) {
    for (const int i : (layer == 1 ? kLayer1CriticalBands : kLayer2CriticalBands)[*table])
      tops.push_back(lines[i - 1].k);
    return tops;
  }
  for (size_t i = 0; i < lines.size(); ++i) {
    if (i + 1 == lines.size() || std::floor(lines[i + 1].bark) > std::floor(lines[i].bark)) tops.push_back(lines[i].k);
  }
  return tops;
}

/// How far to either side a tonal component must stand out (step 4b).
int tonal_reach(int k) { return k < 63 ? 2 : k < 127 ? 3 : k < 255 ? 6 : 12; }

/// vf of step 6, for dz from -3 to 8 Bark.
float masking_function_db(float dz, float level_db) {
  if (dz < -1) return 17 * (dz + 1) - (0.4F * level_db + 6);
  if (dz < 0) return (0.4F * level_db + 6) * dz;
  if (dz < 1) return -17 * dz;
  return -(dz - 1) * (17 - 0.15F * level_db) - 17;
}

/// av of step 6.
float masking_index_db(bool is_tonal, float z) {
  return is_tonal ? -1.525F - 0.275F * z - 4.5F : -1.525F - 0.175F * z - 0.5F;
}

}  // namespace

Model1::Model1(int layer, int sample_rate_hz, int bitrate_bps_per_channel)
    : fft_(layer == 1 ? 512 : 1024),
      lines_(subsampled_lines(fft_.size(), sample_rate_hz, bitrate_bps_per_channel >= 96000 ? -12 : 0)),
      band_tops_(critical_band_tops(layer, sample_rate_hz, lines_)),
      level_db_(fft_.size() / 2 + 1),
      residue_(level_db_.size()) {
  size_t i = 0;
  for (int k = 0; k < std::ssize(level_db_); ++k) {
    if (i + 1 < lines_.size() && lines_[i + 1].k - k < k - lines_[i].k) ++i;
    nearest_line_.push_back(i);
  }
}

void Model1::analyse(const float* centre) {
  fft_.transform(centre, spectrum_);
  const auto scale = static_cast<float>(to_power(kFullScaleDb) / fft_.sine_energy(kFullScale));
  for (size_t k = 0; k < spectrum_.size(); ++k) {
    residue_[k] = scale * std::norm(spectrum_[k]);
    level_db_[k] = to_db(residue_[k]);
  }
  maskers_.clear();
  find_tonal_components();
  find_non_tonal_components();
  decimate_maskers();
  add_up_thresholds();
}

void Model1::find_tonal_components() {
  constexpr float kProminenceDb = 7;
  const std::vector<float>& x = level_db_;
  for (int k = 3; k <= 250 * fft_.size() / 512; ++k) {
    const int reach = tonal_reach(k);
    bool is_tonal = x[k] > x[k - 1] && x[k] >= x[k + 1];
    for (int j = 2; j <= reach && is_tonal; ++j) is_tonal = x[k] - std::max(x[k - j], x[k + j]) >= kProminenceDb;
    if (!is_tonal) continue;
    maskers_.push_back({k, to_db(to_power(x[k - 1]) + to_power(x[k]) + to_power(x[k + 1])), true});
    std::fill_n(&residue_[k - reach], 2 * reach + 1, 0.0F);
  }
}

void Model1::find_non_tonal_components() {
  int first = 1;
  for (const int top : band_tops_) {
    const auto k = static_cast<int>(std::lround(std::sqrt(first * top)));
    maskers_.push_back({k, to_db(std::accumulate(&residue_[first], &residue_[top + 1], 0.0F)), false});
    first = top + 1;
  }
}

void Model1::decimate_maskers() {
  constexpr float kLeastDistanceBark = 0.5F;
  std::erase_if(maskers_, [this](const Masker& masker) { return masker.level_db < line_near(masker.k).quiet_db; });
  for (size_t i = 0; i + 1 < maskers_.size() && maskers_[i + 1].is_tonal;) {  // the tonal ones come first, rising
    const Masker& low = maskers_[i];
    const Masker& high = maskers_[i + 1];
    if (line_near(high.k).bark - line_near(low.k).bark < kLeastDistanceBark) {
      maskers_.erase(maskers_.begin() + static_cast<ptrdiff_t>(low.level_db < high.level_db ? i : i + 1));
    } else {
      ++i;
    }
  }
}

void Model1::add_up_thresholds() {
  for (Line& line : lines_) {
    float power = to_power(line.quiet_db);
    for (const Masker& masker : maskers_) {
      const float z = line_near(masker.k).bark;
      const float dz = line.bark - z;
      if (dz < -3 || dz >= 8) continue;
      power +=
          to_power(masker.level_db + masking_index_db(masker.is_tonal, z) + masking_function_db(dz, masker.level_db));
    }
    line.threshold_db = to_db(power);
  }
}

SubbandValues Model1::signal_to_mask_db(const SubbandValues& scf_max) const {
  constexpr float kPeakToRmsDb = 10;
  SubbandValues ratios;
  const int width = fft_.size() / 2 / static_cast<int>(ratios.size());
  for (int sb = 0; sb < std::ssize(ratios); ++sb) {
    float level_db = 20 * std::log10(scf_max[sb] * kFullScale) - kPeakToRmsDb;
    float threshold_db = line_near(sb * width).threshold_db;
    for (int k = sb * width; k < (sb + 1) * width; ++k) {
      level_db = std::max(level_db, level_db_[k]);
      if (line_near(k).k == k) threshold_db = std::min(threshold_db, line_near(k).threshold_db);
    }
    ratios[sb] = level_db - threshold_db;
  }
  return ratios;
}

}  // namespace sone::psycho::iso

#include "codec/sbr/frequency_tables.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "codec/sbr/tables.h"
#include "codec/status.h"

namespace sone::sbr {
namespace {

using Widths = std::vector<int>;

int nint(double x) { return static_cast<int>(std::floor(x + 0.5)); }
double octaves(int low, int high) { return std::log2(static_cast<double>(high) / low); }
int qmf_band_at(double frequency_hz, int rate_hz) { return nint(2 * dsp::kQmfBands * frequency_hz / rate_hz); }

/// `count` widths, ascending, that split low..high into equal parts of a logarithmic scale.
Widths geometric_widths(int low, int high, int count) {
  const auto border = [=](double i) { return nint(low * std::pow(static_cast<double>(high) / low, i / count)); };
  Widths widths(count);
  for (int i = 0; i < count; ++i) widths[i] = border(i + 1) - border(i);
  std::ranges::sort(widths);
  return widths;
}

double lowest_start_hz(int rate_hz) { return rate_hz < 32000 ? 3000 : rate_hz < 64000 ? 4000 : 5000; }

/// k0 (4.6.18.3.2.1)
int start_band(int start_freq, int rate_hz) {
  const auto row = std::find_if(kStartOffsets.begin(), kStartOffsets.end() - 1,
                                [=](const StartOffsets& candidate) { return candidate.rate_hz >= rate_hz; });
  return qmf_band_at(lowest_start_hz(rate_hz), rate_hz) + row->offsets[start_freq];
}

/// k2 (4.6.18.3.2.1)
int stop_band(int stop_freq, int k0, int rate_hz) {
  constexpr int kSteps = 13;
  if (stop_freq > kSteps) return std::min(dsp::kQmfBands, (stop_freq == 14 ? 2 : 3) * k0);
  const int lowest = qmf_band_at(2 * lowest_start_hz(rate_hz), rate_hz);
  const Widths steps = geometric_widths(lowest, dsp::kQmfBands, kSteps);
  return std::min(dsp::kQmfBands, std::accumulate(steps.begin(), steps.begin() + stop_freq, lowest));
}

/// The master table's widths for bs_freq_scale 0; none if the range is too narrow.
Widths linear_widths(int range, bool alter_scale) {
  const int width = alter_scale ? 2 : 1;
  const int count = alter_scale ? 2 * nint(range / 4.0) : range / 2 * 2;
  if (count == 0) return {};
  Widths widths(count, width);
  const int excess = count * width - range;
  for (int i = 0; i < excess; ++i) --widths[i];
  for (int i = 0; i < -excess; ++i) ++widths[count - 1 - i];
  return widths;
}

/// Likewise for the other scales: one region, or an octave and then a region that may be coarser.
Widths logarithmic_widths(int k0, int k2, const SpectrumSettings& spectrum) {
  const double bands_per_octave = 14 - 2 * spectrum.freq_scale;
  const auto region = [=](int low, int high, double warp) {
    return geometric_widths(low, high, 2 * nint(bands_per_octave * octaves(low, high) / (2 * warp)));
  };
  if (k2 <= 2.2449 * k0) return region(k0, k2, 1);

  Widths lower = region(k0, 2 * k0, 1);
  Widths upper = region(2 * k0, k2, spectrum.alter_scale ? 1.3 : 1);
  if (upper.empty()) return {};
  if (upper.front() < lower.back()) {
    const int change = std::min(lower.back() - upper.front(), (upper.back() - upper.front()) / 2);
    upper.front() += change;
    upper.back() -= change;
    std::ranges::sort(upper);
  }
  lower.insert(lower.end(), upper.begin(), upper.end());
  return lower;
}

Result<BandTable> master_table(const SpectrumSettings& spectrum, int rate_hz) {
  const int k0 = start_band(spectrum.start_freq, rate_hz);
  const int k2 = stop_band(spectrum.stop_freq, k0, rate_hz);
  const int widest = rate_hz <= 32000 ? kMaxBands : rate_hz < 48000 ? 35 : 32;
  if (k0 < 1 || k2 <= k0 || k2 - k0 > widest) return invalid_data("an SBR header has an illegal frequency range");

  const Widths widths =
      spectrum.freq_scale == 0 ? linear_widths(k2 - k0, spectrum.alter_scale) : logarithmic_widths(k0, k2, spectrum);
  if (widths.empty() || std::ranges::min(widths) < 1) return invalid_data("an SBR header has an empty frequency band");
  BandTable master{static_cast<int>(widths.size()), {static_cast<uint8_t>(k0)}};
  for (int i = 0; i < master.count; ++i) master.borders[i + 1] = static_cast<uint8_t>(master[i] + widths[i]);
  return master;
}

/// fTableHigh, fTableLow and fTableNoise (4.6.18.3.2.2)
Status derive_tables(const BandTable& master, const SpectrumSettings& spectrum, FrequencyTables& tables) {
  if (spectrum.xover_band >= master.count || master[spectrum.xover_band] > kCoreBands) {
    return invalid_data("an SBR header has its crossover out of range");
  }
  tables.k0 = master[0];
  tables.kx = master[spectrum.xover_band];
  tables.k2 = master[master.count];

  BandTable& high = tables.high;
  high.count = master.count - spectrum.xover_band;
  std::copy_n(&master.borders[spectrum.xover_band], high.count + 1, high.borders.begin());

  BandTable& low = tables.low;
  low.count = (high.count + 1) / 2;
  for (int i = 0; i <= low.count; ++i) low.borders[i] = high.borders[std::max(0, 2 * i - high.count % 2)];

  BandTable& noise = tables.noise;
  noise.count = std::max(1, nint(spectrum.noise_bands * octaves(tables.kx, tables.k2)));
  if (noise.count > kMaxNoiseBands) return invalid_data("an SBR header has too many noise bands");
  noise.borders[0] = low.borders[0];
  for (int band = 0, i = 0; band < noise.count; ++band) {
    i += (low.count - i) / (noise.count - band);
    noise.borders[band + 1] = low.borders[i];
  }
  return {};
}

/// 4.6.18.6.3. Each patch ends on a border of the master table and shifts by an even number of bands; if it can, one
/// ends near 16 kHz.
Status construct_patches(const BandTable& master, int rate_hz, FrequencyTables& tables) {
  const int k0 = tables.k0;
  const int goal = qmf_band_at(16000, rate_hz);
  int cap = 0;  // the highest border that the next patch may end on
  while (cap < master.count && master[cap] < goal) ++cap;

  for (int target = tables.kx, reach = k0, end = 0; end != tables.k2;) {
    const std::pair before(cap, reach);
    int border = cap;
    while (master[border] > k0 - 1 + reach - (master[border] + k0) % 2) --border;
    end = master[border];
    if (end > target) {
      if (tables.patch_count == std::ssize(tables.patch_list))
        return invalid_data("an SBR header has too many patches");
      tables.patch_list[tables.patch_count++] = {k0 - (end + k0) % 2 - (end - target), target, end - target};
      target = reach = end;
    } else {
      reach = tables.kx;
    }
    if (master[cap] - end < 3) cap = master.count;
    if (end != tables.k2 && before == std::pair(cap, reach))
      return invalid_data("an SBR header's range has no patches");
  }
  if (tables.patch_count > 1 && tables.patches().back().width < 3) --tables.patch_count;
  return {};
}

/// fTableLim (4.6.18.3.2.3): the low-resolution and patch borders, thinned out in favour of the latter.
BandTable limiter_table(const FrequencyTables& tables, int limiter_bands) {
  if (limiter_bands == 0) return {1, {static_cast<uint8_t>(tables.kx), static_cast<uint8_t>(tables.k2)}};
  const auto is_patch_border = [&](int border) {
    return border == tables.kx || border == tables.k2 ||
           std::ranges::any_of(tables.patches(), [=](Patch patch) { return patch.target + patch.width == border; });
  };
  std::vector<int> borders(tables.low.borders.begin(), tables.low.borders.begin() + tables.low.count + 1);
  for (const Patch& patch : tables.patches().subspan(1)) borders.push_back(patch.target);
  std::ranges::sort(borders);

  for (auto low = borders.begin(); low + 1 != borders.end();) {
    const auto high = low + 1;
    const bool too_narrow = kLimiterBandsPerOctave[limiter_bands] * octaves(*low, *high) < 0.49;
    if (too_narrow && (*high == *low || !is_patch_border(*high))) {
      borders.erase(high);
    } else if (too_narrow && !is_patch_border(*low)) {
      low = borders.erase(low);
    } else {
      ++low;
    }
  }
  BandTable limiter{static_cast<int>(borders.size()) - 1};
  std::ranges::copy(borders, limiter.borders.begin());
  return limiter;
}

void fill_owners(BandTable& table) {
  for (int band = 0; band < table.count; ++band)
    std::fill_n(table.owners.begin() + table[band], table.width(band), band);
}

}  // namespace

Result<FrequencyTables> make_frequency_tables(const Header& header, int rate_hz) {
  const Result<BandTable> master = master_table(header.spectrum, rate_hz);
  SONE_TRY(master);
  FrequencyTables tables;
  SONE_TRY(derive_tables(*master, header.spectrum, tables));
  SONE_TRY(construct_patches(*master, rate_hz, tables));
  tables.limiter = limiter_table(tables, header.adjuster.limiter_bands);
  for (BandTable* table : {&tables.high, &tables.low, &tables.noise, &tables.limiter}) fill_owners(*table);
  return tables;
}

}  // namespace sone::sbr

#include "apps/report/timeline.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace sone::app {

void Timeline::pool(std::span<const float> power, float count, size_t column) {
  if (column >= counts_.size()) {
    counts_.resize(column + 1);
    power_.resize(counts_.size() * rows_);
  }
  counts_[column] += count;
  float* const pooled = &power_[column * rows_];
  for (size_t row = 0; row < rows_; ++row)
    pooled[row] = pooling_ == Pooling::mean ? pooled[row] + power[row] : std::max(pooled[row], power[row]);
}

void Timeline::merge_columns() {
  const std::vector<float> power = std::exchange(power_, {});
  const std::vector<float> counts = std::exchange(counts_, {});
  for (size_t column = 0; column < counts.size(); ++column)
    pool({&power[column * rows_], rows_}, counts[column], column / 2);
  frames_per_column_ *= 2;
}

void Timeline::add(int64_t frame, std::span<const float> power) {
  while (std::cmp_greater_equal(frame / frames_per_column_, kMaxColumns)) merge_columns();
  pool(power, 1, frame / frames_per_column_);
}

std::vector<uint8_t> Timeline::levels(float floor_db) const {
  std::vector<uint8_t> levels(power_.size());
  for (size_t i = 0; i < levels.size(); ++i) {
    const float power = pooling_ == Pooling::mean ? power_[i] / counts_[i / rows_] : power_[i];
    levels[i] = static_cast<uint8_t>(std::lround(std::min(255.0F, std::max(0.0F, 10 * std::log10(power) - floor_db))));
  }
  return levels;
}

}  // namespace sone::app

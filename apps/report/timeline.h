#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace sone::app {

/// A picture of power over time in bounded memory: when it is full, its columns merge in pairs.
class Timeline {
 public:
  static constexpr size_t kMaxColumns = 1024;
  enum class Pooling { mean, maximum };

  Timeline(size_t rows, Pooling pooling) : rows_(rows), pooling_(pooling) {}

  /// Pools one value for each row into the column of this frame.
  void add(int64_t frame, std::span<const float> power);

  size_t rows() const { return rows_; }
  int64_t frames_per_column() const { return frames_per_column_; }
  /// Column after column, in steps of 1 dB from `floor_db`.
  std::vector<uint8_t> levels(float floor_db) const;

 private:
  void pool(std::span<const float> power, float count, size_t column);
  void merge_columns();

  size_t rows_;
  Pooling pooling_;
  int64_t frames_per_column_ = 1;
  std::vector<float> power_;   // by column and row
  std::vector<float> counts_;  // by column
};

}  // namespace sone::app

// Moves between the rows of a matrix and vectors that each hold a column of it. Subband samples are stored one time
// slot to a row; a kernel that wants one slot to a lane goes through these. Include it after <hwy/foreach_target.h>.
#if defined(SONE_DSP_COLUMNS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SONE_DSP_COLUMNS_INL_H
#undef SONE_DSP_COLUMNS_INL_H
#else
#define SONE_DSP_COLUMNS_INL_H
#endif

#include <algorithm>

#include "codec/dsp/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace sone::simd::HWY_NAMESPACE {

/// Lane i of columns[c] becomes row(i)[c], for c below `count` rounded up to whole vectors. If there are fewer `rows`
/// than lanes, the last row is repeated.
template <class Row, class Iterator>
HWY_INLINE void load_columns(Row row, int rows, int count, Iterator columns) {
  for (int c = 0; c < count; c += kLanes) {
    Floats tile[kLanes];
    for (int i = 0; i < kLanes; ++i) tile[i] = load(row(std::min(i, rows - 1)) + c);
    transpose(FloatTag(), tile);
    for (int i = 0; i < kLanes; ++i) columns[c + i] = tile[i];
  }
}

/// The reverse; lanes from `rows` up are dropped.
template <class Iterator, class Row>
HWY_INLINE void store_columns(Iterator columns, int count, Row row, int rows) {
  for (int c = 0; c < count; c += kLanes) {
    Floats tile[kLanes];
    for (int i = 0; i < kLanes; ++i) tile[i] = columns[c + i];
    transpose(FloatTag(), tile);
    for (int i = 0; i < kLanes; ++i) {
      if (i < rows) store(tile[i], row(i) + c);
    }
  }
}

}  // namespace sone::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

#pragma once

#if defined(__SSE2__)
#include <xmmintrin.h>
#endif

namespace sone::dsp {

/// While it lives, this thread treats denormal floats as zero. Recursive filters decay into them in silence, and x86
/// processors then slow down a hundredfold. Other processors do not, and are left alone.
class FlushDenormals {
 public:
  FlushDenormals(const FlushDenormals&) = delete;
  FlushDenormals& operator=(const FlushDenormals&) = delete;

#if defined(__SSE2__)
  FlushDenormals() : saved_(_mm_getcsr()) { _mm_setcsr(saved_ | kFlushToZero | kDenormalsAreZero); }
  ~FlushDenormals() { _mm_setcsr(saved_); }

 private:
  static constexpr unsigned kFlushToZero = 0x8000;
  static constexpr unsigned kDenormalsAreZero = 0x40;
  unsigned saved_;
#else
  FlushDenormals() {}  // not defaulted, or every guard would be an unused variable
#endif
};

}  // namespace sone::dsp

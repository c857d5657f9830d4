# The target sone_highway: Highway's headers, and something that tells them which instructions the processor has.
find_package(hwy REQUIRED)
add_library(sone_highway INTERFACE)

# Kernels assume vectors of four or eight floats that can be kept in arrays (see codec/dsp/simd-inl.h).
target_compile_definitions(sone_highway INTERFACE
  HWY_BROKEN_EMU128=0
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_AVX3|HWY_AVX3_DL|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")

if(CMAKE_SYSTEM_PROCESSOR STREQUAL aarch64)
  # Every such processor has NEON. Highway's dispatch would only add a demand for the crypto extension, under which GCC
  # cannot construct a struct of vectors; this is its one switch for that.
  target_compile_definitions(sone_highway INTERFACE TOOLCHAIN_MISS_SYS_AUXV_H)
endif()

if(hwy_VERSION VERSION_EQUAL 1.0.3 AND CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|aarch64)$")
  # Loading this release of libhwy takes several milliseconds: see codec/dsp/dispatch.cpp.
  set(SONE_LINKS_HIGHWAY OFF)
  target_compile_definitions(sone_highway INTERFACE SONE_OWN_DISPATCH)
  target_include_directories(sone_highway SYSTEM INTERFACE $<TARGET_PROPERTY:hwy::hwy,INTERFACE_INCLUDE_DIRECTORIES>)
else()
  set(SONE_LINKS_HIGHWAY ON)
  target_link_libraries(sone_highway INTERFACE hwy::hwy)
endif()

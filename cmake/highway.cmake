# The target sone_highway: Highway's headers, and something that tells them which instructions the processor has.
add_library(sone_highway INTERFACE)

find_package(hwy QUIET)
if(hwy_FOUND)
  get_target_property(highway_headers hwy::hwy INTERFACE_INCLUDE_DIRECTORIES)
else()
  # The headers are enough, so a cross build needs no Highway that was compiled for its system.
  find_path(SONE_HIGHWAY_HEADERS hwy/highway.h DOC "The folder that holds hwy/highway.h" REQUIRED)
  set(highway_headers ${SONE_HIGHWAY_HEADERS})
  file(STRINGS ${highway_headers}/hwy/highway.h hwy_VERSION REGEX "^#define HWY_(MAJOR|MINOR|PATCH) ")
  file(STRINGS ${highway_headers}/hwy/base.h version_since_1_1 REGEX "^#define HWY_(MAJOR|MINOR|PATCH) ")
  string(REGEX MATCHALL "[0-9]+" hwy_VERSION "${hwy_VERSION};${version_since_1_1}")
  list(JOIN hwy_VERSION . hwy_VERSION)
endif()
if(hwy_VERSION VERSION_LESS 1.0.3)
  message(FATAL_ERROR "sone needs Highway 1.0.3 or newer, not ${hwy_VERSION}")
endif()

# Loading libhwy 1.0.3 takes longer than a short file takes to decode. codec/dsp/dispatch.cpp stands in for it.
if(hwy_FOUND AND hwy_VERSION VERSION_GREATER 1.0.3)
  set(SONE_LINKS_HIGHWAY ON)
  target_link_libraries(sone_highway INTERFACE hwy::hwy)
else()
  set(SONE_LINKS_HIGHWAY OFF)
  target_include_directories(sone_highway SYSTEM INTERFACE ${highway_headers})
endif()

# The instruction sets that the kernels are compiled for, and tested on. They assume vectors of four or eight floats
# that can be kept in arrays (see codec/dsp/simd-inl.h), so whatever a later Highway adds stays off.
set(allowed HWY_AVX2 HWY_SSE4 HWY_NEON HWY_WASM HWY_EMU128)
if(hwy_VERSION VERSION_GREATER_EQUAL 1.0.5)
  list(APPEND allowed HWY_SSE2 HWY_NEON_WITHOUT_AES)
endif()
list(JOIN allowed | allowed)
target_compile_definitions(sone_highway INTERFACE "HWY_DISABLED_TARGETS=(~(${allowed}))")

if(NOT CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86|x86_64|amd64|AMD64|i.86)$")
  target_compile_definitions(sone_highway INTERFACE HWY_COMPILE_ONLY_STATIC)  # there is nothing to choose between
endif()

# Without a vector unit that it can count on, Highway falls back to plain C++ with four lanes. Under some versions of
# GCC it prefers a single lane, which the kernels cannot use, and offers this override.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  target_compile_definitions(sone_highway INTERFACE HWY_BROKEN_EMU128=0)
endif()

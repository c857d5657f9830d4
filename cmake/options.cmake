# Compiler settings for every target of this project.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
if(NOT EMSCRIPTEN)
  set(CMAKE_POSITION_INDEPENDENT_CODE ON)
endif()

if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release)
  endif()
  # The sanitizers' build type: assertions on, and just enough optimisation for the tests to be quick.
  set(CMAKE_CXX_FLAGS_CHECKED "-O1 -g1 -D_GLIBCXX_ASSERTIONS")
  if(WIN32)
    set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})  # a program finds a DLL beside it
  endif()
  find_program(SONE_CCACHE ccache)
  if(SONE_CCACHE AND NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER AND NOT DEFINED ENV{CI})
    set(CMAKE_CXX_COMPILER_LAUNCHER ${SONE_CCACHE})  # CI builds once, and gains more from precompiled headers
  endif()
elseif(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_CXX_FLAGS "${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_RELEASE}")  # unoptimised kernels are unusably slow
endif()

if(MSVC)
  add_compile_options(/W3 /utf-8 /fp:precise $<$<BOOL:${SONE_WERROR}>:/WX>)
  return()
endif()

add_compile_options(-Wall -Wextra -Wshadow $<$<BOOL:${SONE_WERROR}>:-Werror>)
if(CMAKE_CXX_COMPILER_ID MATCHES Clang)
  add_compile_options(-Wno-pass-failed)  # "omp simd" is a wish, which a sanitizer or a low -O may deny
endif()
# Fused multiply-adds only where the code asks for them: the Main profile's predictor must round as specified.
add_compile_options(-ffp-contract=off -fno-math-errno -fno-trapping-math -fopenmp-simd)
# A program leaves out what it cannot reach, and no symbol is unique to the process, which would keep it global.
add_compile_options(-ffunction-sections -fdata-sections $<$<COMPILE_LANG_AND_ID:CXX,GNU>:-fno-gnu-unique>)
if(APPLE)
  set(SONE_DROP_UNUSED_CODE LINKER:-dead_strip)
else()
  set(SONE_DROP_UNUSED_CODE LINKER:--gc-sections)
endif()
if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # On Windows GCC spills AVX vectors as if the stack were aligned to 32 bytes, and aligns it to 16 (GCC bug 54412).
  add_compile_options(-Wa,-muse-unaligned-vector-move)
endif()

if(SONE_SANITIZE)
  add_compile_options(-fsanitize=${SONE_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${SONE_SANITIZE})
endif()

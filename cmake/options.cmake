# Compiler settings for every target of this project.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release)
  endif()
  # The sanitizers' build type: assertions on, and just enough optimisation for the tests to be quick.
  set(CMAKE_CXX_FLAGS_CHECKED "-O1 -g1 -D_GLIBCXX_ASSERTIONS")
  find_program(SONE_CCACHE ccache)
  if(SONE_CCACHE AND NOT DEFINED ENV{CI})  # CI builds once, and gains more from precompiled headers
    set(CMAKE_CXX_COMPILER_LAUNCHER ${SONE_CCACHE})
  endif()
elseif(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_CXX_FLAGS "${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_RELEASE}")  # unoptimised kernels are unusably slow
endif()

add_compile_options(-Wall -Wextra -Wshadow $<$<BOOL:${SONE_WERROR}>:-Werror>)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  add_compile_options(-Wno-array-bounds -Wno-restrict)  # false alarms from inside C++20's std::string
endif()
# Fused multiply-adds only where the code asks for them: the Main profile's predictor must round as specified.
add_compile_options(-ffp-contract=off -fno-math-errno -fno-trapping-math -fopenmp-simd)
# The public libraries leave out what their API cannot reach, and can hide every other symbol (see library.cmake).
add_compile_options(-ffunction-sections -fdata-sections $<$<COMPILE_LANG_AND_ID:CXX,GNU>:-fno-gnu-unique>)

if(SONE_SANITIZE)
  add_compile_options(-fsanitize=${SONE_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${SONE_SANITIZE})
endif()

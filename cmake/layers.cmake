# How the project's own targets are put together.

include(${CMAKE_CURRENT_LIST_DIR}/units.cmake)

# What all of them are compiled against: the public headers, and the others by their path from the source root.
add_library(sone_headers INTERFACE)
target_include_directories(sone_headers INTERFACE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include
                           ${PROJECT_BINARY_DIR}/include ${PROJECT_BINARY_DIR}/generated)

# sone_enforce_layer(<target> <folder> [<folder below>...])
#
# <target> fails to build if a file in <folder> includes anything of the project but the public headers, its own
# top-level folder and those below.
function(sone_enforce_layer target folder)
  string(REGEX REPLACE "/.*" "" own ${folder})
  string(JOIN , allowed ${own} ${ARGN})
  set(script ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/check_layer.cmake)
  set(stamp ${CMAKE_CURRENT_BINARY_DIR}/${target}.checked)
  file(GLOB_RECURSE files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${folder}/*.cpp ${PROJECT_SOURCE_DIR}/${folder}/*.h)
  add_custom_command(
    OUTPUT ${stamp}
    COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -DFOLDER=${folder} -DALLOWED=${allowed} -P ${script}
    COMMAND ${CMAKE_COMMAND} -E touch ${stamp}
    DEPENDS ${files} ${script}
    COMMENT "Checking the includes of ${folder}"
    VERBATIM)
  target_sources(${target} PRIVATE ${stamp})
endfunction()

# sone_find_sources(<variable> <folder>)
#
# The source files below <folder> that belong in this build, by their path from the source root.
function(sone_find_sources variable folder)
  file(GLOB_RECURSE sources RELATIVE ${PROJECT_SOURCE_DIR} CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${folder}/*.cpp)
  if(SONE_SBR)
    list(FILTER sources EXCLUDE REGEX /without_sbr)
  else()
    list(FILTER sources EXCLUDE REGEX "/(sbr|ps|he_aac)/|^codec/dsp/qmf")
    if(folder STREQUAL codec)
      list(APPEND sources codec/sbr/header.cpp)  # AAC-ELD's configuration holds such headers
    endif()
  endif()
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()

# sone_precompile_headers(<target> [<header>...])
#
# Saves parsing the system's headers for every file. ccache is the better cure where there is one, and they do not mix.
function(sone_precompile_headers target)
  if(CMAKE_CXX_COMPILER_LAUNCHER OR EMSCRIPTEN)  # the latter optimises some units for size, and then refuses the header
    return()
  endif()
  target_precompile_headers(${target} PRIVATE <algorithm> <array> <cmath> <functional> <memory> <numeric> <optional>
                            <span> <string> <variant> <vector> ${ARGN})
endfunction()

# sone_add_layer(<folder> [ABOVE <folder>...] [USES <target>...])
#
# The internal static library sone_<folder>, which may include from the layers that it is above.
function(sone_add_layer folder)
  cmake_parse_arguments(LAYER "" "" "ABOVE;USES" ${ARGN})
  add_library(sone_${folder} STATIC)
  sone_find_sources(sources ${folder})
  sone_add_sources(sone_${folder} ${sources})
  sone_enforce_layer(sone_${folder} ${folder} ${LAYER_ABOVE})
  list(TRANSFORM LAYER_ABOVE PREPEND sone_)
  target_link_libraries(sone_${folder} PUBLIC sone_headers ${LAYER_ABOVE} ${LAYER_USES})
  if(folder STREQUAL codec)
    sone_precompile_headers(sone_codec)
  else()
    get_target_property(precompiled sone_codec PRECOMPILE_HEADERS)
    if(precompiled)
      target_precompile_headers(sone_${folder} REUSE_FROM sone_codec)
    endif()
  endif()
endfunction()

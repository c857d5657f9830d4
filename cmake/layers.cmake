# sone_expose_folder(<target> <folder>)
#
# Lets <target> and its users write #include "<folder>/...", and reach no other folder that way. The source root is
# never on an include path, so an include against the direction of dependencies does not compile.
function(sone_expose_folder target folder)
  set(root ${PROJECT_BINARY_DIR}/layers/${target})
  file(MAKE_DIRECTORY ${root})
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${root}/${folder} SYMBOLIC)
  target_include_directories(${target} PUBLIC ${root} ${PROJECT_SOURCE_DIR}/include)
endfunction()

# sone_precompile_headers(<target> [<header>...])
#
# Parsing system headers is half of a cold build. ccache is the better cure where there is one, and they do not mix.
function(sone_precompile_headers target)
  if(CMAKE_CXX_COMPILER_LAUNCHER)
    return()
  endif()
  target_precompile_headers(${target} PRIVATE <algorithm> <array> <cmath> <functional> <memory> <numeric> <optional>
                            <span> <string> <variant> <vector> ${ARGN})
  if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
    target_precompile_headers(${target} PRIVATE <immintrin.h>)
  endif()
endfunction()

# sone_add_layer(<folder> USES <target>...)
#
# The internal static library sone_<folder>, made of every source file in that folder.
function(sone_add_layer folder)
  cmake_parse_arguments(LAYER "" "" USES ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${folder}/*.cpp)
  add_library(sone_${folder} STATIC ${sources})
  target_link_libraries(sone_${folder} PUBLIC ${LAYER_USES})
  sone_expose_folder(sone_${folder} ${folder})
  sone_precompile_headers(sone_${folder})
endfunction()

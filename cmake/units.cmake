# Most of a first build goes into the headers and templates that every file shares. So with SONE_UNITY files are compiled
# together, in units, and the private names within a unit must differ. CMake's own unity builds will not do, since Highway
# must include a unit of kernels anew for each instruction set.

# sone_unit_of(<variable> <path from the source root>)
#
# A layer's kernels are one unit. So is its clerical code, which touches no single samples or lines and is optimised
# less. Every other folder is a unit of its own.
function(sone_unit_of variable source)
  set(clerical "apps.*|codec|codec/container|decoder|encoder|encoder/transport")
  string(REGEX MATCH "^[^/]+" layer ${source})
  cmake_path(GET source PARENT_PATH folder)
  file(STRINGS ${PROJECT_SOURCE_DIR}/${source} is_kernel REGEX "^#include <hwy/foreach_target.h>")
  if(is_kernel)
    set(unit ${layer}_kernels)
  elseif(folder MATCHES "^(${clerical})$" AND NOT source MATCHES "^apps/(audio|taglib|libav)/|^codec/pcm")
    set(unit ${layer}_clerical)
  else()
    string(REPLACE / _ unit ${folder})
  endif()
  set(${variable} ${unit} PARENT_SCOPE)
endfunction()

# sone_optimise_less(<flag> <source>...)
#
# In a release build. Headers that were precompiled at another level would bring that level back, so they are not used.
function(sone_optimise_less level)
  if(NOT MSVC)
    set_source_files_properties(${ARGN} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:${level}>
                                SKIP_PRECOMPILE_HEADERS ON)
  endif()
endfunction()

# sone_add_sources(<target> <path from the source root>...)
function(sone_add_sources target)
  if(NOT SONE_UNITY)
    list(TRANSFORM ARGN PREPEND ${PROJECT_SOURCE_DIR}/)
    target_sources(${target} PRIVATE ${ARGN})
    return()
  endif()
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    # GCC takes an included source file for a header, and warns of its private types. With half a gigabyte to
    # fill, it seldom stops to collect its garbage.
    target_compile_options(${target} PRIVATE -Wno-subobject-linkage --param=ggc-min-heapsize=524288)
  endif()

  set(units "")
  foreach(source IN LISTS ARGN)
    sone_unit_of(unit ${source})
    list(APPEND units ${unit})
    string(APPEND text_of_${unit} "#include \"${source}\"\n")
  endforeach()
  list(REMOVE_DUPLICATES units)

  foreach(unit IN LISTS units)
    set(path ${PROJECT_BINARY_DIR}/generated/units/${unit}.cpp)
    set(text "${text_of_${unit}}")
    if(unit MATCHES _kernels$)
      set(name_itself "#undef HWY_TARGET_INCLUDE\n#define HWY_TARGET_INCLUDE \"units/${unit}.cpp\"\n")
      set(text "${name_itself}#include <hwy/foreach_target.h>\n${text}${name_itself}")
    elseif(EMSCRIPTEN)  # whose every byte is downloaded
      set(level -O2)
      if(unit MATCHES "(clerical|meter|pipeline|he_aac|encoder_mpa|layer12|decoder_aac|decoder_ps|decoder_sbr|codec_sbr)$")
        set(level -Oz)
      endif()
      sone_optimise_less(${level} ${path})
    elseif(unit MATCHES "^apps_(clerical|taglib)$")
      sone_optimise_less(-O1 ${path})
    elseif(unit MATCHES _clerical$)
      sone_optimise_less(-O2 ${path})
    endif()
    file(CONFIGURE OUTPUT ${path} CONTENT "${text}" @ONLY)
    target_sources(${target} PRIVATE ${path})
  endforeach()
endfunction()

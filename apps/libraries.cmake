# The program's optional libraries, as the target sone_optional_libraries. Each option is on where its library is found.
#
# Loading shared libraries takes longer than decoding a short file. So on Linux the program carries its C++ library
# within it, and loads each of them only when a job needs it (system/shared_library.h).
include(CheckLinkerFlag)
include(CMakeDependentOption)
find_package(PkgConfig QUIET)
add_library(sone_optional_libraries INTERFACE)

# sone_find_optional(<option> <name> <purpose> <module for pkg-config>...)
macro(sone_find_optional option name purpose)
  if(PKG_CONFIG_FOUND)
    pkg_check_modules(${name} QUIET IMPORTED_TARGET ${ARGN})
  endif()
  option(${option} "${purpose}" ${${name}_FOUND})
  if(${option} AND NOT ${name}_FOUND)
    message(FATAL_ERROR "${option} is on, but pkg-config does not find ${ARGN}")
  endif()
  message(STATUS "${purpose}: ${${option}}")
endmacro()

# sone_find_loadable(<variable> <library as the linker takes it>)
#
# The name that the library gives itself, in the folder where it was found: that file is there without the headers too.
function(sone_find_loadable variable library)
  execute_process(COMMAND ${CMAKE_OBJDUMP} -p ${library} OUTPUT_VARIABLE headers ERROR_QUIET)
  if(NOT headers MATCHES "SONAME +([^\n ]+)")
    message(FATAL_ERROR "${library} is not a shared library with a soname; set SONE_LOAD_ON_DEMAND=OFF to link it")
  endif()
  cmake_path(REPLACE_FILENAME library ${CMAKE_MATCH_1})
  set(${variable} ${library} PARENT_SCOPE)
endfunction()

sone_find_optional(SONE_SNDFILE sndfile "FLAC, AIFF, Ogg and more, through libsndfile" sndfile)
sone_find_optional(SONE_FLAC flac "Damaged and unusual FLAC, through libFLAC" flac)
sone_find_optional(SONE_SOXR soxr "Other sample rates, through soxr" soxr)
sone_find_optional(SONE_EBUR128 ebur128 "Loudness, through libebur128" libebur128)
sone_find_optional(SONE_LIBAV libav "Other containers and codecs, through libavformat and libavcodec"
                   libavformat>=59.27 libavcodec libavutil)
if(NOT WIN32)  # taglib/descriptor_stream.h is written for POSIX
  sone_find_optional(SONE_TAGLIB taglib "Tags and pictures, through TagLib" taglib)
elseif(SONE_TAGLIB)
  message(FATAL_ERROR "SONE_TAGLIB is not supported on Windows")
endif()

if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  set(is_linux ON)
  check_linker_flag(CXX "-static-libstdc++;-static-libgcc" SONE_HAS_STATIC_RUNTIME)
endif()
cmake_dependent_option(SONE_LOAD_ON_DEMAND "Load these libraries when a job needs them, instead of linking them" ON
                       "is_linux;CMAKE_OBJDUMP" OFF)
cmake_dependent_option(SONE_STATIC_RUNTIME "Put the C++ library inside the program, which then starts sooner" ON
                       "SONE_LOAD_ON_DEMAND;SONE_HAS_STATIC_RUNTIME;NOT SONE_SANITIZE" OFF)

foreach(name IN ITEMS sndfile flac soxr ebur128)
  string(TOUPPER SONE_${name} option)
  if(${option} AND SONE_LOAD_ON_DEMAND)
    list(GET ${name}_LINK_LIBRARIES 0 library)
    sone_find_loadable(${name}_path ${library})
    target_include_directories(sone_optional_libraries SYSTEM INTERFACE ${${name}_INCLUDE_DIRS})
  elseif(${option})
    target_link_libraries(sone_optional_libraries INTERFACE PkgConfig::${name})
  endif()
endforeach()
if(SONE_LOAD_ON_DEMAND)
  target_link_libraries(sone_optional_libraries INTERFACE ${CMAKE_DL_LIBS})
endif()

# sone_add_module(<name> <folder> <library>)
#
# TagLib has no C interface for pictures, and libavformat's structs change with its version, so each is loaded through a
# module. That lies in lib/sone, beside the program or one folder up: the same search serves the build, its tests, and an
# installation wherever it is moved.
function(sone_add_module name folder library)
  if(SONE_LOAD_ON_DEMAND)
    add_library(sone_${name} MODULE)
    set_target_properties(sone_${name} PROPERTIES PREFIX "" OUTPUT_NAME ${name}
                          LIBRARY_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}/lib/sone>)
    install(TARGETS sone_${name} DESTINATION ${CMAKE_INSTALL_LIBDIR}/sone)
    add_dependencies(sone_optional_libraries sone_${name})
  else()
    add_library(sone_${name} STATIC)
    target_link_libraries(sone_optional_libraries INTERFACE sone_${name})
  endif()
  sone_find_sources(sources ${folder})
  sone_add_sources(sone_${name} ${sources})
  target_link_libraries(sone_${name} PRIVATE sone_headers PkgConfig::${library})
endfunction()

file(RELATIVE_PATH installed_module_folder ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/sone)
if(SONE_TAGLIB)
  sone_add_module(tags apps/taglib taglib)
endif()
if(SONE_LIBAV)
  sone_add_module(media apps/libav libav)
endif()

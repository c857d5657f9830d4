# The extension module of the Python package. pip builds it through pyproject.toml, with the library inside.
#
# Configured on its own, this folder takes the library from an installed sone instead of compiling it.
if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  cmake_minimum_required(VERSION 3.21)
  project(sone_python LANGUAGES CXX)
  find_package(sone REQUIRED)
endif()

option(SONE_PYTHON "Build the extension module of the Python package; pip sets it" OFF)
if(NOT SONE_PYTHON)
  return()
endif()

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
find_package(nanobind CONFIG REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(soxr REQUIRED IMPORTED_TARGET soxr)

set_directory_properties(PROPERTIES COMPILE_OPTIONS "")  # nanobind's own sources are built here too
file(GLOB sources CONFIGURE_DEPENDS native/*.cpp)
nanobind_add_module(sone_python STABLE_ABI NOMINSIZE NB_SUPPRESS_WARNINGS ${sources})
target_link_libraries(sone_python PRIVATE sone::static PkgConfig::soxr)
if(NOT MSVC)
  target_compile_options(sone_python PRIVATE -Wall -Wextra -Wshadow $<$<BOOL:${SONE_WERROR}>:-Werror>)
endif()
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  target_link_options(sone_python PRIVATE LINKER:--exclude-libs,ALL)  # another libsone in the process must not mix in
endif()
set_target_properties(sone_python PROPERTIES OUTPUT_NAME _native)
install(TARGETS sone_python LIBRARY DESTINATION sone COMPONENT python)

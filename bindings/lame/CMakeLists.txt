# libmp3lame.so.0: LAME's API on sone's live encoder and its packet decoder. See docs/drop-in.md.
include(${PROJECT_SOURCE_DIR}/cmake/stand_in.cmake)
if(NOT SONE_STAND_INS)
  return()
endif()

find_package(PkgConfig)
if(PkgConfig_FOUND)
  pkg_check_modules(lame_needs IMPORTED_TARGET soxr libebur128)
endif()
if(NOT lame_needs_FOUND)
  message(WARNING "The stand-in for libmp3lame is not built: it needs soxr and libebur128, found through pkg-config")
  return()
endif()

sone_add_stand_in(sone_lame NAME mp3lame SOVERSION 0 EXPORTS lame_* id3tag_* hip_* get_*)
file(GLOB sources RELATIVE ${PROJECT_SOURCE_DIR} CONFIGURE_DEPENDS *.cpp)
sone_add_sources(sone_lame ${sources})
target_link_libraries(sone_lame PRIVATE PkgConfig::lame_needs)

if(SONE_TESTS)
  add_subdirectory(tests)
endif()

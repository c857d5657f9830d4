# Stand-ins: libraries with another codec's soname and API, which unmodified programs load in its place.
include_guard(GLOBAL)

if(PROJECT_IS_TOP_LEVEL AND CMAKE_SYSTEM_NAME STREQUAL Linux AND NOT CMAKE_CROSSCOMPILING)
  set(stand_ins_by_default ON)
else()
  set(stand_ins_by_default OFF)
endif()
option(SONE_STAND_INS "Build the stand-ins for libmp3lame and libfdk-aac, and sone-run" ${stand_ins_by_default})

# The loader searches neither folder unless it is told to, so the real libraries are never shadowed unasked.
set(SONE_STAND_IN_BUILD_DIR ${PROJECT_BINARY_DIR}/compat CACHE INTERNAL "")
set(SONE_STAND_IN_INSTALL_DIR ${CMAKE_INSTALL_LIBDIR}/sone/compat CACHE INTERNAL "")

# sone_add_stand_in(<target> NAME <name> SOVERSION <number> SOURCES <file>... EXPORTS <pattern>...)
#
# The shared library lib<name>.so.<number>, with all that it needs of sone inside it. Its sources see sone's public
# headers, and those of their own folder as "bindings/...". It shows only the C symbols that match a pattern and have
# default visibility, without symbol versions. A test may link to <target>, also under the sanitizers.
function(sone_add_stand_in target)
  cmake_parse_arguments(STAND_IN "" "NAME;SOVERSION" "SOURCES;EXPORTS" ${ARGN})
  add_library(${target} SHARED ${STAND_IN_SOURCES})
  target_link_libraries(${target} PUBLIC sone_headers PRIVATE sone::static)
  file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR})
  sone_enforce_layer(${target} ${folder})
  target_compile_definitions(${target} PRIVATE SONE_VERSION="${PROJECT_VERSION}")

  set(version_script ${CMAKE_CURRENT_BINARY_DIR}/${target}.map)
  list(JOIN STAND_IN_EXPORTS "; " patterns)
  file(CONFIGURE OUTPUT ${version_script} CONTENT "{ global: @patterns@; local: *; };\n" @ONLY)
  target_link_options(${target} PRIVATE LINKER:--version-script=${version_script} LINKER:--gc-sections,--as-needed)
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${STAND_IN_NAME} SOVERSION ${STAND_IN_SOVERSION}
                        LIBRARY_OUTPUT_DIRECTORY $<1:${SONE_STAND_IN_BUILD_DIR}> LINK_DEPENDS ${version_script})

  if(NOT SONE_SANITIZE)
    target_link_options(${target} PRIVATE LINKER:--no-undefined)
  endif()
  install(TARGETS ${target} LIBRARY DESTINATION ${SONE_STAND_IN_INSTALL_DIR})
endfunction()

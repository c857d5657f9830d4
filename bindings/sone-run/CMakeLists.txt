# sone-run, which starts a program with the stand-ins. Each copy knows the way to them from its own folder, so a build
# and an installation can both be moved.
include(${PROJECT_SOURCE_DIR}/cmake/stand_in.cmake)
if(NOT SONE_STAND_INS)
  return()
endif()

file(RELATIVE_PATH way_to_stand_ins ${PROJECT_BINARY_DIR} ${SONE_STAND_IN_BUILD_DIR})
configure_file(sone-run.in ${PROJECT_BINARY_DIR}/sone-run @ONLY)

cmake_path(ABSOLUTE_PATH SONE_STAND_IN_INSTALL_DIR BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX} OUTPUT_VARIABLE installed)
file(RELATIVE_PATH way_to_stand_ins ${CMAKE_INSTALL_FULL_BINDIR} ${installed})
configure_file(sone-run.in sone-run @ONLY)
configure_file(sone-run.1.in sone-run.1 @ONLY)
install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/sone-run TYPE BIN)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/sone-run.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)

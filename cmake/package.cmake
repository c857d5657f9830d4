# Installation of the library, with its files for find_package() and pkg-config, and the Debian package.
include(CMakePackageConfigHelpers)

set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/sone)
install(TARGETS ${SONE_LIBRARIES} EXPORT sone-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/sone ${PROJECT_BINARY_DIR}/include/sone TYPE INCLUDE)
install(EXPORT sone-targets NAMESPACE sone:: DESTINATION ${config_folder})
if(WIN32)
  install(FILES LICENSE README.md DESTINATION .)
  install(DIRECTORY docs DESTINATION .)
else()
  install(FILES LICENSE TYPE DOC RENAME copyright)
endif()
install(DIRECTORY examples TYPE DOC)

configure_file(cmake/sone-config.cmake.in sone-config.cmake @ONLY)
write_basic_package_version_file(sone-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/sone-config.cmake ${PROJECT_BINARY_DIR}/sone-config-version.cmake
        DESTINATION ${config_folder})

# Paths in it are relative, so that an installation can be moved.
file(RELATIVE_PATH include_from_libdir ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
if(SONE_LINKS_HIGHWAY)
  set(private_requirements libhwy)
endif()
list(TRANSFORM SONE_CXX_RUNTIME PREPEND -l OUTPUT_VARIABLE private_libraries)
list(JOIN private_libraries " " private_libraries)
configure_file(cmake/sone.pc.in sone.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/sone.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(WIN32)
  set(CPACK_GENERATOR ZIP)
else()
  set(CPACK_GENERATOR DEB)
endif()
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The sone authors")
set(CPACK_PACKAGE_DESCRIPTION "The sone program, and the library with its C and C++ headers.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION sound)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libsndfile1, libsoxr0, libebur128-1")  # loaded at run time, where dpkg-shlibdeps cannot see them
include(CPack)

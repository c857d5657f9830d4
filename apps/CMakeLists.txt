# The sone program. sone_apps holds all of it but main(), for the tests and benchmarks.
#
# Loading shared libraries takes longer than decoding a short file. So the program links none but the C library, and
# loads libsndfile, soxr and TagLib when a job needs them (system/shared_library.h).
include(GNUInstallDirs)
find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
get_target_property(fmt_headers fmt::fmt INTERFACE_INCLUDE_DIRECTORIES)
find_package(nlohmann_json REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(sndfile REQUIRED sndfile)
pkg_check_modules(soxr REQUIRED soxr)
pkg_check_modules(taglib REQUIRED IMPORTED_TARGET taglib)

sone_find_sources(sources apps)
list(FILTER sources EXCLUDE REGEX "/(main|taglib_module|command_line|text)\\.cpp$")
add_library(sone_apps STATIC command_line.cpp system/text.cpp)
sone_add_sources(sone_apps ${sources})
sone_enforce_layer(sone_apps apps encoder decoder psycho codec)
target_link_libraries(sone_apps PUBLIC sone_encoder sone_decoder nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS}
                      PRIVATE CLI11::CLI11)
target_include_directories(sone_apps SYSTEM PRIVATE ${sndfile_INCLUDE_DIRS} ${soxr_INCLUDE_DIRS}
                           PUBLIC ${fmt_headers})
set_property(SOURCE command_line.cpp PROPERTY COMPILE_DEFINITIONS SONE_VERSION="${PROJECT_VERSION}")
set_property(SOURCE command_line.cpp system/text.cpp PROPERTY COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)
sone_precompile_headers(sone_apps)
include(report/assets.cmake)

# TagLib has no C interface for pictures, so it is loaded through a module. That lies in lib/sone, beside the program or
# one folder up: the same search serves the build, its tests, and an installation wherever it is moved.
file(RELATIVE_PATH installed_module_folder ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/sone)
target_compile_definitions(sone_apps PRIVATE SONE_INSTALLED_MODULES="${installed_module_folder}")
add_library(sone_tags MODULE tags/taglib_module.cpp)
target_link_libraries(sone_tags PRIVATE PkgConfig::taglib)
target_include_directories(sone_tags PRIVATE $<TARGET_PROPERTY:sone_apps,INTERFACE_INCLUDE_DIRECTORIES>)
set_target_properties(sone_tags PROPERTIES PREFIX "" OUTPUT_NAME tags
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/sone)

add_executable(sone_program main.cpp)
add_dependencies(sone_program sone_tags)
target_link_libraries(sone_program PRIVATE sone_apps)
target_link_options(sone_program PRIVATE LINKER:--as-needed,--gc-sections)
if(NOT SONE_SANITIZE)
  target_link_options(sone_program PRIVATE -static-libstdc++ -static-libgcc)
endif()
set_target_properties(sone_program PROPERTIES OUTPUT_NAME sone RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

install(TARGETS sone_program)
install(TARGETS sone_tags DESTINATION ${CMAKE_INSTALL_LIBDIR}/sone)
install(FILES manual/sone.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME sone)

if(NOT CMAKE_CROSSCOMPILING)
  set(manual ${CMAKE_CURRENT_SOURCE_DIR}/manual)
  add_custom_command(OUTPUT sone.1 DEPENDS sone_program ${manual}/make_man_page.sh ${manual}/sone.1.in
                     COMMAND sh ${manual}/make_man_page.sh $<TARGET_FILE:sone_program> ${manual}/sone.1.in sone.1)
  add_custom_target(sone_man_page ALL DEPENDS sone.1)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/sone.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()

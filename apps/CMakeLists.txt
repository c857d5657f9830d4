# The sone program. sone_apps holds all of it but main(), for the tests and benchmarks.
#
# Loading shared libraries takes longer than decoding a short file. So the program links none but the C library, and
# loads libsndfile, soxr and TagLib when a job needs them (system/shared_library.h).
include(GNUInstallDirs)
find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(sndfile REQUIRED sndfile)
pkg_check_modules(soxr REQUIRED soxr)
pkg_check_modules(taglib REQUIRED IMPORTED_TARGET taglib)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/(main|cpu_targets|taglib_module)\\.cpp$")
add_library(sone_apps STATIC ${sources})
target_link_libraries(sone_apps PUBLIC sone_encoder sone_decoder nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS}
                      PRIVATE CLI11::CLI11)
target_include_directories(sone_apps SYSTEM PRIVATE ${sndfile_INCLUDE_DIRS} ${soxr_INCLUDE_DIRS}
                           PUBLIC $<TARGET_PROPERTY:fmt::fmt,INTERFACE_INCLUDE_DIRECTORIES>)
sone_expose_folder(sone_apps apps)

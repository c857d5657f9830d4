option(SONE_GSTREAMER "Build the GStreamer plugin" OFF)
if(NOT SONE_GSTREAMER)
  return()
endif()

find_package(PkgConfig REQUIRED)
pkg_check_modules(GSTREAMER REQUIRED IMPORTED_TARGET gstreamer-audio-1.0>=1.18)

# It has a folder to itself, since GStreamer loads every library in a folder of plugins.
set(plugin_folder ${PROJECT_BINARY_DIR}/gstreamer-1.0)
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(gstsone MODULE ${sources})
sone_enforce_layer(gstsone bindings/gstreamer)
target_link_libraries(gstsone PRIVATE sone_headers sone::static PkgConfig::GSTREAMER)
target_compile_definitions(gstsone PRIVATE SONE_VERSION="${PROJECT_VERSION}")
target_link_options(gstsone PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--exclude-libs,ALL,--gc-sections>)
set_target_properties(gstsone PROPERTIES LIBRARY_OUTPUT_DIRECTORY $<1:${plugin_folder}>)
# Only on request, so that the Debian package does not depend on GStreamer.
install(TARGETS gstsone LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/gstreamer-1.0 COMPONENT gstreamer EXCLUDE_FROM_ALL)

if(SONE_TESTS)
  pkg_check_modules(GSTREAMER_CHECK REQUIRED IMPORTED_TARGET gstreamer-check-1.0)
  file(GLOB test_sources CONFIGURE_DEPENDS tests/*.cpp)
  add_executable(test_gstreamer ${test_sources})
  target_compile_options(test_gstreamer PRIVATE -O1)
  target_link_libraries(test_gstreamer PRIVATE sone_tests PkgConfig::GSTREAMER PkgConfig::GSTREAMER_CHECK)
  add_dependencies(test_gstreamer gstsone)
  add_test(NAME gstreamer COMMAND test_gstreamer)
  set_tests_properties(gstreamer PROPERTIES TIMEOUT 600 ENVIRONMENT
    "GST_PLUGIN_PATH=${plugin_folder};GST_REGISTRY=${CMAKE_CURRENT_BINARY_DIR}/registry.bin;G_DEBUG=fatal-criticals")
endif()

# Built by the preset "fuzz", which instruments the whole library.
add_executable(fuzz main.cpp ../program_input.cpp ../targets.cpp
  ../../support/signals.cpp ../../support/streams.cpp ../../support/test_data.cpp)
target_link_libraries(fuzz PRIVATE sone_apps)
target_link_options(fuzz PRIVATE -fsanitize=fuzzer)
set_target_properties(fuzz PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# Tracing comparisons finds the names of boxes and tags, but would slow the signal processing several times over.
file(GLOB container_sources ${PROJECT_SOURCE_DIR}/codec/container/*.cpp)
set_source_files_properties(${container_sources} TARGET_DIRECTORY sone_codec
  PROPERTIES COMPILE_OPTIONS -fsanitize-coverage=trace-cmp)
set_source_files_properties(${PROJECT_SOURCE_DIR}/apps/audio/wav.cpp TARGET_DIRECTORY sone_apps
  PROPERTIES COMPILE_OPTIONS -fsanitize-coverage=trace-cmp)

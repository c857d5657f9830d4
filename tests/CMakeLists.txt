# Each folder here becomes a program test_<folder>. Cases tagged [data] read the shared test data (see
# support/test_data.h) and run as a CTest of their own, which is skipped without it. Cases tagged [tags] need
# TagLib.
find_package(Catch2 REQUIRED)

# Tests are mostly templates and assertions: optimising them hard only slows the build.
add_compile_options(-O1)

# sone_catch is main() and support/test_data.h, and links nothing of sone. sone_tests adds the layers and the rest of
# support/.
add_library(sone_catch STATIC support/main.cpp support/test_data.cpp)
target_link_libraries(sone_catch PUBLIC sone_headers Catch2::Catch2)
target_compile_definitions(sone_catch PUBLIC SONE_CATCH_MAJOR=${Catch2_VERSION_MAJOR} CATCH_CONFIG_FAST_COMPILE)
set_property(SOURCE support/main.cpp PROPERTY COMPILE_OPTIONS -O0)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
list(FILTER support_sources EXCLUDE REGEX "/(main|test_data)\\.cpp$")
add_library(sone_tests STATIC ${support_sources})
target_link_libraries(sone_tests PUBLIC sone_catch sone_capi)

file(GLOB folders LIST_DIRECTORIES true RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS *)
list(REMOVE_ITEM folders CMakeLists.txt support)
if(NOT (SONE_APPS AND SONE_SNDFILE AND SONE_FLAC AND SONE_SOXR AND SONE_EBUR128 AND SONE_LIBAV
        AND CMAKE_SYSTEM_NAME STREQUAL Linux))
  list(REMOVE_ITEM folders cli fuzz)  # platform/ has the program's tests for such builds
endif()
if(NOT SONE_SBR)
  list(FILTER folders INCLUDE REGEX "^(bits|dsp|mpa|peaq|search)$")  # the others try HE-AAC among the rest
endif()
if(NOT SONE_TAGLIB)
  set(without_tags "~[tags]")
endif()
foreach(folder IN LISTS folders)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(SONE_SANITIZE STREQUAL thread)
    list(FILTER sources EXCLUDE REGEX /allocation_test)  # it replaces operator new, and so does ThreadSanitizer
  endif()
  if(NOT sources)
    continue()
  endif()
  add_executable(test_${folder} ${sources})
  target_link_libraries(test_${folder} PRIVATE sone_tests)
  if(NOT first_program)
    set(first_program test_${folder})
    sone_precompile_headers(${first_program} support/catch.h <filesystem> <random>)
  elseif(NOT CMAKE_CXX_COMPILER_LAUNCHER)
    target_precompile_headers(test_${folder} REUSE_FROM ${first_program})
  endif()
  add_test(NAME ${folder} COMMAND test_${folder} "~[data]${without_tags}" WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})

  foreach(source IN LISTS sources)
    file(STRINGS ${source} data_cases REGEX "\\[data\\]")
    if(data_cases AND NOT TEST ${folder}.data)
      add_test(NAME ${folder}.data COMMAND test_${folder} "[data]" WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
      set_tests_properties(${folder}.data PROPERTIES SKIP_RETURN_CODE 77)
    endif()
  endforeach()
endforeach()

if(TARGET test_cli)
  target_link_libraries(test_fuzz PRIVATE sone_apps)
  target_link_libraries(test_cli PRIVATE sone_apps)
  target_compile_definitions(test_cli PRIVATE SONE_PROGRAM_FOLDER="$<TARGET_FILE_DIR:sone_program>")
  add_dependencies(test_cli sone_program)
endif()

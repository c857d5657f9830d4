# The tests are compiled against LAME's own header, so they also check that the stand-in has its binary interface.
find_path(LAME_INCLUDE_DIR lame/lame.h)
if(NOT LAME_INCLUDE_DIR)
  message(WARNING "The stand-in for libmp3lame is not tested: that needs lame/lame.h")
  return()
endif()

add_executable(test_lame)
file(GLOB sources RELATIVE ${PROJECT_SOURCE_DIR} CONFIGURE_DEPENDS *.cpp)
sone_add_sources(test_lame ${sources})
target_include_directories(test_lame SYSTEM PRIVATE ${LAME_INCLUDE_DIR})
target_link_libraries(test_lame PRIVATE sone_lame sone_tests)
target_compile_options(test_lame PRIVATE -O1)
if(SONE_SANITIZE AND CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  target_compile_options(test_lame PRIVATE -fno-sanitize=function)  # the two sides name the handle's type differently
endif()
add_test(NAME lame COMMAND test_lame)

# Builds within sone's tree, or on its own against an installed sone.
cmake_minimum_required(VERSION 3.21)
project(sone_examples C CXX)

if(NOT TARGET sone::sone)
  find_package(sone REQUIRED)
endif()

add_executable(roundtrip_cpp roundtrip.cpp)
target_link_libraries(roundtrip_cpp PRIVATE sone::sone)

add_executable(roundtrip_c roundtrip.c)
target_link_libraries(roundtrip_c PRIVATE sone::static)

add_executable(live_c live.c)
target_link_libraries(live_c PRIVATE sone::sone)

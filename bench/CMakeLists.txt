find_package(benchmark REQUIRED)
find_package(CLI11 REQUIRED)

file(GLOB kernel_sources CONFIGURE_DEPENDS kernels/*.cpp)
add_executable(bench_kernels ${kernel_sources})
target_link_libraries(bench_kernels PRIVATE sone_apps benchmark::benchmark_main)

file(GLOB tune_sources CONFIGURE_DEPENDS tune/*.cpp)
add_executable(tune ${tune_sources})
target_link_libraries(tune PRIVATE sone_apps CLI11::CLI11)
set_property(SOURCE tune/main.cpp PROPERTY COMPILE_OPTIONS -O0)

add_executable(bench_peers peers/main.cpp peers/live.cpp peers/sone.cpp)
target_link_libraries(bench_peers PRIVATE sone_apps)

# sone_add_peer(<name> <header> <library>...): adds peers/<name>.cpp if the peer is installed.
function(sone_add_peer name header)
  find_path(SONE_${name}_HEADERS ${header})
  find_library(SONE_${ARGV2}_LIBRARY ${ARGV2})
  if(SONE_${name}_HEADERS AND SONE_${ARGV2}_LIBRARY)
    target_sources(bench_peers PRIVATE peers/${name}.cpp)
    target_include_directories(bench_peers SYSTEM PRIVATE ${SONE_${name}_HEADERS})
    target_link_libraries(bench_peers PRIVATE ${ARGN})
  endif()
endfunction()

sone_add_peer(avcodec libavcodec/avcodec.h avcodec avutil)
sone_add_peer(faad neaacdec.h faad)
sone_add_peer(fdk fdk-aac/aacenc_lib.h fdk-aac)
sone_add_peer(lame lame/lame.h mp3lame)
sone_add_peer(mpg123 mpg123.h mpg123)
sone_add_peer(twolame twolame.h twolame)

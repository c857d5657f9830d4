find_package(benchmark REQUIRED)

file(GLOB kernel_sources CONFIGURE_DEPENDS kernels/*.cpp)
add_executable(bench_kernels ${kernel_sources})
target_link_libraries(bench_kernels PRIVATE sone_encoder sone_decoder benchmark::benchmark_main)
sone_expose_folder(bench_kernels bench)

if(SONE_APPS)
  find_package(CLI11 REQUIRED)
  find_package(fmt REQUIRED)
  file(GLOB tune_sources CONFIGURE_DEPENDS tune/*.cpp)
  add_executable(tune ${tune_sources})
  target_link_libraries(tune PRIVATE sone_apps CLI11::CLI11)
  set_property(SOURCE tune/main.cpp PROPERTY COMPILE_OPTIONS -O0)  # CLI11 is slow to optimise
  sone_expose_folder(tune bench)
endif()

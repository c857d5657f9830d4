find_package(benchmark REQUIRED)

file(GLOB kernel_sources CONFIGURE_DEPENDS kernels/*.cpp)
add_executable(bench_kernels ${kernel_sources})
target_link_libraries(bench_kernels PRIVATE sone_encoder sone_decoder benchmark::benchmark_main)
sone_expose_folder(bench_kernels bench)

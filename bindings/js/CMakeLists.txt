# The WebAssembly modules of the npm package and of its page. scripts/build-js configures this with Emscripten.
option(SONE_JS "Build the WebAssembly modules; needs Emscripten" ${EMSCRIPTEN})
if(NOT SONE_JS)
  return()
endif()

add_library(sone_wasm_host OBJECT wasm/host.cpp)
target_link_libraries(sone_wasm_host PUBLIC sone_headers)
sone_enforce_layer(sone_wasm_host bindings/js/wasm)
add_custom_target(sone_wasm)

# sone_add_wasm_module(<name> <layer> <source>...)
#
# Makes <name>.wasm without Emscripten's JavaScript: src/instance.ts is all the runtime that it needs.
function(sone_add_wasm_module name layer)
  set(target sone_wasm_${name})
  add_executable(${target} ${ARGN})
  target_link_libraries(${target} PRIVATE sone_wasm_host sone_${layer})
  # Linking at -O1 leaves out Binaryen, of which conda-forge's Emscripten has too old a version. With the stack below
  # the data, an overflow is a trap and overwrites nothing.
  target_link_options(${target} PRIVATE -O1 --no-entry -sSTANDALONE_WASM -sALLOW_MEMORY_GROWTH -sINITIAL_HEAP=1MB
                      -sSTACK_SIZE=1MB -sAUTO_NATIVE_LIBRARIES=0 LINKER:--stack-first,--compress-relocations,--strip-all)
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name} SUFFIX .wasm)
  add_dependencies(sone_wasm ${target})
endfunction()

sone_add_wasm_module(decoder decoder wasm/decoder.cpp)
sone_add_wasm_module(encoder encoder wasm/encoder.cpp)
sone_add_wasm_module(meter psycho wasm/meter.cpp)

# The page's meter, which also records the report's pictures. It is not in the package.
set(report ${PROJECT_SOURCE_DIR}/apps/report)
sone_add_wasm_module(recorder psycho wasm/meter.cpp page/recorder.cpp ${report}/recorder.cpp ${report}/recording.cpp
                     ${report}/timeline.cpp)

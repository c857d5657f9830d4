# The C API, which is part of both libraries. It is compiled against the public headers alone, and file by file, so that
# a program that only decodes links no encoder.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(sone_capi STATIC ${sources})
target_link_libraries(sone_capi PUBLIC sone_headers INTERFACE sone_encoder sone_decoder)
target_compile_definitions(sone_capi PRIVATE SONE_VERSION="${PROJECT_VERSION}")
sone_enforce_layer(sone_capi bindings/c)

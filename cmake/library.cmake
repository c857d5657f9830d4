# The public libraries sone::sone (shared) and sone::static. Both show only the symbols of include/sone.
include(GenerateExportHeader)

set(layers sone_capi sone_encoder sone_decoder sone_psycho sone_codec)
list(TRANSFORM layers REPLACE ".+" "$<TARGET_OBJECTS:\\0>" OUTPUT_VARIABLE objects)
# Hidden visibility leaves the instances of standard templates exported. These patterns leave them out too.
set(public_symbols sone_* _ZN4sone* _ZNK4sone* _ZTVN4sone* _ZTIN4sone* _ZTSN4sone*)

# sone_add_public_library(<target> <SHARED or STATIC> <name after sone::> <source>...)
function(sone_add_public_library target type name)
  add_library(${target} ${type} ${ARGN})
  add_library(sone::${name} ALIAS ${target})
  add_dependencies(${target} ${layers})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME sone EXPORT_NAME ${name} LINKER_LANGUAGE CXX)
  target_link_libraries(${target} PRIVATE Threads::Threads)
  if(SONE_LINKS_HIGHWAY)
    target_link_libraries(${target} PRIVATE hwy::hwy)
  endif()
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                             $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>)
  target_compile_features(${target} INTERFACE $<$<BOOL:$<CXX_COMPILER_ID>>:cxx_std_20>)
endfunction()

# The static library

include(${CMAKE_CURRENT_LIST_DIR}/seal.cmake)
if(SONE_SEAL_STATIC)
  sone_seal(${PROJECT_BINARY_DIR}/sone.o LIBRARIES ${layers} KEEP ${public_symbols})
  sone_add_public_library(sone_static STATIC static ${PROJECT_BINARY_DIR}/sone.o)
else()
  sone_add_public_library(sone_static STATIC static ${objects})
endif()

# What a program in C must link besides.
set(SONE_CXX_RUNTIME ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
list(REMOVE_ITEM SONE_CXX_RUNTIME ${CMAKE_C_IMPLICIT_LINK_LIBRARIES} "")
list(FILTER SONE_CXX_RUNTIME INCLUDE REGEX "^(stdc[+][+]|c[+][+]|c[+][+]abi|m)$")
target_link_libraries(sone_static INTERFACE $<$<LINK_LANGUAGE:C>:${SONE_CXX_RUNTIME}>)

if(WIN32)
  target_compile_definitions(sone_headers INTERFACE sone_shared_EXPORTS)
  target_compile_definitions(sone_static INTERFACE SONE_STATIC_DEFINE)
endif()
if(MINGW AND CMAKE_OBJCOPY)
  # The objects are the DLL's. Without this, a program that links them would export their functions too.
  add_custom_command(TARGET sone_static POST_BUILD
                     COMMAND ${CMAKE_OBJCOPY} --remove-section=.drectve $<TARGET_FILE:sone_static>)
endif()
if(MSVC)
  set_target_properties(sone_static PROPERTIES OUTPUT_NAME sone_static)  # sone.lib belongs to the DLL
endif()

# The shared library

get_property(has_shared_libraries GLOBAL PROPERTY TARGET_SUPPORTS_SHARED_LIBS)
if(NOT has_shared_libraries)
  set(SONE_LIBRARIES sone_static)
  add_library(sone::sone ALIAS sone_static)
  generate_export_header(sone_static BASE_NAME sone EXPORT_MACRO_NAME SONE_API EXPORT_FILE_NAME include/sone/export.h)
  return()
endif()
set(SONE_LIBRARIES sone_shared sone_static)

sone_add_public_library(sone_shared SHARED sone ${objects})
if(NOT WIN32)
  if(APPLE)
    list(TRANSFORM public_symbols PREPEND _ OUTPUT_VARIABLE patterns)
    list(JOIN patterns "\n" exports)
    set(exports_option LINKER:-exported_symbols_list,${PROJECT_BINARY_DIR}/sone.exports)
  else()
    set(exports "{ global: ${public_symbols}; local: *; };")
    set(exports_option LINKER:--version-script=${PROJECT_BINARY_DIR}/sone.exports)
  endif()
  file(CONFIGURE OUTPUT sone.exports CONTENT "${exports}\n")
  # Zig's linker for macOS takes no such list.
  include(CheckLinkerFlag)
  if(APPLE)
    check_linker_flag(CXX LINKER:-exported_symbol,_main SONE_LINKER_LIMITS_EXPORTS)
  endif()
  if(NOT APPLE OR SONE_LINKER_LIMITS_EXPORTS)
    target_link_options(sone_shared PRIVATE ${exports_option})
  endif()
  set_target_properties(sone_shared PROPERTIES LINK_DEPENDS ${PROJECT_BINARY_DIR}/sone.exports)
endif()
target_link_options(sone_shared PRIVATE ${SONE_DROP_UNUSED_CODE})
set_target_properties(sone_shared PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
generate_export_header(sone_shared BASE_NAME sone EXPORT_MACRO_NAME SONE_API EXPORT_FILE_NAME include/sone/export.h)

# The public libraries sone::sone (shared) and sone::static. Both show only the symbols of include/sone.
set(layers sone_capi sone_encoder sone_decoder sone_psycho sone_codec)
set(dependencies Threads::Threads)
if(SONE_LINKS_HIGHWAY)
  list(APPEND dependencies hwy::hwy)
endif()

# The layers become one object, in which every other symbol is local. So nothing in it can clash with its host, not even
# the instances of standard templates.
set(merged ${PROJECT_BINARY_DIR}/sone.o)
list(TRANSFORM layers REPLACE ".+" "$<TARGET_FILE:\\0>" OUTPUT_VARIABLE archives)
add_custom_command(
  OUTPUT ${merged}
  COMMAND ${CMAKE_LINKER} -r --force-group-allocation --unique=.text.* --whole-archive ${archives} -o ${merged}
  COMMAND ${CMAKE_OBJCOPY} --localize-hidden --wildcard -G sone_* -G _ZN4sone* -G _ZNK4sone* -G _ZT[VIS]N4sone* ${merged}
  DEPENDS ${layers}
  COMMENT "Merging the layers"
  VERBATIM)
add_custom_target(sone_merged DEPENDS ${merged})

add_library(sone_shared SHARED ${merged})
target_link_options(sone_shared PRIVATE LINKER:--gc-sections)
set_target_properties(sone_shared PROPERTIES EXPORT_NAME sone VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
add_library(sone::sone ALIAS sone_shared)

add_library(sone_static STATIC ${merged})
target_link_libraries(sone_static INTERFACE stdc++ m)  # for programs in C
set_target_properties(sone_static PROPERTIES EXPORT_NAME static)
add_library(sone::static ALIAS sone_static)

foreach(library IN ITEMS sone_shared sone_static)
  add_dependencies(${library} sone_merged)
  set_target_properties(${library} PROPERTIES OUTPUT_NAME sone LINKER_LANGUAGE CXX)
  target_link_libraries(${library} PRIVATE ${dependencies})
  target_include_directories(${library} INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
  target_compile_features(${library} INTERFACE $<$<BOOL:$<CXX_COMPILER_ID>>:cxx_std_20>)
endforeach()

# The internal symbols of a static library are hidden, so no program or library that links it shows them. GNU binutils
# can go further and make them local, and then they cannot clash with the host's own. Elsewhere this step is left out.
include(CMakeDependentOption)

execute_process(COMMAND ${CMAKE_LINKER} --version OUTPUT_VARIABLE linker_version ERROR_QUIET)
execute_process(COMMAND ${CMAKE_OBJCOPY} --version OUTPUT_VARIABLE objcopy_version ERROR_QUIET)
if(CMAKE_EXECUTABLE_FORMAT STREQUAL ELF AND linker_version MATCHES "^GNU ld" AND objcopy_version MATCHES "^GNU objcopy"
   AND NOT CMAKE_INTERPROCEDURAL_OPTIMIZATION AND NOT CMAKE_CXX_FLAGS MATCHES "-flto|-m32" AND NOT SONE_SANITIZE)
  set(can_seal ON)
endif()
cmake_dependent_option(SONE_SEAL_STATIC "Make the static library's internal symbols local" ON can_seal OFF)

# sone_seal(<object> LIBRARIES <target>... KEEP <pattern>...)
#
# Merges static libraries into one object, whose only global symbols are the visible ones that match a pattern. Each
# function keeps a section of its own, so that a program can still leave out what it does not use.
function(sone_seal object)
  cmake_parse_arguments(SEAL "" "" "LIBRARIES;KEEP" ${ARGN})
  list(TRANSFORM SEAL_LIBRARIES REPLACE ".+" "$<TARGET_FILE:\\0>" OUTPUT_VARIABLE archives)
  list(TRANSFORM SEAL_KEEP PREPEND --keep-global-symbol=)
  add_custom_command(
    OUTPUT ${object}
    COMMAND ${CMAKE_LINKER} -r --force-group-allocation --unique=.text.* --whole-archive ${archives} -o ${object}
    COMMAND ${CMAKE_OBJCOPY} --localize-hidden --wildcard ${SEAL_KEEP} ${object}
    DEPENDS ${SEAL_LIBRARIES}
    COMMENT "Sealing the static library"
    VERBATIM)
endfunction()

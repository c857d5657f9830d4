# The bindings that stand on the public libraries. Each declares its own option, and returns at once if that is off.
file(GLOB bindings RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS */CMakeLists.txt)
list(TRANSFORM bindings REPLACE /CMakeLists.txt "")
list(REMOVE_ITEM bindings c)  # that one is inside the libraries
foreach(binding IN LISTS bindings)
  add_subdirectory(${binding})
endforeach()

# Usage: cmake -DROOT=<source root> -DFOLDER=<folder> -DALLOWED=<folder>,... -P check_layer.cmake
# Fails if a file of FOLDER, outside its tests, includes from a top-level folder that is not allowed.
cmake_minimum_required(VERSION 3.21)

set(forbidden apps bench bindings codec decoder encoder psycho tests [.][.])
string(REPLACE , ";" allowed "${ALLOWED}")
list(REMOVE_ITEM forbidden ${allowed})
list(JOIN forbidden | forbidden)

file(GLOB_RECURSE files RELATIVE ${ROOT} ${ROOT}/${FOLDER}/*.cpp ${ROOT}/${FOLDER}/*.h)
list(FILTER files EXCLUDE REGEX /tests/)
foreach(file IN LISTS files)
  file(STRINGS ${ROOT}/${file} lines REGEX "^ *# *include *[\"<](${forbidden})/")
  foreach(line IN LISTS lines)
    message(SEND_ERROR "${file}: ${line} runs against the layers; see docs/architecture.md")
  endforeach()
endforeach()

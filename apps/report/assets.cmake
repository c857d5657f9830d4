# Makes report_assets.h, which holds the report's page, style and scripts as strings, for sone_apps.
function(sone_read_assets variable)
  list(TRANSFORM ARGN PREPEND ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${ARGN})
  set(all "")
  foreach(path IN LISTS ARGN)
    file(READ ${path} content)
    string(APPEND all "${content}")
  endforeach()
  set(${variable} "${all}" PARENT_SCOPE)
endfunction()

sone_read_assets(html page.html recording.html)
sone_read_assets(css common.css page.css)
sone_read_assets(script charts.js abx.js recording.js page.js)
# The report is one file, so its modules become one script: in this order, and without their imports and exports.
string(REGEX REPLACE "\nimport [^\n]*" "" script "'use strict';\n${script}")
string(REPLACE "\nexport " "\n" script "${script}")
file(CONFIGURE OUTPUT generated/report_assets.h @ONLY CONTENT [[
#pragma once
#include <string_view>
inline constexpr std::string_view kReportHtml = R"asset(@html@)asset";
inline constexpr std::string_view kReportCss = R"asset(@css@)asset";
inline constexpr std::string_view kReportScript = R"asset(@script@)asset";
]])
target_include_directories(sone_apps PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
